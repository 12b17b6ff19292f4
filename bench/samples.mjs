// Explores the sample cases on several seeds at the default limits, and replays each failure of the first seed.
import path from 'node:path';
import { program } from 'commander';
import { isFound, labelledCases } from './support/cases.mjs';
import { explore, replay, root } from './support/interleave.mjs';

program
  .name('npm run bench -- samples')
  .description('Exits with 1 when a verdict is wrong, or a replay takes other steps.')
  .option('--seeds <n>', 'how many seeds', Number, 5)
  .option('--replays <n>', 'how often to replay each failure, each time in a new process', Number, 20)
  .option('--java-home <dir>', 'the JDK to run on')
  .parse();
const options = program.opts();
const jdk = options.javaHome ? ['--java-home', options.javaHome] : [];
const cases = labelledCases(path.join(root, 'test', 'fixtures', 'samples'));

/** @param {import('./support/interleave.mjs').TestResult | undefined} test */
const stepsOf = (test) => JSON.stringify(test?.failure?.steps);

/** @param {import('./support/interleave.mjs').TestResult[]} tests */
function replayAll(tests) {
  let [same, all] = [0, 0];
  for (const test of tests) {
    for (let i = 0; test.failure?.replay && i < options.replays; i++, all++) {
      const [again] = replay([test.failure.replay, ...jdk]).tests;
      if (again?.replayed?.status === 'reproduced' && stepsOf(again) === stepsOf(test)) same++;
      else console.log(`${test.id}: replay ${i + 1} (${again?.replayed?.status}) took other steps`);
    }
  }
  console.log(`${same} of ${all} replays took the same steps to the same failure.`);
  if (same < all) process.exitCode = 1;
}

for (let seed = 1; seed <= options.seeds; seed++) {
  const { tests } = explore([...new Set(cases.map(({ file }) => file)), '--seed', String(seed), ...jdk]);
  const wrong = cases.filter((one) => {
    const verdict = tests.find(({ id }) => id === one.id)?.verdict;
    return one.expected === 'pass' ? verdict !== 'passed' : !isFound(one, verdict);
  });
  console.log(`Seed ${seed}: ${cases.length - wrong.length} of ${cases.length} right.`, ...wrong.map(({ id }) => id));
  if (wrong.length > 0) process.exitCode = 1;
  if (seed === 1) replayAll(tests);
}
