import path from 'node:path';
import * as vscode from 'vscode';
import type { HostMessage, ViewMessage } from '../../media/messages';
import { UserError } from '../../server/errors';
import { RESULT_VERSION, type RunResult, type TestResult } from '../../server/run/result';
import { showError } from '../notify';
import { panelTitle } from '../tests/wording';
import { ThreadMarks } from './marks';
import { timelinePage } from './page';
import { loadTimeline, saveTimeline } from './savedTimeline';

const VIEW_TYPE = 'interleave.timeline';

/** The one webview that shows results, and the editor's answers to what the user does in it. */
export class TimelinePanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: RunResult;
  private saving = Promise.resolve();
  private readonly marks = new ThreadMarks();
  private readonly storage: string;
  private readonly serializer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
    deserializeWebviewPanel: (panel) => this.restore(panel),
  });

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.storage = (context.storageUri ?? context.globalStorageUri).fsPath;
  }

  get tests(): TestResult[] {
    return this.shown?.tests ?? [];
  }

  /** Opens beside the source. A run that ends while the user types must not take the keyboard. */
  show(tests: TestResult[], { focus }: { focus: boolean }): void {
    this.setResult(tests);
    if (this.panel) this.panel.reveal(undefined, !focus);
    else {
      const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !focus };
      this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, panelTitle(tests), where));
    }
  }

  /** Keeps an open panel from showing a failure that a later run of the same test no longer has. */
  refresh(tests: TestResult[]): void {
    const ids = new Set(tests.map(({ id }) => id));
    if (this.panel && this.tests.some(({ id }) => ids.has(id))) this.setResult(tests);
  }

  /** Opens the last result again. */
  async reopen(): Promise<void> {
    this.shown ??= await loadTimeline(this.storage);
    if (!this.shown) throw new UserError('There is no result to show yet.', 'Explore or repeat a test first.');
    this.show(this.tests, { focus: true });
  }

  dispose(): void {
    // The panel itself stays, for VS Code to restore after a reload.
    this.serializer.dispose();
    this.marks.dispose();
  }

  private setResult(tests: TestResult[]): void {
    const shown: RunResult = { version: RESULT_VERSION, tests };
    this.shown = shown;
    this.saving = this.saving
      .then(() => saveTimeline(this.storage, shown))
      .catch((error: unknown) => this.log.warn(`The timeline will not survive a reload: ${String(error)}`));
    this.marks.set([]);
    if (this.panel) this.panel.title = panelTitle(tests);
    this.post({ type: 'show', result: shown });
  }

  private async restore(panel: vscode.WebviewPanel): Promise<void> {
    this.shown ??= await loadTimeline(this.storage);
    if (this.shown && !this.panel) this.adopt(panel);
    else panel.dispose();
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const dist = vscode.Uri.joinPath(this.context.extensionUri, 'dist');
    const { webview } = panel;
    const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
    this.panel = panel;
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, 'resources', 'icon.png');
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [dist] };
    webview.onDidReceiveMessage((message: ViewMessage) => {
      this.receive(message).catch((error: unknown) => showError(error, this.log));
    });
    webview.html = timelinePage({
      cspSource: webview.cspSource,
      script: asset('timeline.js'),
      style: asset('timeline.css'),
    });
    panel.onDidChangeViewState(() => {
      if (!panel.visible) this.marks.set([]);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.marks.set([]);
    });
  }

  private post(message: HostMessage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: ViewMessage): Promise<void> {
    switch (message.type) {
      case 'ready':
        if (this.shown) this.post({ type: 'show', result: this.shown });
        return;
      case 'open':
        return this.showLine(message, message.focus);
      case 'select': {
        this.marks.set(message.marks);
        const current = message.marks.find((mark) => mark.current);
        // A missing file is reported on a click, and not on each arrow key.
        if (current) await this.showLine(current, false).catch(() => undefined);
        return;
      }
      case 'replay':
        return this.replay(message.file);
      case 'copy':
        await vscode.env.clipboard.writeText(message.text);
        vscode.window.setStatusBarMessage('Copied as Markdown', 3000);
        return;
    }
  }

  private async replay(file: string): Promise<void> {
    const test = this.tests.find(({ failure }) => failure?.replay === file);
    if (!test) return;
    this.post({ type: 'replaying', active: true });
    try {
      await vscode.commands.executeCommand('interleave.replay', test);
    } finally {
      this.post({ type: 'replaying', active: false });
    }
  }

  private async showLine(place: { path: string; line: number }, focus: boolean): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.file(place.path)).then(undefined, () => {
      throw new UserError(`${path.basename(place.path)} is no longer at ${place.path}.`, 'Run the test again.');
    });
    const line = document.lineAt(Math.min(Math.max(place.line, 1), document.lineCount) - 1);
    const start = line.range.start.translate(0, line.firstNonWhitespaceCharacterIndex);
    await vscode.window.showTextDocument(document, {
      viewColumn: this.sourceColumn(document),
      selection: new vscode.Range(start, start),
      preserveFocus: !focus,
      preview: true,
    });
  }

  /** Never the panel's own column, where the source would cover the timeline. */
  private sourceColumn(document: vscode.TextDocument): vscode.ViewColumn {
    const own = this.panel?.viewColumn;
    const beside = vscode.window.visibleTextEditors.filter(({ viewColumn }) => viewColumn && viewColumn !== own);
    const editor = beside.find((each) => each.document === document) ?? beside[0];
    return editor?.viewColumn ?? (own === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One);
  }
}
