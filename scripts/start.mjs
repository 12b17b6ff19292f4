// A first look: builds everything, then lints and explores the bundled example.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { root, whenStarted } from './commands.mjs';
import { packageExtension } from './package.mjs';

const CLI = 'dist/cli.js';
const EXAMPLE = 'examples/basics';
const OUT = 'build/example';
const FOUND_SOMETHING = 1;

/**
 * @param {string} purpose
 * @param {string[]} args
 */
function show(purpose, args) {
  console.log(`\n${purpose}\n$ node ${CLI} ${args.join(' ')}\n`);
  const { status } = spawnSync(process.execPath, [CLI, ...args], { cwd: root, stdio: 'inherit' });
  if (status !== FOUND_SOMETHING)
    throw new Error(`The example has bugs to find, but that ended with status ${status}.`);
}

async function start() {
  const vsix = path.basename(await packageExtension());
  rmSync(path.join(root, OUT), { recursive: true, force: true });
  show('First, the warnings that the editor shows while you type.', ['lint', EXAMPLE]);
  show('Then its ordinary JUnit tests, each under many interleavings.', ['run', EXAMPLE, '--out', OUT]);
  const replay = readdirSync(path.join(root, OUT)).find((name) => name.startsWith('CounterTest'));
  if (!replay) throw new Error("The example's lost update was not found.");
  console.log(`
Those failures are the example's own bugs: Interleave works. Next:

  Replay a failure        node ${CLI} replay ${OUT}/${replay}
  See the timelines       open ${OUT}/interleave-report.html in a browser
  Install the extension   code --install-extension ${vsix}
  Try it on the example   npm run editor
  Install the command     npm install --global .
`);
}

await whenStarted(import.meta.url, start);
