import * as vscode from 'vscode';
import type { TestClass } from '../../server/lsp/messages';
import type { TestResult } from '../../server/run/result';
import { toRange } from '../locations';
import { packageOf, shortName, type Target } from './target';

const USES_THREADS = new vscode.TestTag('threads');

export function childrenOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

/**
 * The Test Explorer's items: workspace folder (if there are several), package, class, method, invocation.
 * An item keeps its identity over edits, as a run or a continuous run may hold it.
 */
export class TestTree {
  private readonly targets = new WeakMap<vscode.TestItem, Target>();
  private readonly classesByFile = new Map<string, vscode.TestItem[]>();

  constructor(readonly controller: vscode.TestController) {}

  get files(): vscode.Uri[] {
    return [...this.classesByFile.keys()].map((file) => vscode.Uri.file(file));
  }

  /** Undefined for a folder or a package. */
  targetOf(item: vscode.TestItem): Target | undefined {
    return this.targets.get(item);
  }

  itemsOf({ path, id }: Target): vscode.TestItem[] {
    const classes = this.classesByFile.get(path) ?? [];
    return id === undefined ? classes : classes.flatMap(withDescendants).filter((item) => this.idOf(item) === id);
  }

  /** The item of a result. Only a run tells of invocations, so theirs are added here. */
  itemForResult(
    path: string,
    { id, displayName }: Pick<TestResult, 'id' | 'displayName'>,
  ): vscode.TestItem | undefined {
    const [known] = this.itemsOf({ path, id });
    const parentId = /^(.*?)\[/.exec(id)?.[1] ?? id.split('#')[0];
    const [parent] = known ? [] : this.itemsOf({ path, id: parentId });
    if (!parent?.uri || id.endsWith('#main')) return known;
    const item = this.itemIn(parent.children, parent.uri, id, displayName ?? shortName(id));
    item.sortText = id.replace(/\d+/g, (digits) => digits.padStart(9, '0'));
    return item;
  }

  update(uri: vscode.Uri, classes: TestClass[]): void {
    const before = this.classesByFile.get(uri.fsPath) ?? [];
    const after = classes
      .filter(hasTests)
      .map((each) => this.updateClass(this.packageItem(uri, each).children, uri, each));
    for (const item of before) if (!after.includes(item)) this.removeWithEmptyGroups(item);
    if (after.length > 0) this.classesByFile.set(uri.fsPath, after);
    else this.classesByFile.delete(uri.fsPath);
  }

  private idOf(item: vscode.TestItem): string | undefined {
    return this.targets.get(item)?.id;
  }

  private updateClass(siblings: vscode.TestItemCollection, uri: vscode.Uri, testClass: TestClass): vscode.TestItem {
    const simpleName = testClass.name.slice(testClass.name.lastIndexOf('.') + 1);
    const item = this.itemIn(siblings, uri, testClass.binaryName, testClass.displayName ?? simpleName);
    item.range = toRange({ start: testClass.nameRange.start, end: testClass.range.end });

    const methods = testsOf(testClass).map((method) => {
      const id = `${testClass.binaryName}#${method.name}`;
      const child = this.itemIn(item.children, uri, id, method.displayName ?? method.name);
      child.range = toRange({ start: method.nameRange.start, end: method.range.end });
      child.description = method.inheritedFrom && `from ${method.inheritedFrom}`;
      child.tags = method.usesThreads ? [USES_THREADS] : [];
      if (!method.parameterized) child.children.replace([]);
      return child;
    });
    const nested = testClass.nested.filter(hasTests).map((each) => this.updateClass(item.children, uri, each));
    const current = new Set([...methods, ...nested]);
    for (const child of childrenOf(item.children)) if (!current.has(child)) item.children.delete(child.id);
    return item;
  }

  private itemIn(siblings: vscode.TestItemCollection, uri: vscode.Uri, id: string, label: string): vscode.TestItem {
    const item = this.findOrAdd(siblings, `${uri.toString()}#${id}`, label, uri);
    this.targets.set(item, { path: uri.fsPath, id });
    return item;
  }

  private packageItem(uri: vscode.Uri, testClass: TestClass): vscode.TestItem {
    const several = (vscode.workspace.workspaceFolders?.length ?? 0) > 1;
    const folder = several ? vscode.workspace.getWorkspaceFolder(uri) : undefined;
    const root = this.controller.items;
    const siblings = folder ? this.findOrAdd(root, folder.uri.toString(), folder.name).children : root;
    const name = packageOf(testClass.binaryName);
    return this.findOrAdd(siblings, `package:${name}`, name || '(default package)');
  }

  private findOrAdd(siblings: vscode.TestItemCollection, id: string, label: string, uri?: vscode.Uri): vscode.TestItem {
    const item = siblings.get(id) ?? this.controller.createTestItem(id, label, uri);
    if (!siblings.get(id)) siblings.add(item);
    item.label = label;
    return item;
  }

  private removeWithEmptyGroups(item: vscode.TestItem): void {
    const { parent } = item;
    (parent?.children ?? this.controller.items).delete(item.id);
    if (parent?.children.size === 0) this.removeWithEmptyGroups(parent);
  }
}

export function withDescendants(item: vscode.TestItem): vscode.TestItem[] {
  return [item, ...childrenOf(item.children).flatMap(withDescendants)];
}

/** A `main` has a lens but no item: "Run All Tests" must not start the user's applications. */
function testsOf(testClass: TestClass) {
  return testClass.methods.filter(({ framework }) => framework !== 'main');
}

function hasTests(testClass: TestClass): boolean {
  return testsOf(testClass).length > 0 || testClass.nested.some(hasTests);
}
