import type { Connection, ServerCapabilities, TextDocuments } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { SNIPPETS_REQUEST, type SnippetsParams } from './authoringMessages';
import { snippetChoices, snippetCompletions } from './authoringSnippets';

export const authoringCapabilities: ServerCapabilities = { completionProvider: { triggerCharacters: ['-'] } };

export function registerAuthoring(connection: Connection, documents: TextDocuments<TextDocument>): void {
  connection.onCompletion(({ textDocument, position }) => {
    const document = documents.get(textDocument.uri);
    return document ? snippetCompletions(document, position) : [];
  });
  connection.onRequest(SNIPPETS_REQUEST, ({ uri, position }: SnippetsParams) => {
    const document = documents.get(uri);
    return document ? snippetChoices(document, position) : [];
  });
}
