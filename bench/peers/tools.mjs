// The four contenders behind one interface, each with the settings that serve it best.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { explore } from '../support/interleave.mjs';
import { PeerJvm } from './peerJvm.mjs';
import { classpath } from './setup.mjs';

/** @import { Case } from '../support/cases.mjs' */
/** @import { Setup } from './setup.mjs' */

/**
 * @typedef {import('./peerJvm.mjs').Search & { one: Case }} Attempt
 * @typedef {{ seconds: number, aim: 'bugs' | 'speed', seed: number }} Task
 * @typedef {object} Tool
 * @property {string} name
 * @property {(cases: Case[], task: Task) => AsyncGenerator<Attempt>} attempts in the order of the cases, as one command
 * @property {Tool[]} [retries] the same tool with other settings, each for the bugs that are still missed
 */

export const ENDLESS = '100000000';

/**
 * @param {Setup} setup
 * @param {string[]} fraySchedulers
 * @returns {Tool[]}
 */
export function toolsFor(setup, fraySchedulers) {
  const tool = (/** @type {Peer} */ peer) => peerTool(peer, setup.work);
  const [first = 'pos', ...others] = fraySchedulers;
  const retries = others.map((scheduler) => ({ ...tool(fray(setup, scheduler)), name: `Fray's ${scheduler}` }));
  return [interleave(setup), { ...tool(fray(setup, first)), retries }, tool(lincheck(setup)), tool(repetition(setup))];
}

/**
 * @param {Setup} setup
 * @returns {Tool}
 */
function interleave({ jdk }) {
  return {
    name: 'Interleave',
    async *attempts(cases, { seconds, seed }) {
      const limits = ['--time', String(seconds), '--runs', ENDLESS, '--seed', String(seed), '--jobs', '1'];
      const targets = cases.map(({ file, method }) => `${file}#${method}`);
      const { tests, wallMillis } = explore([...targets, '--java-home', jdk, ...limits]);
      for (const one of cases) {
        const test = tests.find(({ id }) => id === one.id);
        if (!test) throw new Error(`Interleave did not run ${one.id}.`);
        const detail = test.failure?.message ?? test.reason ?? test.races[0]?.target;
        yield { one, verdict: test.verdict, runs: test.runs, searchMillis: test.millis, wallMillis, detail };
      }
    },
  };
}

/**
 * @typedef {object} Peer
 * @property {string} name
 * @property {string} javaHome
 * @property {(task: Task) => string[]} jvmArgs
 * @property {(one: Case, task: Task) => string[]} request
 * @property {number} graceSeconds how long a run may go on after the limit
 * @property {boolean} hangsOnBugs false for a tool that reports hangs itself, whose stalls are only slowness
 * @property {boolean} sharesJvm
 */

/**
 * @param {Setup} setup
 * @param {string} scheduler
 * @returns {Peer}
 */
function fray({ fray, cases, classes, unscheduled, junit, work }, scheduler) {
  return {
    name: 'Fray',
    javaHome: fray.runtime,
    jvmArgs: ({ aim }) => [
      `-agentpath:${path.join(fray.runtime, 'jvmti-agent')}`,
      `-javaagent:${aim === 'bugs' ? fray.allFieldsAgent : fray.ownAgent}`,
      ...['-cp', classpath(...fray.jars, junit, unscheduled), 'FrayDriver'],
    ],
    request(one, { aim }) {
      // Loading the classes anew is slow, and needed only where a static field can change.
      const hasStatics = /\bstatic (?!final\b|class\b)[\w<>, ]+( =|;)/.test(readFileSync(one.file, 'utf8'));
      return [
        ...['--run-config', 'cli', '--clazz', 'UnderFray', '--method', 'main', '--classpath', classes],
        ...['--args', String(cases.indexOf(one)), '--output', path.join(work, 'fray-report'), '--iter', ENDLESS],
        ...['--scheduler', scheduler, ...(aim === 'bugs' ? ['--memory'] : [])],
        ...['--timeline-coverage', scheduler === 'fest' ? 'resource-ordering' : 'none'],
        ...['--network-delegate-type', 'none', '--abort-thread-after-main-exit', '--no-exit-on-bug'],
        // By default timeouts pass at once, and then a test that reads the clock fails, even on Fray's mock clock.
        '--no-ignore-timed-block',
        hasStatics ? '--reset-class-loader' : '--no-reset-class-loader',
      ];
    },
    graceSeconds: 2,
    hangsOnBugs: true,
    sharesJvm: true,
  };
}

/**
 * @param {Setup} setup
 * @returns {Peer}
 */
function lincheck({ jdk, lincheck, cases, classes, unscheduled, junit }) {
  return {
    name: 'Lincheck',
    javaHome: jdk,
    jvmArgs: () => ['-cp', classpath(...lincheck, junit, unscheduled, classes), 'UnderLincheck'],
    request(one) {
      // Its default bound finds livelocks soonest, but takes a long loop, or a crowd at a lock, for one.
      const needsRoom = one.expected === 'pass' || /^DeepLoop|Hundred/.test(one.className);
      return [String(cases.indexOf(one)), one.className, needsRoom ? '20000' : '50'];
    },
    graceSeconds: 3,
    hangsOnBugs: false,
    sharesJvm: true,
  };
}

/**
 * @param {Setup} setup
 * @returns {Peer}
 */
function repetition({ jdk, cases, classes, unscheduled, junit }) {
  return {
    name: 'Repetition',
    javaHome: jdk,
    jvmArgs: () => ['-cp', classpath(junit, unscheduled, classes), 'Repeatedly'],
    request: (one) => [String(cases.indexOf(one))],
    graceSeconds: 1,
    hangsOnBugs: true,
    // Nothing would stop the threads that a case leaves behind.
    sharesJvm: false,
  };
}

/**
 * Doubt goes to the peer. A run that never ends counts as finding a bug, yet not as a false alarm. An alarm or an
 * error in a JVM that other cases have used counts only if it happens in a new one too.
 * @param {Peer} peer
 * @param {string} work
 * @returns {Tool}
 */
function peerTool(peer, work) {
  return {
    name: peer.name,
    async *attempts(cases, task) {
      /** @type {PeerJvm | undefined} */
      let jvm;
      /** @type {(one: Case, anew: boolean) => Promise<import('./peerJvm.mjs').Search>} */
      const search = async (one, anew) => {
        if (anew || !jvm) {
          await jvm?.close();
          jvm = new PeerJvm(path.join(peer.javaHome, 'bin', 'java'), peer.jvmArgs(task), work);
        }
        return jvm.search(peer.request(one, task), { seconds: task.seconds, graceSeconds: peer.graceSeconds });
      };
      try {
        for (const one of cases) {
          const used = peer.sharesJvm && !!jvm?.isAlive;
          let found = await search(one, !used);
          const doubtful = found.verdict === 'inconclusive' || (found.verdict === 'failed' && one.expected === 'pass');
          if (used && doubtful) found = await search(one, true);
          if (found.verdict === 'stalled') {
            const verdict = peer.hangsOnBugs && one.expected !== 'pass' ? 'failed' : 'inconclusive';
            found = { ...found, verdict, detail: 'a run did not end' };
          }
          yield { ...found, one };
        }
      } finally {
        await jvm?.close();
      }
    },
  };
}
