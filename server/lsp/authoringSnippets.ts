import path from 'node:path';
import {
  CompletionItemKind,
  InsertTextFormat,
  InsertTextMode,
  TextEdit,
  type CompletionList,
  type Position,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { disk } from '../authoring/disk';
import { targetOf } from '../authoring/project';
import { completeSnippets, pickSnippets, type FittedSnippet, type SnippetFile } from '../authoring/snippets';
import type { SnippetChoice } from './authoringMessages';

export function snippetCompletions(document: TextDocument, position: Position): CompletionList {
  const { start, snippets } = completeSnippets(snippetFile(document), document.offsetAt(position));
  const range = { start: document.positionAt(start), end: position };
  return {
    // Outside tests the snippets appear only once `il` is typed, so the editor must ask again.
    isIncomplete: snippets.length === 0 && position.character - range.start.character < 2,
    items: snippets.map((fitted) => ({
      label: fitted.template.prefix,
      labelDetails: { description: fitted.template.title },
      detail: fitted.template.title,
      documentation: fitted.template.whenToUse,
      kind: CompletionItemKind.Snippet,
      insertTextFormat: InsertTextFormat.Snippet,
      insertTextMode: InsertTextMode.adjustIndentation,
      textEdit: TextEdit.replace(range, fitted.snippet),
      additionalTextEdits: additionEdits(document, fitted),
    })),
  };
}

export function snippetChoices(document: TextDocument, position: Position): SnippetChoice[] {
  const { offset, snippets } = pickSnippets(snippetFile(document), document.offsetAt(position));
  return snippets.map((fitted) => ({
    prefix: fitted.template.prefix,
    title: fitted.template.title,
    group: fitted.group,
    whenToUse: fitted.template.whenToUse,
    snippet: fitted.snippet,
    position: document.positionAt(offset),
    importEdits: additionEdits(document, fitted),
  }));
}

function snippetFile(document: TextDocument): SnippetFile {
  const uri = URI.parse(document.uri);
  return {
    text: document.getText(),
    className: /([\p{L}_][\p{L}\p{N}_]*)\.java$/u.exec(uri.path)?.[1] ?? 'ConcurrencyTest',
    target: () =>
      uri.scheme === 'file'
        ? targetOf(uri.fsPath, path.dirname(uri.fsPath), disk)
        : { framework: 'jupiter', hasAwaitility: false },
  };
}

function additionEdits(document: TextDocument, { additions }: FittedSnippet): TextEdit[] {
  return additions.map(({ offset, text }) => TextEdit.insert(document.positionAt(offset), text));
}
