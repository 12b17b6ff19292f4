// The one way in for the CLI and the editor: from targets or a replay file to results.

import path from 'node:path';
import { UserError } from '../errors';
import { ignoredRacesFor } from '../lint/configFiles';
import { pruneCache } from './cache/pruning';
import { groupBy, unique } from './collections';
import { explainDiskFault } from './diskFaults';
import { keepJvmWarm, replayTest, runTests } from './jvm/client';
import type { JvmResult } from './jvm/types';
import { jvmSpecOf } from './jvmSpec';
import { outputFolder } from './outputs';
import { SourceFinder } from './places';
import { preparePrograms, type Program } from './project/programs';
import { keepFailure } from './replay/keep';
import { loadReplay } from './replay/store';
import type { Listener, ReplayRequest, RunRequest } from './request';
import { RESULT_VERSION, type RunResult, type TestResult } from './result';
import { selectorsOf } from './selectors';
import { resolveTarget } from './targets';
import type { Task } from './tool';

/**
 * Builds and runs tests. Wrong usage or set-up rejects with a `UserError`. After an abort, a call resolves with the
 * tests that had ended, once its processes are gone.
 */
export class Session {
  private readonly disposal = new AbortController();
  private readonly calls = new Set<Promise<unknown>>();

  /** With `keepWarm`, a JVM stays up between calls, until `dispose`. */
  constructor(private readonly options: { keepWarm?: boolean } = {}) {
    if (options.keepWarm) void keepJvmWarm(true);
  }

  run(request: RunRequest, listener: Listener, signal: AbortSignal): Promise<RunResult> {
    return this.collect(listener, signal, (task) => runTargets(request, task));
  }

  replay(request: ReplayRequest, listener: Listener, signal: AbortSignal): Promise<RunResult> {
    return this.collect(listener, signal, (task) => replayFile(request, task));
  }

  /** Ends every process that this session started. */
  async dispose(): Promise<void> {
    this.disposal.abort();
    await Promise.allSettled([...this.calls, this.options.keepWarm && keepJvmWarm(false)]);
  }

  private async collect(
    listener: Listener,
    abort: AbortSignal,
    work: (task: Task) => Promise<void>,
  ): Promise<RunResult> {
    const signal = AbortSignal.any([abort, this.disposal.signal]);
    const tests: TestResult[] = [];
    const collecting: Listener = {
      onStage: listener.onStage?.bind(listener),
      onTestStart: listener.onTestStart?.bind(listener),
      onProgress: listener.onProgress?.bind(listener),
      onDebugPort: listener.onDebugPort?.bind(listener),
      onLog: listener.onLog?.bind(listener),
      onTestEnd(test) {
        tests.push(test);
        listener.onTestEnd?.(test);
      },
    };
    const call = work({ listener: collecting, signal });
    this.calls.add(call);
    try {
      await call;
    } catch (error) {
      if (!signal.aborted) throw explainDiskFault(error);
    } finally {
      this.calls.delete(call);
      tidyCache(listener);
    }
    return { version: RESULT_VERSION, tests };
  }
}

async function runTargets({ targets: names, options, setup }: RunRequest, task: Task): Promise<void> {
  const targets = names.flatMap((name) => resolveTarget(name, Boolean(setup.classpath?.length)));
  const folder = outputFolder(setup.outDir);
  // All is compiled first, so that an error does not come after minutes of searching.
  const programs = await preparePrograms(targets, setup, task);
  const jobs = programs.flatMap(splitByIgnoredRaces).map((job) => ({ ...job, selectors: selectorsOf(job.program) }));
  let count = 0;
  for (const { program, ignored, selectors } of jobs.filter((job) => job.selectors.length > 0)) {
    task.signal.throwIfAborted();
    const own = { ...options, ignoreRaces: unique([...(options.ignoreRaces ?? []), ...ignored]) };
    const finder = new SourceFinder(program);
    const onTestEnd = (ended: JvmResult) => {
      keepFailure(ended, { program, finder, options: own, setup, folder });
      task.listener.onTestEnd?.(completed(ended.result, program, finder));
    };
    count += (await runTests(jvmSpecOf(program, setup), selectors, own, { ...task.listener, onTestEnd }, task.signal))
      .length;
  }
  if (count === 0) throw noTests(names);
}

function splitByIgnoredRaces(program: Program): { program: Program; ignored: string[] }[] {
  const folders = groupBy(program.targets, ({ source }) => (source ? path.dirname(source.path) : ''));
  const configured = folders.map((targets) => ({
    targets,
    ignored: ignoredRacesFor(targets[0].source ? path.dirname(targets[0].source.path) : '.'),
  }));
  return groupBy(configured, ({ ignored }) => ignored.join()).map((group) => ({
    program: { ...program, targets: group.flatMap(({ targets }) => targets) },
    ignored: group[0].ignored,
  }));
}

async function replayFile({ file, setup: given, debug }: ReplayRequest, task: Task): Promise<void> {
  const { replay, target, remembered } = loadReplay(file, given);
  const setup = { ...remembered, ...Object.fromEntries(Object.entries(given).filter(([, value]) => isSet(value))) };
  const [program] = await preparePrograms([target], setup, task, replay.java);
  if (!program) throw noTests([replay.test]);
  const request = { id: replay.test, schedule: replay.schedule, options: replay.options, debug };
  const ended = await replayTest(
    jvmSpecOf(program, setup),
    request,
    { ...task.listener, onTestEnd: undefined },
    task.signal,
  );
  if (!ended) return;
  if (ended.result.failure) ended.result.failure.replay = path.resolve(file);
  if (program.jdk.feature !== replay.java) {
    program.notes.push(
      `The failure was found on JDK ${replay.java}, and this replay ran on JDK ${program.jdk.feature}.`,
    );
  }
  task.listener.onTestEnd?.(completed(ended.result, program, new SourceFinder(program)));
}

function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value);
}

function completed(test: TestResult, { notes }: Program, finder: SourceFinder): TestResult {
  finder.complete(test);
  return notes.length > 0 ? { ...test, notes: [...(test.notes ?? []), ...notes] } : test;
}

function noTests(names: string[]): UserError {
  return new UserError(
    `No test was found in ${names.join(', ')}.`,
    names.some((name) => name.includes('#'))
      ? 'Check the name after the #. It must be a JUnit or TestNG test method, or main.'
      : 'Name a file that has a JUnit or TestNG @Test method or a main method, or a folder of tests. `interleave new` writes a test for a class.',
  );
}

function tidyCache(listener: Listener): void {
  try {
    pruneCache();
  } catch (error) {
    listener.onLog?.(`The cache could not be pruned: ${(error as Error).message}\n`);
  }
}
