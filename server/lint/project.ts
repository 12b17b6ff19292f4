// Lint as the user has configured it. The command line and the language server both go through here.

import type { Span } from '../java/ast';
import { analyze, type JavaFile } from '../java/file';
import { SourceLimitError } from '../java/syntax/limits';
import type { Tokens } from '../java/syntax/tokens';
import type { Workspace } from '../java/workspace';
import type { Config } from './config';
import { lint } from './engine';
import { isGenerated } from './generated';
import { LineMap } from './lines';
import type { Location, ReportedFinding } from './report';
import type { Finding } from './rule';
import { suppressionsIn } from './suppression';

export interface LintedFile {
  java: JavaFile;
  lines: LineMap;
  isGenerated: boolean;
  /** In source order, with the configured severities, and without those that are off or suppressed. */
  findings: Finding[];
}

export function lintTokens(
  file: string,
  tokens: Tokens,
  workspace: Workspace,
  config: Config,
  onRuleError: (rule: string, error: unknown) => void,
): LintedFile {
  const java = analyze(file, tokens, workspace);
  const lines = new LineMap(tokens.text);
  if (isGenerated(java)) return { java, lines, isGenerated: true, findings: [] };
  // Every rule runs, so that turning one off does not wake a more general rule at the same place.
  const all = lint(java, { onError: onRuleError });
  const isSuppressed = all.length > 0 ? suppressionsIn(java, lines) : () => false;
  const findings = all.flatMap((finding) => {
    const severity = config.severities.get(finding.rule) ?? finding.severity;
    return severity === 'off' || isSuppressed(finding) ? [] : { ...finding, severity };
  });
  return { java, lines, isGenerated: false, findings };
}

/** The finding with lines and columns in place of offsets. */
export function locate(finding: Finding, { java, lines }: LintedFile, workspace: Workspace): ReportedFinding {
  const related = finding.related.flatMap((place) => {
    const text = place.path === java.path ? undefined : workspace.summary(place.path)?.tokens.text;
    const itsLines = place.path === java.path ? lines : text && new LineMap(text);
    return itsLines ? { ...locationOf(place.path, place, itsLines), message: place.message } : [];
  });
  const { rule, severity, message } = finding;
  return { ...locationOf(java.path, finding, lines), rule, severity, message, related };
}

export function locationOf(file: string, span: Span, lines: LineMap): Location {
  const end = lines.placeOf(span.end);
  return { file, ...lines.placeOf(span.start), endLine: end.line, endColumn: end.column };
}

/** Why a file was not linted, and what to do about it. */
export function whyNotLinted(error: unknown): string {
  if (error instanceof SourceLimitError) {
    return `Not linted, because ${error.message}. Split it, or add it to lint.exclude in interleave.json.`;
  }
  const cause = error instanceof Error ? error.message : String(error);
  const isFileError = error instanceof Error && 'syscall' in error;
  return isFileError
    ? `Not linted, because it cannot be read (${cause}).`
    : `Not linted, because of a fault in Interleave (${cause}). Please report it, with this file.`;
}
