// The user's options, as the runner wants them.

import type { RunOptions } from '../request';
import type { ExploreOptions, Target, TestRequest } from './protocol';
import type { JvmReplay, ReplayOptions } from './types';

const MAX_RUNS = 2 ** 31 - 1;
/** A year, which is no limit, and far from overflowing as nanoseconds. */
const MAX_MILLIS = 365 * 24 * 3_600_000;
/** Far enough apart that machines which are given seeds 1, 2, 3… never share a job's seed. */
const JOB_SEED_STEP = 2 ** 32;
const REPLAY_SECONDS = 60;

/** One request for each job. Their runs add up to the limit. */
export function searchRequests(target: Target, options: RunOptions, seed: number): TestRequest[] {
  const runs = Math.min(Math.floor(options.runs), MAX_RUNS);
  const millis = Math.min(Math.ceil(options.seconds * 1000), MAX_MILLIS);
  if (options.mode === 'stress') {
    const { untilFailure = false, noise = false, freshStatics = false, threads = [] } = options;
    return [{ type: 'stress', target, options: { runs, millis, untilFailure, noise, freshStatics, threads } }];
  }
  const jobs = jobCount(options);
  return Array.from({ length: jobs }, (_, job) => ({
    type: 'explore',
    target,
    options: {
      ...semantics(options),
      runs: Math.ceil((runs - job) / jobs),
      millis,
      seed: seed + job * JOB_SEED_STEP,
      debugging: false,
    },
  }));
}

/** Stress mode has one job, because its threads need the cores. */
export function jobCount({ mode, jobs = 1, runs }: RunOptions): number {
  return mode === 'stress' ? 1 : Math.max(1, Math.floor(Math.min(jobs, runs)));
}

export function replayRequest(target: Target, { options, schedule, debug = false }: JvmReplay): TestRequest {
  const millis = debug ? MAX_MILLIS : REPLAY_SECONDS * 1000;
  return {
    type: 'replay',
    target,
    schedule,
    options: { ...semantics(options), runs: 1, millis, seed: 0, debugging: debug },
  };
}

function semantics(options: ReplayOptions): Omit<ExploreOptions, 'runs' | 'millis' | 'seed' | 'debugging'> {
  return {
    eagerTimeouts: options.timeouts === 'eager',
    reportRaces: options.races ?? true,
    ignoredRaces: options.ignoreRaces ?? [],
    // For the benchmarks that compare strategies. Users pick nothing.
    strategy: process.env.INTERLEAVE_STRATEGY || undefined,
  };
}
