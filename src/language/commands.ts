import * as vscode from 'vscode';
import { counted } from '../../media/explain/numbers';
import { UserError } from '../../server/errors';
import { LINT_WORKSPACE_REQUEST, OPEN_RULE_PAGE_COMMAND, type LintWorkspaceResult } from '../../server/lsp/messages';
import type { Commands } from '../commands';
import { notify } from '../notify';
import { openRulePage } from './rulePages';
import type { LanguageServer } from './server';

export function languageCommands(server: LanguageServer, extension: vscode.Uri): Commands {
  return {
    [OPEN_RULE_PAGE_COMMAND]: (rule?: string) => openRulePage(extension, rule),
    'interleave.lintWorkspace': () => lintWorkspace(server),
    'interleave.restartServer': () => server.restart(),
  };
}

async function lintWorkspace(server: LanguageServer): Promise<LintWorkspaceResult> {
  if (!vscode.workspace.workspaceFolders?.length) {
    throw new UserError('There is no workspace to lint.', 'Open a folder first.');
  }
  const result = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: 'Linting the workspace', cancellable: true },
    (_, token) =>
      new Promise<LintWorkspaceResult>((resolve, reject) => {
        token.onCancellationRequested(() => reject(new vscode.CancellationError()));
        server.request<LintWorkspaceResult>(LINT_WORKSPACE_REQUEST, {}, token).then(resolve, reject);
      }),
  );
  const { files, warnings, notes } = result;
  notify(
    'info',
    `Interleave found ${counted(warnings, 'warning')} and ${counted(notes, 'note')} in ${counted(files, 'Java file')}.`,
  );
  if (warnings + notes > 0) await vscode.commands.executeCommand('workbench.panel.markers.view.focus');
  return result;
}
