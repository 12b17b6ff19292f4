// What `run` and `replay` produce: the CLI's JSON, and all that the timeline knows. Lines count from 1.

export const RESULT_VERSION = 1;

export interface RunResult {
  version: typeof RESULT_VERSION;
  tests: TestResult[];
}

export type Mode = 'explore' | 'stress';
export type Verdict = 'passed' | 'failed' | 'racy' | 'inconclusive' | 'skipped';
export const WORST_FIRST: Verdict[] = ['failed', 'racy', 'inconclusive', 'passed', 'skipped'];
export type FailureKind = 'assertion' | 'exception' | 'deadlock' | 'livelock' | 'timeout';

export interface TestResult {
  /** `pkg.Class#method`, with `[n]` after it for one invocation of a parameterized test. */
  id: string;
  displayName?: string;
  mode?: Mode;
  verdict: Verdict;
  /** Executions searched, shrinking not counted. */
  runs: number;
  /** The time that they took, start-up not counted. */
  millis: number;
  seed?: number;
  /** With `inconclusive` and `skipped`. */
  reason?: string;
  /** Things that the user should know, and that do not change the verdict. */
  notes?: string[];
  failure?: Failure;
  races: Race[];
  /** With `racy`: the steps of a run that shows the first race. */
  steps?: Step[];
  /** Only from `replay`. */
  replayed?: ReplayOutcome;
  stress?: StressResult;
  sweep?: SweepPoint[];
  /** What the test printed in the failing run, or else in its first one. Cut to a bounded size. */
  output?: string;
}

export interface ReplayOutcome {
  /** `gone`: the schedule was followed and nothing failed. `diverged`: the code no longer allows the schedule. */
  status: 'reproduced' | 'gone' | 'diverged';
  /** With `diverged`: where, and what was expected there. */
  detail?: string;
}

/** A place in the source. The runner knows `className` and `file`; `path` is added when the source is found. */
export interface Place {
  className?: string;
  method?: string;
  /** The file's base name, such as `Counter.java`. */
  file?: string;
  line?: number;
  /** Absolute. */
  path?: string;
  /** The text of that line, trimmed. */
  source?: string;
}

export interface Frame extends Place {
  /** True for the project's own code. */
  project?: boolean;
}

export interface Failure {
  kind: FailureKind;
  message: string;
  /** The thread that failed. */
  thread?: string;
  /** The class of what was thrown. */
  exception?: string;
  expected?: string;
  actual?: string;
  stack?: Frame[];
  /** Absolute path of the replay file. Stress mode has none. */
  replay?: string;
  /** Switches away from a thread that could have gone on, after shrinking. */
  preemptions?: number;
  steps: Step[];
  /** How many earlier steps were cut from a very long run. */
  omittedSteps?: number;
  /** With `deadlock`, `livelock` and `timeout`: each thread that had not finished. */
  threads?: StuckThread[];
  /** Names of threads that each wait for the next one, and the last for the first. Absent for a lost signal. */
  cycle?: string[];
}

export interface StuckThread {
  thread: string;
  /** `signal` is `wait` or `Condition.await`; `park` is any other synchronizer, such as a latch or a future. */
  state: 'lock' | 'signal' | 'park' | 'join' | 'class-init' | 'sleep' | 'spinning' | 'running';
  /** The lock, object, thread or class that it waits for, named as in `Step.target`. */
  waitsFor?: string;
  heldBy?: string;
  holds: string[];
  stack: Frame[];
}

export type Op =
  | 'read'
  | 'write'
  /** An atomic read-modify-write. `value` is the new value. */
  | 'update'
  /** A call into the JDK or a library, with what it did to shared state in `inner`. `target` is `HashMap.put`. */
  | 'call'
  | 'lock'
  | 'unlock'
  /** The thread wants the lock in `target`, and the thread in `value` has it. */
  | 'block'
  /** Gives up the monitor in `target` until the thread's `wake` step. */
  | 'wait'
  | 'wake'
  /** `value` names the threads that it woke, and is absent when nobody waited. */
  | 'notify'
  | 'park'
  | 'unpark'
  | 'sleep'
  /** A timed wait ran out. */
  | 'timeout'
  | 'interrupt'
  | 'start'
  | 'join'
  /** Begins to initialise the class in `target`. */
  | 'init'
  /** Stands for `repeats` more rounds of the last `value` steps, in the middle of a long loop. `target` is empty. */
  | 'loop'
  /** The failure itself. `target` is the class of what was thrown, or `System.exit(3)`, and `value` the message. */
  | 'fail';

/** One thing that a thread did, at the project's line that led to it. */
export interface Step extends Place {
  /** Unique within a run: threads of the same name get ` (2)` and so on. */
  thread: string;
  op: Op;
  /** A field (`Counter.count`), an element (`int[]#1[0]`), an object (`Account#2`), a thread or a method. */
  target: string;
  /** Tells apart the same field of different objects: `Counter#1`. Absent for statics. */
  object?: string;
  value?: string;
  /** The thread could have gone on after this step, and the scheduler switched away. */
  preempted?: boolean;
  /** Index of an earlier step that this one races with. */
  racesWith?: number;
  /** The same step was taken this many times in a row. */
  repeats?: number;
  /** What happened inside the JDK or a library, at its own lines. */
  inner?: Step[];
}

export interface Access extends Place {
  thread: string;
  op: 'read' | 'write';
  /** The JDK method that made the access for the project's line, such as `HashMap.put`. */
  via?: string;
}

export interface Race {
  target: string;
  first: Access;
  second: Access;
}

export interface StressResult {
  failures: number;
  /** Failures with the same cause, the most frequent first. */
  groups: { count: number; firstRun: number; failure: Failure }[];
  histogram: { fromMillis: number; toMillis: number; runs: number }[];
  noise: boolean;
  freshStatics: boolean;
}

export interface SweepPoint {
  threads: number;
  runs: number;
  failures: number;
  runsPerSecond: number;
}
