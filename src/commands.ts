import * as vscode from 'vscode';
import { UserError } from '../server/errors';
import { showError } from './notify';

/** Handlers by command id. */
export type Commands = Record<string, (argument: never) => unknown>;

/** A handler may throw: the user is then told the cause and the remedy. */
export function registerCommands(commands: Commands, log: vscode.LogOutputChannel): vscode.Disposable[] {
  return Object.entries(commands).map(([id, handler]) =>
    vscode.commands.registerCommand(id, async (argument: never) => {
      try {
        return await handler(argument);
      } catch (error) {
        if (!(error instanceof vscode.CancellationError)) showError(error, log);
        return undefined;
      }
    }),
  );
}

/** While the timeline has the focus, this is the Java editor beside it. */
export function activeJavaEditor({ saved }: { saved: boolean }): vscode.TextEditor {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor = (activeTextEditor ? [activeTextEditor] : visibleTextEditors).find(
    ({ document }) => document.languageId === 'java',
  );
  if (!editor) throw new UserError('This command works on a Java file.', 'Open one, and try again.');
  if (saved && editor.document.uri.scheme !== 'file') {
    throw new UserError('This Java file is not on disk.', 'Save it, and try again.');
  }
  return editor;
}
