// The entry that VS Code calls in its extension host. scripts/editor/hostSuite.mjs starts it, and reads the counts.

import { writeFileSync } from 'node:fs';
import { format } from 'node:util';

export async function run(): Promise<void> {
  const { default: Mocha } = await import('mocha');
  Mocha.reporters.Base.consoleLog = (...args: unknown[]) => console.log(`host| ${format(...args)}`);
  const mocha = new Mocha({ timeout: 600_000, slow: 0, grep: process.env.INTERLEAVE_TEST_GREP, forbidPending: true });
  // Defines `describe` and `it`, as loading a file would.
  mocha.suite.emit('pre-require', globalThis, 'host', mocha);
  // The first must come first: it sees the extension before any Java file is open.
  await import('./activation.test');
  await import('./language.test');
  await import('./discovery.test');
  await import('./running.test');
  await import('./errors.test');
  await import('./javaExtensions.test');
  await new Promise<void>((resolve) => {
    const runner = mocha.run((failed) => {
      writeFileSync(process.env.INTERLEAVE_TEST_COUNTS!, JSON.stringify({ passed: runner.stats!.passes, failed }));
      resolve();
    });
  });
}
