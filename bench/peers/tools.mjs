// The four contenders behind one interface, each with the settings that serve it best.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { explore } from '../support/interleave.mjs';
import { classpath } from './setup.mjs';
import { watchJvm } from './watch.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Setup } from './setup.mjs' */

/**
 * @typedef {object} Attempt
 * @property {string} verdict as in the command line's JSON
 * @property {number} runs
 * @property {number} searchMillis
 * @property {number} wallMillis of the whole command
 * @property {string} [detail]
 *
 * @typedef {{ seconds: number, aim: 'bugs' | 'speed', seed: number }} Task
 * @typedef {{ name: string, attempt: (one: Case, task: Task) => Promise<Attempt> }} Tool
 */

const ENDLESS = String(2 ** 31 - 1);

/**
 * @param {Setup} setup
 * @param {string} frayScheduler
 * @returns {Tool[]}
 */
export function toolsFor(setup, frayScheduler) {
  return [interleave(setup), fray(setup, frayScheduler), lincheck(setup), repetition(setup)];
}

/**
 * @param {Setup} setup
 * @returns {Tool}
 */
function interleave({ jdk }) {
  return {
    name: 'Interleave',
    async attempt({ file, method }, { seconds, seed }) {
      const limits = ['--time', String(seconds), '--runs', ENDLESS, '--seed', String(seed), '--jobs', '1'];
      const { tests, wallMillis } = explore([`${file}#${method}`, '--java-home', jdk, ...limits]);
      const [test] = tests;
      if (!test) throw new Error(`Interleave did not run ${method}.`);
      const detail = test.failure?.message ?? test.reason ?? test.races[0]?.target;
      return { verdict: test.verdict, runs: test.runs, searchMillis: test.millis, wallMillis, detail };
    },
  };
}

/**
 * @param {Setup} setup
 * @param {string} scheduler
 * @returns {Tool}
 */
function fray({ fray, cases, classes, unscheduled, junit, work }, scheduler) {
  return {
    name: 'Fray',
    async attempt(one, { seconds, aim }) {
      const source = readFileSync(one.file, 'utf8');
      // Loading the classes anew is slow, and needed only where a static field can change.
      const hasStatics = /\bstatic (?!final\b|class\b)[\w<>, ]+( =|;)/.test(source);
      const run = await watchJvm(
        path.join(fray.runtime, 'bin', 'java'),
        [
          `-agentpath:${path.join(fray.runtime, 'jvmti-agent')}`,
          `-javaagent:${aim === 'bugs' ? fray.allFieldsAgent : fray.ownAgent}`,
          ...['-cp', classpath(...fray.jars, junit, unscheduled), 'org.pastalab.fray.core.MainKt'],
          ...['--run-config', 'cli', '--clazz', 'UnderFray', '--method', 'main', '--classpath', classes],
          ...['--args', String(cases.indexOf(one)), '--output', path.join(work, 'fray-report'), '--iter', ENDLESS],
          ...['--scheduler', scheduler, ...(aim === 'bugs' ? ['--memory'] : [])],
          ...['--timeline-coverage', scheduler === 'fest' ? 'resource-ordering' : 'none'],
          ...['--network-delegate-type', 'none', '--abort-thread-after-main-exit'],
          hasStatics ? '--reset-class-loader' : '--no-reset-class-loader',
        ],
        { seconds, graceSeconds: 2, work },
      );
      const log = readFileSync(path.join(work, 'fray-report', 'fray.log'), 'utf8');
      return judge(run, one, /Error: (.*)/.exec(log)?.[1], true);
    },
  };
}

/**
 * @param {Setup} setup
 * @returns {Tool}
 */
function lincheck({ jdk, lincheck, cases, classes, unscheduled, junit, work }) {
  return {
    name: 'Lincheck',
    async attempt(one, { seconds }) {
      // Its default bound finds livelocks soonest, so it is raised only for the cases that have long loops.
      const loopBound = /^DeepLoop|Hundred/.test(one.className) ? '20000' : '50';
      const run = await watchJvm(
        path.join(jdk, 'bin', 'java'),
        [
          '-cp',
          classpath(...lincheck, junit, unscheduled, classes),
          'UnderLincheck',
          String(cases.indexOf(one)),
          loopBound,
        ],
        { seconds, graceSeconds: 10, work },
      );
      return judge(run, one, /^FOUND\s+(.*)/m.exec(run.output)?.[1], false);
    },
  };
}

/**
 * @param {Setup} setup
 * @returns {Tool}
 */
function repetition({ jdk, cases, classes, unscheduled, junit, work }) {
  return {
    name: 'Repetition',
    async attempt(one, { seconds }) {
      const run = await watchJvm(
        path.join(jdk, 'bin', 'java'),
        ['-cp', classpath(junit, unscheduled, classes), 'Repeatedly', String(cases.indexOf(one))],
        { seconds, graceSeconds: 1, work },
      );
      return judge(run, one, /^FOUND (.*)/m.exec(run.output)?.[1], true);
    },
  };
}

/**
 * Doubt goes to the peer: a run that never ends counts as finding a bug, yet not as a false alarm.
 * @param {import('./watch.mjs').Watched} run
 * @param {Case} one
 * @param {string | undefined} failure what the peer reported
 * @param {boolean} hangsOnBugs false for a tool that reports hangs itself, whose stalls are only slowness
 * @returns {Attempt}
 */
function judge({ end, status, output, runs, searchMillis, wallMillis }, one, failure, hangsOnBugs) {
  const figures = { runs, searchMillis, wallMillis };
  if (failure) return { ...figures, verdict: 'failed', detail: failure };
  if (end === 'stalled') {
    const verdict = hangsOnBugs && one.expected !== 'pass' ? 'failed' : 'inconclusive';
    return { ...figures, verdict, detail: 'a run did not end' };
  }
  if (end === 'stopped' || status === 0) return { ...figures, verdict: 'passed' };
  return {
    ...figures,
    verdict: 'inconclusive',
    detail: /^.*(Exception|Error).*/m.exec(output)?.[0] ?? `exit ${status}`,
  };
}
