import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import { SNIPPETS_REQUEST, type SnippetChoice, type SnippetsParams } from '../../server/lsp/authoringMessages';
import { activeJavaEditor } from '../commands';
import type { LanguageServer } from '../language/server';
import { toRange } from '../locations';

/** `prefix` skips the picker, for a key binding. */
export async function insertSnippet(server: LanguageServer, prefix?: string): Promise<void> {
  const editor = activeJavaEditor({ saved: false });
  const ask = () => {
    const { line, character } = editor.selection.active;
    const params: SnippetsParams = { uri: editor.document.uri.toString(), position: { line, character } };
    return server.request<SnippetChoice[]>(SNIPPETS_REQUEST, params);
  };
  const chosen = prefix ?? (await pick(await ask()));
  if (!chosen) return;
  // Asked anew, as the positions are wrong if the file changed while the picker was open.
  const choice = (await ask()).find((each) => each.prefix === chosen);
  if (!choice) throw new UserError(`No snippet "${chosen}" fits this file.`, 'Pick one from the list.');

  const position = new vscode.Position(choice.position.line, choice.position.character);
  await editor.insertSnippet(new vscode.SnippetString(choice.snippet), position, {
    undoStopBefore: true,
    undoStopAfter: choice.importEdits.length === 0,
  });
  if (choice.importEdits.length === 0) return;
  await editor.edit(
    (edit) => choice.importEdits.forEach(({ range, newText }) => edit.replace(toRange(range), newText)),
    {
      undoStopBefore: false,
      undoStopAfter: true,
    },
  );
}

async function pick(choices: SnippetChoice[]): Promise<string | undefined> {
  if (choices.length === 0) {
    throw new UserError('No snippet can go here.', 'Put the cursor in a class, and try again.');
  }
  const items = choices.flatMap(({ group, title, prefix, whenToUse }, index): vscode.QuickPickItem[] => [
    ...(group === choices[index - 1]?.group ? [] : [{ label: group, kind: vscode.QuickPickItemKind.Separator }]),
    { label: title, description: prefix, detail: whenToUse },
  ]);
  const options = { placeHolder: 'What should the test check?', matchOnDescription: true, matchOnDetail: true };
  return (await vscode.window.showQuickPick(items, options))?.description;
}
