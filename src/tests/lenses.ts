import * as vscode from 'vscode';
import type { LspRange, TestClass } from '../../server/lsp/messages';
import type { Verdict } from '../../server/run/result';
import { toRange } from '../locations';
import { hasJavaDebugger } from '../run/debugger';
import { MANAGE_TRUST } from '../run/preconditions';
import type { Discovery } from './discovery';
import type { Results } from './results';
import type { Target } from './target';
import { explanation, groupSummary, worstVerdict } from './wording';

const ICONS: Record<Verdict, string> = {
  passed: 'pass',
  failed: 'error',
  racy: 'warning',
  inconclusive: 'question',
  skipped: 'debug-step-over',
};

interface Site {
  id: string;
  range: LspRange;
  usesThreads: boolean;
}

export class Lenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly discovery: Discovery,
    private readonly results: Results,
  ) {
    const refresh = () => this.changed.fire();
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      vscode.languages.registerCodeLensProvider({ language: 'java', scheme: 'file' }, this),
      results.onDidChange(refresh),
      discovery.onDidChangeInherited(refresh),
      vscode.workspace.onDidGrantWorkspaceTrust(refresh),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('interleave') && refresh()),
    );
  }

  async provideCodeLenses({ uri }: vscode.TextDocument): Promise<vscode.CodeLens[]> {
    const wanted = vscode.workspace.getConfiguration('interleave', uri).get<string>('codeLens');
    if (wanted === 'none') return [];
    const sites = (await this.discovery.findIn(uri))
      .flatMap(sitesIn)
      .filter(({ usesThreads }) => usesThreads || wanted !== 'threads');
    if (!vscode.workspace.isTrusted) {
      const trust = {
        title: withIcon('shield', 'Trust this workspace to explore interleavings'),
        command: MANAGE_TRUST,
      };
      return sites.slice(0, 1).map(({ range }) => new vscode.CodeLens(toRange(range), trust));
    }
    return sites.flatMap(({ id, range }) =>
      this.commandsFor({ path: uri.fsPath, id }).map((command) => new vscode.CodeLens(toRange(range), command)),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private commandsFor(target: Target): vscode.Command[] {
    const lens = (title: string, command: string, tooltip?: string): vscode.Command => ({
      title,
      command: `interleave.${command}`,
      tooltip,
      arguments: [target],
    });
    if (this.results.isRunning(target)) {
      return [lens(withIcon('loading~spin', 'Running…'), 'showLog', 'Show the log'), lens('Cancel', 'cancel')];
    }
    const lenses = [
      lens('Explore Interleavings', 'explore', 'Run under a scheduler that looks for a failing interleaving'),
      lens('Repeat', 'repeat', 'Run many times on real, parallel threads'),
    ];
    const recorded = this.results.of(target);
    const tests = recorded.map(({ result }) => result);
    const verdict = worstVerdict(tests);
    const worst = tests.find((test) => test.verdict === verdict);
    if (!worst) return lenses;

    const outcome = recorded.some(({ outdated }) => outdated)
      ? withIcon('history', `${groupSummary(tests)}, before an edit`)
      : withIcon(ICONS[verdict], groupSummary(tests));
    lenses.push(lens(outcome, 'show', explanation(worst)), lens('Show', 'show', 'Show the result'));
    if (recorded.some(({ replay }) => replay)) {
      lenses.push(lens('Replay', 'replay', 'Run the failing interleaving again'));
      if (hasJavaDebugger()) lenses.push(lens('Debug Replay', 'debug', 'Replay with the Java debugger attached'));
    }
    return lenses;
  }
}

/** A plain space after an icon is not drawn. */
function withIcon(icon: string, text: string): string {
  return `$(${icon})\u00a0${text}`;
}

/** Lenses stand above the annotations. An inherited test has no line here, and runs with its class. */
function sitesIn(testClass: TestClass): Site[] {
  const { binaryName, methods, nested } = testClass;
  const members = [
    ...methods
      .filter(({ inheritedFrom }) => !inheritedFrom)
      .map(({ name, range, usesThreads }) => ({ id: `${binaryName}#${name}`, range: startOf(range), usesThreads })),
    ...nested.flatMap(sitesIn),
  ];
  const tests = testsBelow(testClass);
  if (tests.length === 0) return members;
  const usesThreads = tests.some((test) => test.usesThreads);
  return [{ id: binaryName, range: startOf(testClass.range), usesThreads }, ...members];
}

function testsBelow({ methods, nested }: TestClass): TestClass['methods'] {
  return [...methods.filter(({ framework }) => framework !== 'main'), ...nested.flatMap(testsBelow)];
}

function startOf({ start }: LspRange): LspRange {
  return { start, end: start };
}
