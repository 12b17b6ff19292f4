import * as vscode from 'vscode';
import {
  TESTS_CHANGED_NOTIFICATION,
  TESTS_REQUEST,
  WORKSPACE_TESTS_REQUEST,
  type TestClass,
  type TestFile,
  type TestsParams,
} from '../../server/lsp/messages';
import type { LanguageServer } from '../language/server';
import type { TestTree } from './tree';

const SETTLE_MS = 400;

export function isJavaFile(document: vscode.TextDocument): boolean {
  return document.languageId === 'java' && document.uri.scheme === 'file';
}

/** Keeps the tree in step with the sources: open files always, and the whole workspace once it was asked for. */
export class Discovery implements vscode.Disposable {
  private wholeWorkspace = false;
  private readonly dirty = new Map<string, vscode.Uri>();
  private workspaceDirty = false;
  private timer?: NodeJS.Timeout;
  private readonly subscriptions: vscode.Disposable;
  private readonly inherited = new vscode.EventEmitter<void>();
  /** A file's tests may have changed though the file did not. */
  readonly onDidChangeInherited = this.inherited.event;

  constructor(
    private readonly server: LanguageServer,
    private readonly tree: TestTree,
    private readonly log: vscode.LogOutputChannel,
  ) {
    tree.controller.resolveHandler = () => this.findAll();
    tree.controller.refreshHandler = () => this.findAll();
    const watcher = vscode.workspace.createFileSystemWatcher('**/*.java');
    // Deleting or renaming a folder tells of the folder alone.
    const deletions = vscode.workspace.createFileSystemWatcher('**', true, true, false);
    this.subscriptions = vscode.Disposable.from(
      this.inherited,
      watcher,
      deletions,
      watcher.onDidCreate(() => this.schedule()),
      watcher.onDidChange(() => this.schedule()),
      deletions.onDidDelete((uri) => this.forgetBelow(uri)),
      vscode.workspace.onDidRenameFiles(() => this.schedule()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.rebuild()),
      vscode.workspace.onDidOpenTextDocument((document) => this.scheduleDocument(document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.scheduleDocument(document)),
      server.onNotification(TESTS_CHANGED_NOTIFICATION, () => this.refreshOpenFiles()),
      server.onDidRestart(() => this.refreshOpenFiles()),
    );
    for (const document of vscode.workspace.textDocuments) this.scheduleDocument(document);
  }

  async findIn(uri: vscode.Uri): Promise<TestClass[]> {
    const params: TestsParams = { uri: uri.toString() };
    const classes = await this.server.request<TestClass[]>(TESTS_REQUEST, params);
    this.tree.update(uri, classes);
    return classes;
  }

  async findAll(): Promise<void> {
    this.wholeWorkspace = true;
    const files = await this.server.request<TestFile[]>(WORKSPACE_TESTS_REQUEST);
    const found = new Set<string>();
    for (const { uri, classes } of files) {
      found.add(vscode.Uri.parse(uri).fsPath);
      this.tree.update(vscode.Uri.parse(uri), classes);
    }
    for (const document of vscode.workspace.textDocuments) found.add(document.uri.fsPath);
    for (const uri of this.tree.files) if (!found.has(uri.fsPath)) this.tree.update(uri, []);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private forgetBelow(deleted: vscode.Uri): void {
    const prefix = `${deleted.toString()}/`;
    for (const uri of this.tree.files) if (`${uri.toString()}/`.startsWith(prefix)) this.tree.update(uri, []);
  }

  private rebuild(): void {
    for (const uri of this.tree.files) this.tree.update(uri, []);
    this.refreshOpenFiles();
  }

  private refreshOpenFiles(): void {
    for (const document of vscode.workspace.textDocuments) this.scheduleDocument(document);
    this.schedule();
    this.inherited.fire();
  }

  private scheduleDocument(document: vscode.TextDocument): void {
    if (isJavaFile(document)) this.schedule(document.uri);
  }

  /** Without a file, the whole workspace is meant. */
  private schedule(uri?: vscode.Uri): void {
    if (uri) this.dirty.set(uri.toString(), uri);
    else this.workspaceDirty = this.wholeWorkspace;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const work: Promise<unknown>[] = [...this.dirty.values()].map((each) => this.findIn(each));
      if (this.workspaceDirty) work.push(this.findAll());
      this.dirty.clear();
      this.workspaceDirty = false;
      Promise.all(work).catch((error: unknown) => this.log.warn(`Could not look for tests: ${String(error)}`));
    }, SETTLE_MS);
  }
}
