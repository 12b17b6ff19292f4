import * as vscode from 'vscode';
import { counted } from '../../media/explain/numbers';
import type { Listener } from '../../server/run/request';
import type { TestResult } from '../../server/run/result';
import type { RunReport } from '../tests/report';
import type { Results } from '../tests/results';
import { covers, shortName, type Target } from '../tests/target';
import { withoutLinks } from '../text';

/** One thing that the user asked to run: where its progress and results go, and how it is stopped. */
export class Job {
  readonly tests: TestResult[] = [];
  /** Errors that ended one batch, while the others went on. */
  readonly errors: unknown[] = [];
  /** The test that was running when the job was cancelled. */
  cutShort?: TestResult;
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private progress?: vscode.Progress<{ message: string }>;

  constructor(
    readonly report: RunReport,
    private readonly results: Results,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  cancel(): void {
    this.controller.abort();
  }

  cancelOn(token?: vscode.CancellationToken): void {
    if (token?.isCancellationRequested) this.cancel();
    token?.onCancellationRequested(() => this.cancel());
  }

  /** `quiet` is for runs from the Test Explorer, which has its own progress and Cancel. */
  async withProgress(title: string, quiet: boolean, work: () => Promise<void>): Promise<void> {
    const location = quiet ? vscode.ProgressLocation.Window : vscode.ProgressLocation.Notification;
    await vscode.window.withProgress({ location, title: withoutLinks(title), cancellable: true }, (progress, token) => {
      this.progress = progress;
      this.cancelOn(token);
      return work();
    });
  }

  say(text: string): void {
    this.progress?.report({ message: withoutLinks(text) });
  }

  /** Hears a run of `batch`, or a replay of the file `replayed`. */
  listener(batch: [Target, ...Target[]], replayed?: string): Listener {
    const pathOf = (id: string) => (batch.find((target) => covers(target, id)) ?? batch[0]).path;
    // The title names a single test already.
    const prefix = (id: string) => (batch.length === 1 && batch[0].id === id ? '' : `${shortName(id)}, `);
    return {
      onStage: (text) => {
        this.log.info(text);
        this.say(text);
      },
      onTestStart: (id) => {
        this.say(`${prefix(id)}first run`);
        this.report.started(pathOf(id), id);
      },
      onProgress: (id, runs) => this.say(prefix(id) + counted(runs, 'run')),
      onTestEnd: (test) => {
        if (this.signal.aborted && test.verdict === 'inconclusive') {
          // It found nothing, so it must not replace an earlier result, nor show as an error.
          this.cutShort = test;
          this.report.cutShort(pathOf(test.id), test);
          return;
        }
        this.tests.push(test);
        this.results.record(pathOf(test.id), test, replayed);
        this.report.ended(pathOf(test.id), test);
      },
      onLog: (text) => this.log.info(text.trimEnd()),
    };
  }
}
