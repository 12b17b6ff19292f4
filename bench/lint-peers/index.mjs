// Interleave beside PMD, SpotBugs and Error Prone: defects found in the lint cases, and the time for a large code base.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { findJdk25 } from '../peers/setup.mjs';
import { figure, median, printTable } from '../support/figures.mjs';
import { root, scratchDir } from '../support/interleave.mjs';
import { lint, unpackJavaBase } from '../support/lint.mjs';
import { BLANKET, PMD_MULTITHREADING, toolsOn } from './tools.mjs';

const { values: flags } = parseArgs({
  options: { 'java-home': { type: 'string' }, only: { type: 'string' }, rules: { type: 'boolean' } },
});
if (flags.only && flags.only !== 'cases' && flags.only !== 'speed') throw new Error('--only takes cases or speed.');

const SPEED_ROUNDS = 5;
const JDK_AND_JUNIT = [
  ...['java.text', 'java.util', 'java.util.concurrent', 'java.util.concurrent.atomic', 'java.util.concurrent.locks'],
  ...['javax.annotation.concurrent', 'org.junit.jupiter.api', 'static org.junit.jupiter.api.Assertions'],
];
const FRAMEWORKS = [
  ...['jakarta.annotation', 'jakarta.servlet.http', 'lombok'],
  ...['beans.factory', 'beans.factory.annotation', 'context.annotation', 'stereotype', 'web.bind.annotation'].map(
    (name) => `org.springframework.${name}`,
  ),
];
const SETS = [
  { title: 'The sample cases', files: ['sample.txt'], imports: [...JDK_AND_JUNIT, ...FRAMEWORKS] },
  {
    title: "The unit tests' cases on locks, waits, threads and tests, which our rules were developed on",
    files: ['locks', 'waits', 'threads', 'tests'].map((name) => `coordination/${name}.txt`),
    imports: JDK_AND_JUNIT,
  },
];

const jdk = findJdk25(flags['java-home']);
const { linters, runPmd } = toolsOn(jdk);
if (flags.only !== 'speed') SETS.forEach(compareFindings);
if (flags.only !== 'cases') compareSpeed();

/**
 * Each case becomes a package of its own, named after its number.
 * @param {typeof SETS[number]} set
 */
function writeCases({ files, imports }) {
  const dir = scratchDir();
  const texts = files.map((file) => fs.readFileSync(path.join(root, 'test', 'fixtures', 'lint', file), 'utf8'));
  const cases = texts
    .flatMap((text) => text.split(/^\/\/ expect: /m).slice(1))
    .map((part, index) => {
      const [label = '', ...lines] = part.split('\n');
      const header = [`package case${index};`, ...imports.map((name) => `import ${name}.*;`)];
      fs.mkdirSync(path.join(dir, `case${index}`));
      fs.writeFileSync(path.join(dir, `case${index}`, 'Case.java'), [...header, ...lines].join('\n'));
      return { index, expected: label.trim().split(' '), isDefect: !label.startsWith('clean') };
    });
  return { dir, cases };
}

/**
 * We must name the labelled rule. A peer is credited for any warning on concurrency in the case, whatever it is about.
 * @param {typeof SETS[number]} set
 */
function compareFindings(set) {
  const { dir, cases } = writeCases(set);
  const results = Object.entries(linters).map(([tool, run]) => {
    const warnings = run(dir).filter(({ rule }) => !BLANKET.test(rule));
    const rulesOn = (/** @type {number} */ index) =>
      warnings
        .filter(({ file }) => /\bcase(\d+)[\\/][^\\/]*$/.exec(file)?.[1] === String(index))
        .map(({ rule }) => rule);
    const flagged = cases.filter(({ index, expected, isDefect }) =>
      rulesOn(index).some((rule) => tool !== 'Interleave' || !isDefect || expected.includes(rule)),
    );
    if (flags.rules) console.log(tool, [...new Set(warnings.map(({ rule }) => rule))].join(' '));
    return { tool, flagged };
  });
  const together = {
    tool: 'The three peers together',
    flagged: [...new Set(results.slice(1).flatMap(({ flagged }) => flagged))],
  };
  const defects = cases.filter(({ isDefect }) => isDefect).length;
  console.log(`${set.title} (model-labelled):`);
  printTable(
    ['Tool', `Defects found of ${defects}`, `False alarms on ${cases.length - defects} correct cases`],
    [...results, together].map(({ tool, flagged }) => {
      const found = flagged.filter(({ isDefect }) => isDefect).length;
      return [tool, String(found), String(flagged.length - found)];
    }),
  );
}

function compareSpeed() {
  const { dir, files } = unpackJavaBase(jdk);
  // In turns, so that a busy minute slows both.
  const rounds = Array.from({ length: SPEED_ROUNDS }, () => ({
    ours: lint(dir),
    pmd: runPmd(dir, '', [PMD_MULTITHREADING]),
  }));
  const ratios = rounds.map(({ ours, pmd }) => pmd.seconds / ours.seconds);
  console.log(
    `java.base, ${files} files, on ${os.availableParallelism()} cores, with no cache. Medians of ${SPEED_ROUNDS} rounds. ${rounds[0]?.pmd.stderr.trim().split('\n').at(-1)}`,
  );
  printTable(
    ['Interleave, all rules', "PMD's multithreading rules", 'Ratio', 'Lowest to highest', 'Target'],
    [
      [
        figure(median(rounds.map(({ ours }) => ours.seconds)), ' s'),
        figure(median(rounds.map(({ pmd }) => pmd.seconds)), ' s'),
        figure(median(ratios), ' times as fast'),
        `${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))}`,
        '5',
      ],
    ],
  );
}
