// Between our paths and offsets, and the protocol's URIs and positions.

import path from 'node:path';
import { DiagnosticSeverity, type Diagnostic, type Range } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { Span } from '../java/ast';
import type { LineMap } from '../lint/lines';
import { rulePagePath } from '../lint/pages';
import { locationOf } from '../lint/project';
import type { Location, ReportedFinding } from '../lint/report';
import { DIAGNOSTIC_SOURCE } from './messages';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/** A document that is not on disk goes by its URI. Clients spell one file's URI in many ways, so paths are the keys. */
export function fileOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : uri;
}

export function isOnDisk(file: string): boolean {
  return path.isAbsolute(file);
}

export function uriOf(file: string): string {
  return isOnDisk(file) ? URI.file(file).toString() : file;
}

export function rangeOf(span: Span, lines: LineMap): Range {
  return rangeAt(locationOf('', span, lines));
}

function rangeAt({ line, column, endLine, endColumn }: Location): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

export function diagnosticOf(finding: ReportedFinding): Diagnostic {
  return {
    range: rangeAt(finding),
    severity: SEVERITIES[finding.severity],
    source: DIAGNOSTIC_SOURCE,
    code: finding.rule,
    codeDescription: { href: uriOf(rulePagePath(finding.rule)) },
    message: finding.message,
    relatedInformation: finding.related.map((place) => ({
      location: { uri: uriOf(place.file), range: rangeAt(place) },
      message: place.message,
    })),
  };
}

/** A remark on a whole file, or on a place in it. */
export function noticeOf(message: string, severity: DiagnosticSeverity, line = 1, column = 1): Diagnostic {
  const range = rangeAt({ file: '', line, column, endLine: line, endColumn: column + 1 });
  return { range, severity, source: DIAGNOSTIC_SOURCE, message };
}
