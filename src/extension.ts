import * as vscode from 'vscode';
import { PROVE_IT_COMMAND, type NewTestParams } from '../server/lsp/authoringMessages';
import { classToTest, writeTest } from './authoring/newTest';
import { insertSnippet } from './authoring/snippetPicker';
import { registerCommands } from './commands';
import { languageCommands } from './language/commands';
import { LanguageServer } from './language/server';
import { runCommands } from './run/commands';
import { Runner } from './run/runner';
import { Discovery, isJavaFile } from './tests/discovery';
import { Lenses } from './tests/lenses';
import { createProfiles } from './tests/profiles';
import { Results } from './tests/results';
import { TestTree } from './tests/tree';
import { exportCommands } from './timeline/exports';
import { TimelinePanel } from './timeline/panel';

/** What the extension's own tests need, as VS Code lets nobody else see a test controller. It is not an API. */
export interface TestAccess {
  server: LanguageServer;
  controller: vscode.TestController;
  profiles: ReturnType<typeof createProfiles>;
  panel: TimelinePanel;
}

let withProcesses: { dispose(): Promise<void> }[] = [];

export function activate(context: vscode.ExtensionContext): TestAccess | undefined {
  const log = vscode.window.createOutputChannel('Interleave', { log: true });
  const server = new LanguageServer(context, log);
  const controller = vscode.tests.createTestController('interleave', 'Interleave');
  const tree = new TestTree(controller);
  const discovery = new Discovery(server, tree, log);
  const results = new Results();
  const panel = new TimelinePanel(context, log);
  const runner = new Runner(tree, results, panel, log);
  const profiles = createProfiles(tree, discovery, runner, log);
  runner.profiles = profiles;
  withProcesses = [runner, server];

  const commands = {
    ...languageCommands(server, context.extensionUri),
    ...runCommands({ runner, tree, discovery, results, panel }),
    ...exportCommands(panel),
    [PROVE_IT_COMMAND]: (params: NewTestParams) => writeTest(server, params),
    'interleave.newTest': (file?: vscode.Uri) => writeTest(server, classToTest(file)),
    'interleave.insertSnippet': (prefix?: string) => insertSnippet(server, prefix),
    'interleave.showLog': () => log.show(true),
  };
  context.subscriptions.push(
    controller,
    discovery,
    results,
    panel,
    new Lenses(discovery, results),
    ...registerCommands(commands, log),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && isJavaFile(document) && results.outdate()) controller.invalidateTestResults();
    }),
  );
  return context.extensionMode === vscode.ExtensionMode.Test ? { server, controller, profiles, panel } : undefined;
}

export async function deactivate(): Promise<void> {
  await Promise.allSettled(withProcesses.map((part) => part.dispose()));
}
