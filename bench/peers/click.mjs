import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { figure, median, table } from '../support/figures.mjs';
import { importSource } from '../support/interleave.mjs';

/** @import { Case } from '../support/cases.mjs' */

/**
 * A second click on the lens, against one run of the same test by JUnit's console launcher. The click is timed in the
 * session that the editor uses, up to the result that it hands to the panel. The `timeline` benchmark times the drawing.
 * @param {import('./setup.mjs').Setup} setup
 * @param {Case[]} cases
 * @param {number} repeats
 * @param {import('./report.mjs').Report} report
 */
export async function compareSecondClick({ jdk, junit, classes, work }, cases, repeats, report) {
  /** @type {typeof import('../../server/run/session')} */
  const { Session } = await importSource('server/run/session.ts');
  const session = new Session({ keepWarm: true });

  /** @type {(one: Case, seed: number) => Promise<number>} */
  const click = async ({ file, method }, seed) => {
    const started = performance.now();
    const { tests } = await session.run(
      {
        targets: [`${file}#${method}`],
        options: { mode: 'explore', runs: 1000, seconds: 10, seed },
        setup: { javaHome: jdk, outDir: path.join(work, 'clicks') },
      },
      {},
      new AbortController().signal,
    );
    return tests[0]?.verdict === 'failed' ? performance.now() - started : Infinity;
  };

  /** @type {(one: Case) => number} */
  const plainRun = ({ id }) => {
    const started = performance.now();
    const args = ['-jar', junit, 'execute', '--class-path', classes, '--select-method', id];
    const { stdout } = spawnSync(path.join(jdk, 'bin', 'java'), args, { encoding: 'utf8', timeout: 60_000 });
    if (!/\b1 tests started/.test(stdout)) throw new Error(`JUnit's console did not run ${id}:\n${stdout}`);
    return performance.now() - started;
  };

  const rows = [];
  try {
    for (const one of cases) {
      await click(one, 0);
      const clicks = [];
      const plain = [];
      for (let seed = 1; seed <= repeats; seed++) {
        // JUnit's run also stands for the pause between a user's clicks.
        plain.push(plainRun(one));
        clicks.push(await click(one, seed));
      }
      const [ours, theirs] = [median(clicks), median(plain)];
      rows.push([one.id, figure(ours), figure(theirs), figure(ours / theirs, 'x')]);
    }
  } finally {
    await session.dispose();
  }
  report.add(
    `## Milliseconds from a second click to its result, median of ${repeats}`,
    table(['', 'Second click', 'JUnit console', 'Ratio'], rows),
    'Target: at most 2x.',
  );
}
