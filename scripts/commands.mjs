// What the scripts share. It imports no package, since it is what installs them.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * @typedef {object} Options
 * @property {string} [cwd]
 * @property {NodeJS.ProcessEnv} [env] replaces the environment
 * @property {NodeJS.WriteStream} [echo] receives the output as it comes; stdout by default
 */

/**
 * @param {string} program
 * @param {string[]} args on Windows, those of npm and mvn pass through cmd.exe, and must be plain words
 * @param {Options} [options]
 * @returns {Promise<{ status: number, output: string }>}
 */
export function execute(program, args, { cwd = root, env, echo = process.stdout } = {}) {
  const isBatchFile = process.platform === 'win32' && !path.isAbsolute(program);
  const [command, words] = isBatchFile ? [[program, ...args].join(' '), []] : [program, args];
  const child = spawn(command, words, { cwd, env, shell: isBatchFile, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
      echo.write(text);
    });
  }
  return new Promise((resolve, reject) => {
    child.on('close', (status) => resolve({ status: status ?? 1, output }));
    child.on('error', (error) => reject(new Error(`Cannot start ${program} (${error.message}). Is it on the PATH?`)));
  });
}

/**
 * Like `execute`, but a failure throws.
 *
 * @param {string} program
 * @param {string[]} args
 * @param {Options} [options]
 */
export async function check(program, args, options) {
  const { status } = await execute(program, args, options);
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed with status ${status}.`);
}

/** Installs the packages of package-lock.json, unless they are there. */
export async function installPackages() {
  if (hasLockedPackages()) return;
  console.error('Installing npm packages');
  // Inside `npm install --global`, or `npm pack --dry-run`, these would pass on to the inner npm.
  const inherited = /^npm_config_(global|prefix|location|dry_run|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  // No package needs its install script, and the project's own would start this again.
  const install = existsSync(path.join(root, 'node_modules')) ? ['install', '--no-save'] : ['ci'];
  await check('npm', [...install, '--include=dev', '--ignore-scripts', '--loglevel=error'], {
    env,
    echo: process.stderr,
  });
}

function hasLockedPackages() {
  /** @param {string} file */
  const read = (file) =>
    existsSync(path.join(root, file)) ? JSON.parse(readFileSync(path.join(root, file), 'utf8')) : {};
  /** @type {Record<string, { version: string, optional?: boolean }>} */
  const locked = read('package-lock.json').packages;
  return Object.entries(locked).every(
    ([folder, { version, optional }]) => !folder || optional || read(`${folder}/package.json`).version === version,
  );
}

/**
 * Runs `work` if the module is the script that was started, and shows a failure without its stack.
 *
 * @param {string} moduleUrl
 * @param {() => Promise<unknown>} work
 */
export async function whenStarted(moduleUrl, work) {
  if (realpathSync(process.argv[1] ?? '.') !== fileURLToPath(moduleUrl)) return;
  try {
    await work();
  } catch (error) {
    console.error(`\n${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
