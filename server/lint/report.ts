// What a lint of files on disk gives: the shape of the command line's JSON.

import type { Severity } from './rule';

/** Lines and columns count from 1, and the end is exclusive. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface ReportedFinding extends Location {
  rule: string;
  severity: Severity;
  message: string;
  related: (Location & { message: string })[];
}

/** Says that a file was not linted, or not by every rule, and why. */
export interface Notice {
  file: string;
  message: string;
}

export interface LintReport {
  /** How many files were linted. */
  files: number;
  findings: ReportedFinding[];
  notices: Notice[];
}

export function isLoud(severity: Severity): boolean {
  return severity === 'error' || severity === 'warning';
}
