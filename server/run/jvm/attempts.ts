// Turns what the JVMs answered for one test into its result.

import { WORST_FIRST, type Race, type TestResult } from '../result';
import { idOf } from './invocations';
import type { Lost } from './jvm';
import type { Answer, Ended, Presence, TestRequest } from './protocol';
import type { JvmResult } from './types';

export interface Attempt extends JvmResult {
  presence: Presence;
}

/** What was heard from a JVM before its answer. */
export interface Heard {
  runs: number;
  millis: number;
  found: boolean;
}

export function attemptOf(request: TestRequest, answer: Answer | Lost, heard: Heard): Attempt {
  const common: Pick<TestResult, 'id' | 'mode' | 'seed'> = {
    id: idOf(request.target),
    mode: request.type === 'stress' ? 'stress' : 'explore',
    seed: request.type === 'explore' ? request.options.seed : undefined,
  };
  if (answer.type === 'ended') {
    const { schedule, ...outcome } = answer.outcome;
    const { displayName, output, stress, sweep, presence } = answer;
    const failure = outcome.failure && { ...outcome.failure, steps: outcome.failure.steps ?? [] };
    const result = { ...common, displayName, ...outcome, failure, races: outcome.races ?? [], stress, sweep, output };
    // Nobody asked for this test to be skipped, so it must not look as if all were well.
    if (presence === 'absent' && result.verdict === 'skipped') result.verdict = 'inconclusive';
    return { result, schedule, presence };
  }
  const { runs, millis, found } = heard;
  return {
    result: { ...common, verdict: 'inconclusive', runs, millis, reason: reasonOf(answer, runs), races: [] },
    presence: found || request.target.invocation.length === 0 ? 'found' : 'unreached',
  };
}

/** What a cancelled test found stands, but it has not passed. */
export function cancelled(result: TestResult): TestResult {
  if (result.verdict !== 'passed' && result.verdict !== 'inconclusive') return result;
  return {
    ...result,
    verdict: 'inconclusive',
    reason: `Cancelled after ${result.runs} ${result.runs === 1 ? 'run' : 'runs'}.`,
  };
}

/** The jobs' attempts at one test as one, with the gravest verdict and the seed that led to it. */
export function mergeJobs(attempts: Attempt[]): Attempt {
  const rank = ({ result }: Attempt) => WORST_FIRST.indexOf(result.verdict);
  const worst = attempts.reduce((one, other) => (rank(other) < rank(one) ? other : one));
  if (attempts.length === 1) return worst;
  const results = [worst, ...attempts.filter((attempt) => attempt !== worst)].map(({ result }) => result);
  const notes = new Set(results.flatMap((result) => result.notes ?? []));
  const races = results.flatMap((result) => result.races);
  return {
    ...worst,
    result: {
      ...worst.result,
      runs: results.reduce((sum, { runs }) => sum + runs, 0),
      millis: Math.max(...results.map(({ millis }) => millis)),
      notes: notes.size > 0 ? [...notes] : undefined,
      races: races.filter((race, index) => races.findIndex((other) => raceKey(other) === raceKey(race)) === index),
    },
  };
}

function raceKey({ target, first, second }: Race): string {
  return [target, ...[first, second].map(({ file, line, op }) => `${file}:${line} ${op}`).sort()].join(' ');
}

export function reasonOf(answer: Exclude<Answer, Ended> | Lost, runs?: number): string {
  switch (answer.type) {
    case 'lost':
      return `The JVM ${answer.how}${runs === undefined ? '' : ` in run ${runs + 1} or soon after`}.${explainLoss(answer)}`;
    case 'problem':
      return `${answer.message} ${answer.remedy}`;
    case 'crashed':
      return answer.message.includes('OutOfMemoryError')
        ? `The JVM ran out of memory (${answer.message}). If the test needs more, raise -Xmx.`
        : `The runner failed, which is a bug in Interleave: ${answer.stack.split('\n').slice(0, 6).join('\n')}`;
    case 'tests':
      return 'The runner answered out of turn, which is a bug in Interleave.';
  }
}

function explainLoss({ how, log }: Lost): string {
  if (log.includes('OutOfMemoryError')) return ' It ran out of memory. If the test needs more, raise -Xmx.';
  const crashLog = /^# (.*jvm-crash\.log)/m.exec(log)?.[1];
  if (crashLog) return ` It crashed, and wrote ${crashLog}.`;
  if (how.startsWith('exited')) return ' The test, or code that it calls, may have called System.exit or Runtime.halt.';
  return how.includes('SIGKILL') ? ' Another program ended it, or the system did for lack of memory.' : '';
}
