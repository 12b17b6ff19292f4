import * as vscode from 'vscode';
import { LanguageClient, State, TransportKind } from 'vscode-languageclient/node';
import { ActionableError } from '../notify';
import { withRulePageLink } from './rulePages';

/** The language server. It starts when a Java file or a request first needs it, and again after a crash. */
export class LanguageServer {
  private readonly client: LanguageClient;
  private readonly restarted = new vscode.EventEmitter<void>();
  readonly onDidRestart = this.restarted.event;
  private readonly subscriptions: vscode.Disposable;
  private starting?: Promise<void>;

  constructor(context: vscode.ExtensionContext, log: vscode.LogOutputChannel) {
    this.client = new LanguageClient(
      'interleave',
      'Interleave',
      { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
      {
        documentSelector: ['file', 'untitled'].map((scheme) => ({ language: 'java', scheme })),
        outputChannel: log,
        middleware: { handleDiagnostics: (uri, diagnostics, next) => next(uri, diagnostics.map(withRulePageLink)) },
      },
    );
    const startFor = ({ languageId }: vscode.TextDocument) => {
      // The client reports a failure to start.
      if (languageId === 'java') this.start().catch(() => undefined);
    };
    let starts = 0;
    this.subscriptions = vscode.Disposable.from(
      this.restarted,
      vscode.workspace.onDidOpenTextDocument(startFor),
      this.client.onDidChangeState(({ newState }) => {
        if (newState === State.Running && ++starts > 1) this.restarted.fire();
      }),
    );
    vscode.workspace.textDocuments.forEach(startFor);
  }

  get pid(): number | undefined {
    return this.client.serverProcess?.pid;
  }

  async request<Result>(method: string, params: object = {}, token?: vscode.CancellationToken): Promise<Result> {
    await this.start().catch(() => undefined);
    if (this.client.state === State.Stopped || this.client.state === State.StartFailed) {
      throw new ActionableError("Interleave's language server has stopped.", 'Its log may say why. Restart it.', {
        Restart: () => this.restart(),
      });
    }
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  onNotification(method: string, handler: () => void): vscode.Disposable {
    return this.client.onNotification(method, handler);
  }

  restart(): Promise<void> {
    this.starting = this.client.isRunning() ? this.client.restart() : this.client.start();
    return this.starting;
  }

  async dispose(): Promise<void> {
    this.subscriptions.dispose();
    if (this.client.isRunning()) await this.client.stop();
  }

  private start(): Promise<void> {
    return (this.starting ??= this.client.start());
  }
}
