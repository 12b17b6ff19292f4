import {
  CodeActionKind,
  type CodeAction,
  type Connection,
  type Diagnostic,
  type ServerCapabilities,
  type TextDocuments,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { PROVABLE_RULES } from '../authoring/provableRules';
import {
  NEW_TEST_REQUEST,
  PROVE_IT_COMMAND,
  SNIPPETS_REQUEST,
  type NewTestParams,
  type NewTestResponse,
  type SnippetsParams,
} from './authoringMessages';
import { snippetChoices, snippetCompletions } from './authoringSnippets';
import { newTest, type Editing } from './authoringTests';

export const authoringCapabilities: ServerCapabilities = { completionProvider: { triggerCharacters: ['-'] } };

export function registerAuthoring(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  editing: Editing,
): void {
  connection.onRequest<NewTestResponse, never>(NEW_TEST_REQUEST, (params: NewTestParams) => newTest(params, editing));
  connection.onCompletion(({ textDocument, position }) => {
    const document = documents.get(textDocument.uri);
    return document ? snippetCompletions(document, position) : [];
  });
  connection.onRequest(SNIPPETS_REQUEST, ({ uri, position }: SnippetsParams) => {
    const document = documents.get(uri);
    return document ? snippetChoices(document, position) : [];
  });
}

export function proveItActions(uri: string, diagnostics: Diagnostic[]): CodeAction[] {
  const provable = diagnostics.filter(({ code }) => uri.startsWith('file:') && PROVABLE_RULES.has(String(code)));
  return provable.map((diagnostic) => {
    const title = `Prove it: write and explore a test for ${diagnostic.code}`;
    const params: NewTestParams = { uri, position: diagnostic.range.start, rule: String(diagnostic.code) };
    return {
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnostic],
      command: { title, command: PROVE_IT_COMMAND, arguments: [params] },
    };
  });
}
