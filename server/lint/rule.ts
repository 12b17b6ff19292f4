import type { Span, Variable } from '../java/ast';
import type { JavaFile } from '../java/file';

export type Severity = 'error' | 'warning' | 'info' | 'hint';

export interface Rule {
  id: string;
  severity: Severity;
  /** The defect, in one line. */
  summary: string;
  /**
   * More general rules, which stay silent where this one reports: on the same variable, or at an overlapping place.
   * That is how one defect gets one finding.
   */
  supersedes?: string[];
  check(java: JavaFile, report: (problem: Problem) => void): void;
}

/** What a rule reports. Any node serves as a span. */
export interface Problem {
  at: Span;
  message: string;
  /** In place of the rule's own, such as `error` where the code cannot be right. */
  severity?: Severity;
  /** The field or local that the defect is about. */
  variable?: Variable;
  /** Further code that belongs to this defect, where the rules that it supersedes stay silent too. */
  covers?: Span[];
  /** `path` is given for a place in another file. */
  related?: { at: Span; message: string; path?: string }[];
  /** An absent entry is a fix that would not be sound here. */
  fixes?: (Fix | undefined)[];
}

export interface Edit extends Span {
  text: string;
}

/** Edits to the finding's file. They do not overlap, and their offsets are those of the unedited text. */
export interface Fix {
  title: string;
  edits: Edit[];
}

export interface RelatedLocation extends Span {
  path: string;
  message: string;
}

/** Plain data: it keeps no tree alive. */
export interface Finding extends Span {
  rule: string;
  severity: Severity;
  message: string;
  related: RelatedLocation[];
  fixes: Fix[];
  /** The field that it is about, with its owner's qualified name. */
  field?: { owner: string; name: string };
}
