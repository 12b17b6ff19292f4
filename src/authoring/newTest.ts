import path from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import {
  NEW_TEST_REQUEST,
  type NewTest,
  type NewTestParams,
  type NewTestResponse,
} from '../../server/lsp/authoringMessages';
import { activeJavaEditor } from '../commands';
import type { LanguageServer } from '../language/server';
import { toRange } from '../locations';
import { notify } from '../notify';

/** The class at the cursor, or else the main class of a file from a menu. */
export function classToTest(file?: vscode.Uri): NewTestParams {
  if (file && file.toString() !== vscode.window.activeTextEditor?.document.uri.toString()) {
    return { uri: file.toString() };
  }
  const { document, selection } = activeJavaEditor({ saved: true });
  return {
    uri: document.uri.toString(),
    position: { line: selection.active.line, character: selection.active.character },
  };
}

/** Writes the test that the server proposes, opens it, and explores it if it is ready to run. */
export async function writeTest(server: LanguageServer, params: NewTestParams): Promise<unknown> {
  const response = await server.request<NewTestResponse>(NEW_TEST_REQUEST, params);
  if ('error' in response) throw new UserError(response.error.message, response.error.remedy);
  const { test } = response;
  const uri = vscode.Uri.parse(test.uri);
  if (!test.exists) await createFile(uri, test);
  const selection = test.blank && toRange({ start: test.blank, end: test.blank });
  await vscode.window.showTextDocument(uri, { preview: false, selection });

  if (!test.blank) return vscode.commands.executeCommand('interleave.explore', uri);
  notify(
    'info',
    `${path.basename(uri.fsPath)} needs a value that only you know. Fill the marked place, then explore it.`,
  );
  return undefined;
}

/** As an edit, which refuses to overwrite and can be undone. */
async function createFile(uri: vscode.Uri, { text }: NewTest): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.createFile(uri, { overwrite: false, contents: Buffer.from(text) });
  if (!(await vscode.workspace.applyEdit(edit))) {
    throw new UserError(`${uri.fsPath} could not be created.`, 'Check that its folder can be written to.');
  }
}
