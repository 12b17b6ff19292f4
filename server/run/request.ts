// What the CLI and the editor ask of server/run/session.ts, and what they hear back while it works.

import type { Mode, TestResult } from './result';

export interface RunOptions {
  mode: Mode;
  /** Limits for each test; the first one reached ends it. */
  runs: number;
  seconds: number;
  seed?: number;
  jobs?: number;
  /** `eager` lets timeouts fire early and waits wake spuriously. */
  timeouts?: 'patient' | 'eager';
  /** False turns race reports off. */
  races?: boolean;
  /** Known benign races, as `Class.field` or `pkg.Class.field`; `*` matches any text. */
  ignoreRaces?: string[];
  /** Stress mode only. */
  untilFailure?: boolean;
  noise?: boolean;
  freshStatics?: boolean;
  threads?: number[];
}

/** What the user, or the Java extension, says about the set-up. The rest is found out. */
export interface Setup {
  javaHome?: string;
  /** Stands in for the project's build. A source that is newer than its classes there is compiled against it. */
  classpath?: string[];
  /** True if the classes on `classpath` have just been built, so that nothing need be compiled. */
  built?: boolean;
  /** After the build's own. `${env:NAME}` is a variable of `env`, `envFile` or this process. */
  jvmArgs?: string[];
  env?: Record<string, string>;
  /** A file of `NAME=value` lines. `env` wins over it. */
  envFile?: string;
  workingDir?: string;
  /** Receives replay files. */
  outDir?: string;
}

export interface Listener {
  /** A slow stage has begun, such as "Compiling with Maven". */
  onStage?(text: string): void;
  onTestStart?(id: string): void;
  onProgress?(id: string, runs: number): void;
  onTestEnd?(result: TestResult): void;
  /** The JVM waits for a debugger on this loopback port. */
  onDebugPort?(port: number): void;
  /** Raw output of build tools and the JVM, for a log. */
  onLog?(text: string): void;
}

export interface RunRequest {
  /** `Some.java`, `Some.java#method`, `Some.java#Outer.Inner#[method]`, a folder, or `pkg.Class[#method]`. */
  targets: string[];
  options: RunOptions;
  setup: Setup;
}

export interface ReplayRequest {
  file: string;
  setup: Setup;
  /** Start the JVM suspended, with JDWP on and hang detection off. */
  debug?: boolean;
}
