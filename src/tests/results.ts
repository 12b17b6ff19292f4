import * as vscode from 'vscode';
import type { TestResult } from '../../server/run/result';
import { covers, type Target } from './target';

export interface Recorded {
  path: string;
  result: TestResult;
  /** The schedule that last failed. It outlives a replay that passed, so that it can be tried again. */
  replay?: string;
  /** Java code was edited since the run began. */
  outdated: boolean;
}

/** The last result of each test, and what is running now. */
export class Results implements vscode.Disposable {
  private recorded: Recorded[] = [];
  private running: Target[] = [];
  private editedInRun = false;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  of(target: Target): Recorded[] {
    return this.recorded.filter(({ path, result }) => path === target.path && covers(target, result.id));
  }

  withReplay(file: string): Recorded | undefined {
    return this.recorded.find(({ replay }) => replay === file);
  }

  isRunning({ path, id = '' }: Target): boolean {
    return this.running.some((target) => target.path === path && covers(target, id));
  }

  setRunning(targets: Target[]): void {
    this.running = targets;
    this.editedInRun = false;
    this.changed.fire();
  }

  record(path: string, result: TestResult, replayed?: string): void {
    this.recorded = this.recorded.filter((each) => each.path !== path || each.result.id !== result.id);
    this.recorded.push({ path, result, replay: result.failure?.replay ?? replayed, outdated: this.editedInRun });
    this.changed.fire();
  }

  /** After a whole run of `targets`, forgets the tests in them that exist no more. */
  keepOnly(targets: Target[], tests: TestResult[]): void {
    const ids = new Set(tests.map(({ id }) => id));
    const gone = new Set(targets.flatMap((target) => this.of(target)).filter(({ result }) => !ids.has(result.id)));
    this.recorded = this.recorded.filter((each) => !gone.has(each));
    this.changed.fire();
  }

  /** Returns false when there was nothing left to outdate. */
  outdate(): boolean {
    this.editedInRun = true;
    const current = this.recorded.filter(({ outdated }) => !outdated);
    for (const each of current) each.outdated = true;
    if (current.length > 0) this.changed.fire();
    return current.length > 0;
  }

  dispose(): void {
    this.changed.dispose();
  }
}
