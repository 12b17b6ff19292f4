import {
  CodeActionKind,
  type CodeAction,
  type CodeActionParams,
  type Diagnostic,
  type Position,
  type Range,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { suppressionFixes } from '../lint/fixes/suppress';
import type { Fix } from '../lint/rule';
import { rangeOf } from './convert';
import type { Checked } from './diagnostics';
import { OPEN_RULE_PAGE_COMMAND } from './messages';

/** For the findings that touch the range: their fixes, then `proofs`, then the ways to read about or silence them. */
export function codeActions(
  { range, context }: CodeActionParams,
  { linted, diagnostics }: Checked,
  asEdit: (edits: TextEdit[]) => WorkspaceEdit,
  proofs: (diagnostics: Diagnostic[]) => CodeAction[],
): CodeAction[] {
  if (!linted) return [];
  const here = linted.findings.flatMap((finding, index) => {
    const diagnostic = diagnostics[index];
    return diagnostic && touches(diagnostic.range, range) ? { finding, diagnostic } : [];
  });
  const action = (diagnostic: Diagnostic, { title, edits }: Fix): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    edit: asEdit(edits.map((edit) => ({ range: rangeOf(edit, linted.lines), newText: edit.text }))),
  });
  // None is `isPreferred`: a fix to concurrent code changes behaviour, so Auto Fix must not pick one.
  const actions = [
    ...here.flatMap(({ finding, diagnostic }) => finding.fixes.map((fix) => action(diagnostic, fix))),
    ...proofs(here.map(({ diagnostic }) => diagnostic)),
    ...here.flatMap(({ finding, diagnostic }) => [
      explain(finding.rule, diagnostic),
      ...suppressionFixes(linted.java, linted.lines, finding).map((fix) => action(diagnostic, fix)),
    ]),
  ];
  const isWanted = ({ kind = '' }: CodeAction) =>
    context.only?.some((only) => only === '' || `${kind}.`.startsWith(`${only}.`)) ?? true;
  const keyOf = ({ title, edit, command }: CodeAction) => JSON.stringify([title, edit, command]);
  return [...new Map(actions.filter(isWanted).map((one) => [keyOf(one), one])).values()];
}

function explain(rule: string, diagnostic: Diagnostic): CodeAction {
  const title = `Explain ${rule}`;
  const command = { title, command: OPEN_RULE_PAGE_COMMAND, arguments: [rule] };
  return { title, kind: CodeActionKind.QuickFix, diagnostics: [diagnostic], command };
}

function touches(a: Range, b: Range): boolean {
  const isBefore = (p: Position, q: Position) => (p.line - q.line || p.character - q.character) < 0;
  return !isBefore(a.end, b.start) && !isBefore(b.end, a.start);
}
