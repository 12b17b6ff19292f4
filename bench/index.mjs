// `npm run bench -- [NAME] [FLAGS]`. Each script in this folder, and each folder with an index.mjs, is a benchmark.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const here = path.dirname(fileURLToPath(import.meta.url));

const benchmarks = new Map(
  readdirSync(here).flatMap((entry) => {
    const script = entry.endsWith('.mjs') ? path.join(here, entry) : path.join(here, entry, 'index.mjs');
    return entry !== 'index.mjs' && existsSync(script) ? [[path.basename(entry, '.mjs'), script]] : [];
  }),
);
const sideBySide = [...benchmarks.keys()].filter((name) => name.endsWith('peers'));

const USAGE = `npm run bench [-- --quick]     us beside the peers: ${sideBySide.join(' and ')}
npm run bench -- NAME [FLAGS]  one benchmark: ${[...benchmarks.keys()].join(', ')}`;

/**
 * @param {string} script
 * @param {string[]} args
 */
const succeeds = (script, args) => spawnSync(process.execPath, [script, ...args], { stdio: 'inherit' }).status === 0;

const [first, ...rest] = process.argv.slice(2);
const named = first !== undefined && benchmarks.has(first);
if (!named && (rest.length > 0 || (first !== undefined && first !== '--quick'))) {
  const askedForHelp = first === '--help' || first === '-h';
  console.error(askedForHelp ? USAGE : `There is no benchmark ${first}.\n${USAGE}`);
  process.exit(askedForHelp ? 0 : 2);
}
if (!succeeds(path.join(here, '..', 'scripts', 'build.mjs'), [])) process.exit(2);

for (const name of named ? [first] : sideBySide) {
  console.log(`\n# ${name}\n`);
  // Only the explorer's side-by-side is long enough to need a quick setting.
  const flags = named ? rest : name === 'peers' ? process.argv.slice(2) : [];
  if (!succeeds(benchmarks.get(name) ?? '', flags)) process.exitCode = 1;
}
