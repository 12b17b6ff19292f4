// What the lint benchmarks share: the JDK's sources as a large input, and timed runs.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { root, scratchDir } from './interleave.mjs';

// Makes a Node process end its stderr with its peak memory in kilobytes.
const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/**
 * Unpacks the sources of java.base, or every `nth` of them.
 * @param {string} jdk
 */
export function unpackJavaBase(jdk, nth = 1) {
  const zip = path.join(jdk, 'lib', 'src.zip');
  if (!fs.existsSync(zip))
    throw new Error(`${zip} is missing. Install the JDK's sources, or name another with --java-home.`);
  const entries = unzipSync(fs.readFileSync(zip), { filter: ({ name }) => /^java\.base\/.*\.java$/.test(name) });
  const chosen = Object.entries(entries).filter((_, index) => index % nth === 0);
  const dir = scratchDir();
  for (const [name, bytes] of chosen) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), bytes);
  }
  return { dir, files: chosen.length, megabytes: chosen.reduce((sum, [, bytes]) => sum + bytes.length, 0) / 1e6 };
}

/**
 * Runs a program to its end. Linters exit with 1 when they find something.
 * @param {string} command
 * @param {string[]} args
 */
export function timed(command, args) {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (status !== 0 && (status !== 1 || !stdout))
    throw new Error(`${path.basename(command)} failed: ${error?.message ?? stderr.slice(-3000)}`);
  return { stdout, stderr, seconds: (performance.now() - started) / 1000 };
}

/** @param {string[]} args */
export function timedNode(...args) {
  const run = timed(process.execPath, ['--import', REPORT_MEMORY, ...args]);
  return { ...run, megabytes: Number(run.stderr.trim().split('\n').at(-1)) / 1024 };
}

/** @param {string} dir */
export function lint(dir) {
  return timedNode(path.join(root, 'dist', 'cli.js'), 'lint', dir, '--format', 'json');
}
