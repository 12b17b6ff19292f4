// Tests in a real VS Code. Usage: node scripts/editor-tests.mjs [host|ui] [--grep TEXT] [--vsix FILE]
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import Mocha from 'mocha';
import { root } from './commands.mjs';
import { runHostSuite } from './editor/hostSuite.mjs';
import { packagedExtension } from './editor/tools.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { grep: { type: 'string' }, vsix: { type: 'string' } },
});

/** @returns {Promise<{ passed: number, failed: number }>} */
async function runUiSuite() {
  process.env.INTERLEAVE_TEST_VSIX = values.vsix ? path.resolve(values.vsix) : packagedExtension();
  const mocha = new Mocha({ timeout: 900_000, slow: 0, grep: values.grep, forbidPending: true });
  const dir = path.join(root, 'test', 'editor', 'ui');
  for (const file of readdirSync(dir).filter((name) => name.endsWith('.test.mjs'))) mocha.addFile(path.join(dir, file));
  await mocha.loadFilesAsync();
  return new Promise((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats?.passes ?? 0, failed }));
  });
}

/** @type {Record<string, () => Promise<{ passed: number, failed: number }>>} */
const suites = { host: () => runHostSuite(values.grep), ui: runUiSuite };

// Exiting, rather than dying of the signal, lets the editors be stopped.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));

const total = { passed: 0, failed: 0 };
for (const name of positionals.length > 0 ? positionals : Object.keys(suites)) {
  const suite = suites[name];
  if (!suite) throw new Error(`There is no suite "${name}". Name host, ui, or neither to run both.`);
  const { passed, failed } = await suite();
  if (passed + failed === 0) throw new Error(`The ${name} suite ran no test.`);
  total.passed += passed;
  total.failed += failed;
}
console.log(`editor: ${total.passed} passed, ${total.failed} failed`);
process.exit(total.failed === 0 ? 0 : 1);
