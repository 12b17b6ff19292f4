import * as vscode from 'vscode';
import type { LspRange } from '../server/lsp/messages';

export function toRange({ start, end }: LspRange): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** A place that the runner or a compiler named. Both count lines and columns from 1. */
export function locationOf(place: { path?: string; line?: number; column?: number }): vscode.Location | undefined {
  if (!place.path) return undefined;
  const position = new vscode.Position(Math.max((place.line ?? 1) - 1, 0), Math.max((place.column ?? 1) - 1, 0));
  return new vscode.Location(vscode.Uri.file(place.path), position);
}
