// What the rest of server/run/ gives the JVM client, and gets back.

import type { Jdk } from '../jdk';
import type { Listener, RunOptions } from '../request';
import type { TestResult } from '../result';

/** How to start a JVM for one module's tests. Paths are absolute. */
export interface JvmSpec {
  jdk: Jdk;
  /** With the project's JUnit Platform launcher, if it uses Jupiter. It never goes on a command line. */
  classpath: string[];
  /** The entries of `classpath` that hold the user's own code. Those that hold a selected class are added. */
  projectPaths: string[];
  jvmArgs: string[];
  /** Added to this process's environment. */
  env: Record<string, string>;
  cwd: string;
}

export interface Selector {
  /** A binary name, such as `pkg.Outer$Inner`. An abstract class stands for its subclasses in the same folder. */
  className: string;
  /**
   * As in a result's id: `increments`, `increments[2]` or `main`. Without it, every test of the class and of its
   * member classes.
   */
  method?: string;
  /** Run the class's `main` if no selector finds a test. */
  orMain?: boolean;
}

/** Mirrors `dev.interleave.api.Schedule`. It is plain data, and the runner checks it when it reads it. */
export interface Schedule {
  seed: number;
  epochMillis: number;
  patience: number;
  workLimit: number;
  eager: boolean;
  turns: { thread: number; until?: string; arrival: number; early: boolean }[];
  wakes: number[];
  outcome?: string;
}

export interface JvmResult {
  /** Without `failure.replay`, and without the `path` and `source` of places. */
  result: TestResult;
  /** With a failure in explore mode. */
  schedule?: Schedule;
}

export interface JvmListener extends Omit<Listener, 'onTestEnd'> {
  onTestEnd?(ended: JvmResult): void;
}

/** The options of the run that found a failure, as far as its replay depends on them. */
export type ReplayOptions = Pick<RunOptions, 'timeouts' | 'races' | 'ignoreRaces'>;

export interface JvmReplay {
  /** The failed result's id. */
  id: string;
  schedule: Schedule;
  options: ReplayOptions;
  /** Wait for a debugger on the port given to `onDebugPort`, and turn off every limit on real time. */
  debug?: boolean;
}
