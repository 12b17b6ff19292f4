import type * as vscode from 'vscode';
import type { TestResult } from '../../server/run/result';
import { forTerminal } from '../text';
import { errorMessages, resultMessages } from './messages';
import { shortName, type Target } from './target';
import { withDescendants, type TestTree } from './tree';
import { explanation, summary } from './wording';

/** Tells one `TestRun` what happens to its tests. */
export class RunReport {
  private readonly unfinished = new Set<vscode.TestItem>();

  constructor(
    readonly run: vscode.TestRun,
    private readonly tree: TestTree,
  ) {}

  enqueue(targets: Target[]): void {
    for (const item of this.leavesOf(targets)) {
      this.unfinished.add(item);
      this.run.enqueued(item);
    }
  }

  started(path: string, id: string): void {
    // An invocation gets its item with its result, which has its name.
    const [item] = this.tree.itemsOf({ path, id });
    if (item) this.run.started(item);
  }

  ended(path: string, test: TestResult): void {
    const item = this.tree.itemForResult(path, test);
    const lines = [
      `${shortName(test.id)}: ${summary(test)}`,
      explanation(test),
      ...(test.notes ?? []),
      test.output?.trimEnd(),
    ];
    this.run.appendOutput(forTerminal(`${lines.filter(Boolean).join('\n')}\n`), undefined, item);
    if (!item) return;
    this.unfinished.delete(item);
    if (item.parent) this.unfinished.delete(item.parent);

    if (test.verdict === 'passed') this.run.passed(item, test.millis);
    else if (test.verdict === 'skipped') this.run.skipped(item);
    else if (test.verdict === 'inconclusive') this.run.errored(item, resultMessages(test, item), test.millis);
    else this.run.failed(item, resultMessages(test, item), test.millis);
  }

  cutShort(path: string, { id, reason }: TestResult): void {
    const [item] = this.tree.itemsOf({ path, id });
    this.run.appendOutput(forTerminal(`${shortName(id)}: ${reason}\n`), undefined, item);
    if (item && this.unfinished.delete(item)) this.run.skipped(item);
  }

  errored(targets: Target[], error: unknown): void {
    const messages = errorMessages(error);
    for (const item of this.leavesOf(targets)) if (this.unfinished.delete(item)) this.run.errored(item, messages);
  }

  private leavesOf(targets: Target[]): vscode.TestItem[] {
    const items = targets.flatMap((target) => this.tree.itemsOf(target)).flatMap(withDescendants);
    return items.filter((item) => item.children.size === 0);
  }
}
