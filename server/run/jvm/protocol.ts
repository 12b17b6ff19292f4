// The lines of JSON between the client and a runner. They mirror the records of dev.interleave.protocol.

import type { StressResult, SweepPoint, TestResult } from '../result';
import type { Schedule, Selector } from './types';

export const PROTOCOL_VERSION = 1;

/** One test, or one invocation of it: a number, counted from 1, for each of its levels. */
export interface Target {
  id: string;
  invocation: number[];
}

export interface ExploreOptions {
  runs: number;
  millis: number;
  seed: number;
  eagerTimeouts: boolean;
  reportRaces: boolean;
  ignoredRaces: string[];
  strategy?: string;
  debugging: boolean;
}

export interface StressOptions {
  runs: number;
  millis: number;
  untilFailure: boolean;
  noise: boolean;
  freshStatics: boolean;
  threads: number[];
}

/** Commands with no answer. */
export type Notice =
  /** Once, before any request. */
  | {
      type: 'open';
      classpath: string[];
      projectPaths: string[];
      testClasses: string[];
      explore: boolean;
      noise: boolean;
    }
  /** Has the running test end after its current run. */
  | { type: 'cancel' };

/** Answered by `ended`. */
export type TestRequest =
  | { type: 'explore'; target: Target; options: ExploreOptions }
  | { type: 'replay'; target: Target; options: ExploreOptions; schedule: Schedule }
  | { type: 'stress'; target: Target; options: StressOptions };

/** Commands with one answer each, sent one at a time. `discover` is answered by `tests`. */
export type Request = TestRequest | { type: 'discover'; selectors: Selector[] };

export interface FoundTest {
  id: string;
  /** One for a parameterized method, and one more for each parameterized class around it. */
  levels: number;
  /** A `@RepeatedTest`, of which one repetition is run. */
  repeated: boolean;
  /** The index of the selector that found it. */
  selector: number;
}

/** `unreached`: the test failed or was skipped before its invocations were listed. */
export type Presence = 'found' | 'absent' | 'unreached';

export interface Ended {
  type: 'ended';
  outcome: Omit<TestResult, 'id' | 'races'> & Partial<Pick<TestResult, 'races'>> & { schedule?: Schedule };
  stress?: StressResult;
  sweep?: SweepPoint[];
  displayName?: string;
  output?: string;
  presence: Presence;
  /** A thread could not be stopped, so the JVM must not run another test. */
  spoiled: boolean;
}

/** Between a request and its answer, after a test's first run and then about ten times a second. */
export interface Progress {
  type: 'progress';
  runs: number;
  /** The invocation exists. */
  found: boolean;
}

export type Answer =
  | Ended
  | { type: 'tests'; tests: FoundTest[] }
  /** The user's to mend. */
  | { type: 'problem'; message: string; remedy: string }
  /** A fault of the runner's own. */
  | { type: 'crashed'; message: string; stack: string };

/** `hello` is the first line of a connection. */
export type Event = Answer | Progress | { type: 'hello'; version: number; token: string };
