import * as vscode from 'vscode';
import { counted } from '../../media/explain/numbers';
import { UserError } from '../../server/errors';
import type { TestResult } from '../../server/run/result';
import { Session } from '../../server/run/session';
import { notify, showError } from '../notify';
import { RunReport } from '../tests/report';
import type { Results } from '../tests/results';
import { batches, requestTarget, targetName, type Target } from '../tests/target';
import type { TestTree } from '../tests/tree';
import { deservesPanel, groupSummary } from '../tests/wording';
import type { TimelinePanel } from '../timeline/panel';
import { CompileProblems } from './compileProblems';
import { attachDebugger, requireJavaDebugger } from './debugger';
import { Job } from './job';
import { runOptions, type Action } from './settings';
import { requireTrust, saveDirtyFiles } from './preconditions';
import { setupFor } from './setup';

/** Empty for a lens or a command. */
export interface Origin {
  request?: vscode.TestRunRequest;
  token?: vscode.CancellationToken;
}

/** A failing schedule, and the test that it belongs to. */
export interface Recording {
  file: string;
  target: Target;
}

export type Activity = Action | 'replay' | 'debug';

const TITLES: Record<Activity, string> = {
  explore: 'Exploring',
  repeat: 'Repeating',
  sweep: 'Sweeping thread counts for',
  replay: 'Replaying',
  debug: 'Debugging',
};

/** Runs tests one job at a time, and tells the user of every outcome: its methods do not reject. */
export class Runner {
  /** Lets "Rerun Last Run" repeat what a lens started. */
  profiles: Partial<Record<Activity, vscode.TestRunProfile>> = {};
  private readonly session = new Session({ keepWarm: true });
  private readonly problems = new CompileProblems();
  private readonly jobs = new Set<Job>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly tree: TestTree,
    private readonly results: Results,
    private readonly panel: TimelinePanel,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  run(action: Action, targets: Target[], origin: Origin = {}): Promise<TestResult[]> {
    return this.start(action, targets, origin, (job) => this.runBatches(job, action, targets));
  }

  replay(recordings: Recording[]): Promise<TestResult[]> {
    const targets = recordings.map(({ target }) => target);
    return this.start('replay', targets, {}, async (job) => {
      for (const recording of recordings) if (!job.signal.aborted) await this.replayOne(job, recording, false);
    });
  }

  /** Replays the last failure with the debugger attached. Without one that is up to date, it explores first. */
  debug(targets: Target[], origin: Origin = {}): Promise<TestResult[]> {
    return this.start('debug', targets, origin, async (job) => {
      requireJavaDebugger();
      const failure = () => this.recordingsOf(targets, { current: true })[0];
      if (!failure()) await this.runBatches(job, 'explore', targets);
      if (job.signal.aborted || job.errors.length > 0) return;
      const recording = failure();
      if (recording) await this.replayOne(job, recording, true);
      else notify('info', `${groupSummary(job.tests)}. There is no failing interleaving to debug.`);
    });
  }

  recordingsOf(targets: Target[], { current = false } = {}): Recording[] {
    return targets
      .flatMap((target) => this.results.of(target))
      .filter(({ outdated, result }) => !current || (!outdated && result.failure))
      .flatMap(({ path, result, replay }) => (replay ? [{ file: replay, target: { path, id: result.id } }] : []));
  }

  cancel(): void {
    for (const job of this.jobs) job.cancel();
  }

  /** Resolves when every process of ours has ended. */
  async dispose(): Promise<void> {
    this.cancel();
    this.problems.dispose();
    await this.session.dispose();
  }

  private async start(activity: Activity, targets: Target[], origin: Origin, work: (job: Job) => Promise<void>) {
    const name = targets.length === 1 && targets[0] ? targetName(targets[0]) : counted(targets.length, 'selection');
    const title = `${TITLES[activity]} ${name}`;
    const request = origin.request ?? this.requestFor(activity, targets);
    const run = this.tree.controller.createTestRun(request, title);
    const job = new Job(new RunReport(run, this.tree), this.results, this.log);
    job.cancelOn(origin.token);
    job.cancelOn(run.token);
    job.report.enqueue(targets);
    try {
      requireTrust();
      await job.withProgress(title, Boolean(origin.request), () =>
        this.inTurn(job, async () => {
          // A continuous run follows saves, and must not save what the user is typing.
          if (!request.continuous) await saveDirtyFiles();
          this.problems.clear();
          this.results.setRunning(targets);
          await work(job).finally(() => this.results.setRunning([]));
        }),
      );
    } catch (error) {
      job.errors.push(error);
      job.report.errored(targets, error);
    } finally {
      run.end();
    }
    this.announce(job, targets, Boolean(request.continuous));
    return job.tests;
  }

  private requestFor(activity: Activity, targets: Target[]): vscode.TestRunRequest {
    const items = targets.flatMap((target) => this.tree.itemsOf(target));
    const profile = this.profiles[activity] ?? this.profiles.explore;
    // `preserveFocus` keeps the Test Results view from opening over the timeline.
    return new vscode.TestRunRequest(items, undefined, profile, false, true);
  }

  /** A job that is cancelled while it waits ends at once, and never starts. */
  private inTurn(job: Job, work: () => Promise<void>): Promise<void> {
    if (this.jobs.size > 0) job.say('waiting for another run to end');
    this.jobs.add(job);
    void vscode.commands.executeCommand('setContext', 'interleave.running', true);
    let started = false;
    const turn = this.queue.then(() => {
      started = true;
      return job.signal.aborted ? undefined : work();
    });
    this.queue = turn.catch(() => undefined);
    const withdrawn = new Promise<void>((resolve) => job.signal.addEventListener('abort', () => started || resolve()));
    return Promise.race([turn, withdrawn]).finally(() => {
      this.jobs.delete(job);
      void vscode.commands.executeCommand('setContext', 'interleave.running', this.jobs.size > 0);
    });
  }

  private async runBatches(job: Job, action: Action, targets: Target[]): Promise<void> {
    for (const batch of batches(targets)) {
      try {
        const file = vscode.Uri.file(batch[0].path);
        const options = runOptions(vscode.workspace.getConfiguration('interleave', file), action);
        const setup = await setupFor(file, this.log, job.signal);
        if (job.signal.aborted) return;
        const request = { targets: batch.map(requestTarget), options, setup };
        const { tests } = await this.session.run(request, job.listener(batch), job.signal);
        if (job.signal.aborted) return;
        this.results.keepOnly(batch, tests);
      } catch (error) {
        job.errors.push(error);
        job.report.errored(batch, error);
      }
    }
  }

  private async replayOne(job: Job, { file, target }: Recording, debug: boolean): Promise<void> {
    const source = vscode.Uri.file(target.path);
    const setup = await setupFor(source, this.log, job.signal);
    if (job.signal.aborted) return;
    const onDebugPort = (port: number) => {
      job.say('the debugger is attached');
      attachDebugger(port, source, job.report.run).catch((error: unknown) => {
        // The JVM would wait for a debugger for ever.
        job.errors.push(error);
        job.cancel();
      });
    };
    await this.session.replay({ file, setup, debug }, { ...job.listener([target], file), onDebugPort }, job.signal);
  }

  private announce({ tests, errors, signal, cutShort }: Job, targets: Target[], continuous: boolean): void {
    const goToProblem = this.problems.show(
      errors.flatMap((error) => (error instanceof UserError ? error.problems : [])),
    );
    if (!continuous) for (const error of errors) showError(error, this.log, goToProblem);
    const outcome = signal.aborted ? (cutShort?.reason ?? 'Cancelled') : tests.length > 0 && groupSummary(tests);
    if (outcome) vscode.window.setStatusBarMessage(`Interleave: ${outcome}`, 10_000);
    if (tests.length === 0) return;

    const scope = targets[0] && vscode.Uri.file(targets[0].path);
    const opens = vscode.workspace.getConfiguration('interleave', scope).get('openTimeline') && !continuous;
    if (opens && !signal.aborted && tests.some(deservesPanel)) this.panel.show(tests, { focus: false });
    else this.panel.refresh(tests);
  }
}
