// Silencing a finding from the source: by a comment, or by @SuppressWarnings.

import type { Annotation, Method, Span, TypeDecl, Variable } from '../java/ast';
import type { JavaFile } from '../java/file';
import { annotation, contains } from '../java/tree';
import type { LineMap } from './lines';
import type { Finding } from './rule';

export type Declaration = TypeDecl | Method | Variable;

const DIRECTIVE = /^\/[/*][\s*]*interleave-disable-(line|next-line|file)(?![\w-])(.*?)(?:--|\*\/|$)/m;

/** Gives the test for whether the source silences a finding. */
export function suppressionsIn(java: JavaFile, lines: LineMap): (finding: Finding) => boolean {
  const directives = java.text.includes('interleave-disable-') ? directivesIn(java, lines) : [];
  const annotated = java.text.includes('SuppressWarnings') ? declarationsIn(java).filter(suppressWarningsOf) : [];
  return (finding) => {
    const { line } = lines.placeOf(finding.start);
    const keys = [`interleave:${finding.rule}`, 'interleave', 'all'];
    return (
      directives.some(
        (directive) => (directive.line ?? line) === line && (directive.rules?.includes(finding.rule) ?? true),
      ) ||
      annotated.some(
        (declaration) =>
          (contains(extentOf(declaration), finding) || isSubjectOf(finding, declaration)) &&
          suppressWarningsOf(declaration)?.values.value?.some((key) => keys.includes(key)),
      )
    );
  };
}

/** Without `line` it covers the file, and without `rules` every rule. */
function directivesIn(java: JavaFile, lines: LineMap): { line?: number; rules?: string[] }[] {
  return java.comments.flatMap((comment) => {
    const match = DIRECTIVE.exec(java.source(comment));
    if (!match) return [];
    const rules = match[2]?.match(/[\w-]+/g) ?? undefined;
    if (match[1] === 'file') return { rules };
    if (match[1] === 'line') return { line: lines.placeOf(comment.start).line, rules };
    // Further comments, such as the reason or another directive, may stand between.
    let line = lines.placeOf(comment.end - 1).line + 1;
    while (/^\s*\/\//.test(lines.lineText(line))) line++;
    return { line, rules };
  });
}

export function declarationsIn(java: JavaFile): Declaration[] {
  return [...java.all('type'), ...java.all('method'), ...java.all('variable')];
}

export function suppressWarningsOf(declaration: Declaration): Annotation | undefined {
  return annotation(declaration, 'SuppressWarnings');
}

export function extentOf(declaration: Declaration): Span {
  return declaration.parent?.kind === 'declaration' ? declaration.parent : declaration;
}

function isSubjectOf({ field }: Finding, declaration: Declaration): boolean {
  const isField = declaration.kind === 'variable' && declaration.role === 'field';
  return isField && declaration.name === field?.name && declaration.owner.qualifiedName === field.owner;
}
