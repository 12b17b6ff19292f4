// Runs the built command line, as a user would.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** @typedef {import('../../server/run/result').TestResult} TestResult */

export const root = fileURLToPath(new URL('../..', import.meta.url));
const cli = path.join(root, 'dist', 'cli.js');

/** @type {string[]} */
const scratchDirs = [];
process.on('exit', () => scratchDirs.forEach((dir) => rmSync(dir, { recursive: true, force: true })));

/** A folder that is removed when the process ends. */
export function scratchDir() {
  const dir = mkdtempSync(path.join(os.tmpdir(), 'interleave-bench-'));
  scratchDirs.push(dir);
  return dir;
}

/**
 * Loads a TypeScript module of the product. It is bundled into dist/ for a moment, where it finds the built assets.
 * @param {string} file relative to the root
 */
export async function importSource(file) {
  const outfile = path.join(root, 'dist', `bench-${process.pid}-${path.basename(file, '.ts')}.cjs`);
  await build({
    absWorkingDir: root,
    entryPoints: [file],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  try {
    return (await import(pathToFileURL(outfile).href)).default;
  } finally {
    rmSync(outfile);
  }
}

/** @type {string | undefined} */
let outDir;

/**
 * `interleave run`, with the wall time of the whole command.
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 * @returns {{ tests: TestResult[], wallMillis: number }}
 */
export function explore(args, env) {
  outDir ??= scratchDir();
  return resultOf(['run', ...args, '--out', outDir], env);
}

/** @param {string[]} args */
export const replay = (args) => resultOf(['replay', ...args]);

/**
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
function resultOf(args, env) {
  if (!existsSync(cli)) throw new Error('dist/cli.js is missing. Run `npm run build` first.');
  const started = performance.now();
  const done = spawnSync(process.execPath, [cli, ...args, '--format', 'json'], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 30,
  });
  const wallMillis = performance.now() - started;
  if (!done.stdout) throw new Error(`interleave ${args[0]} printed no result (exit ${done.status}):\n${done.stderr}`);
  return { tests: /** @type {TestResult[]} */ (JSON.parse(done.stdout).tests), wallMillis };
}
