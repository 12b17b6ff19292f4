// Silencing a finding from the source: by a comment, or by @SuppressWarnings.

import type { Annotation, Method, Span, TypeDecl, Variable } from '../java/ast';
import type { JavaFile } from '../java/file';
import { annotation, contains } from '../java/tree';
import { indentAt, insert, lineEnd, replace } from './edits';
import type { LineMap } from './lines';
import type { Finding, Fix } from './rule';

type Declaration = TypeDecl | Method | Variable;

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

function declarationsIn(java: JavaFile): Declaration[] {
  return [...java.all('type'), ...java.all('method'), ...java.all('variable')];
}

function suppressWarningsOf(declaration: Declaration): Annotation | undefined {
  return annotation(declaration, 'SuppressWarnings');
}

function extentOf(declaration: Declaration): Span {
  return declaration.parent?.kind === 'declaration' ? declaration.parent : declaration;
}

function isSubjectOf({ facts: { field } }: Finding, declaration: Declaration): boolean {
  const isField = declaration.kind === 'variable' && declaration.role === 'field';
  return isField && declaration.name === field?.name && declaration.owner.qualifiedName === field.owner;
}

/** The ways to silence a finding, the narrowest first. */
export function suppressionFixes(java: JavaFile, lines: LineMap, finding: Finding): Fix[] {
  const forFile = {
    title: `Suppress ${finding.rule} in this file`,
    edits: [insert(endOfHeader(java), `// interleave-disable-file ${finding.rule}${lineEnd(java)}`)],
  };
  return [lineComment(java, lines, finding), memberAnnotation(java, lines, finding), forFile].filter((fix) => !!fix);
}

/** Below the licence, which tools expect to come first. */
function endOfHeader({ unit }: JavaFile): number {
  return unit.packageSpan?.start ?? unit.imports[0]?.start ?? 0;
}

function lineComment(java: JavaFile, lines: LineMap, finding: Finding): Fix | undefined {
  const start = lines.startOf(lines.placeOf(finding.start).line);
  const startsInText = [...java.comments, ...java.all('literal')].some(
    (span) => span.start < start && start < span.end,
  );
  if (startsInText) return undefined;
  const comment = `${indentAt(java, finding.start)}// interleave-disable-next-line ${finding.rule}${lineEnd(java)}`;
  return { title: `Suppress ${finding.rule} on this line`, edits: [insert(start, comment)] };
}

function memberAnnotation(java: JavaFile, lines: LineMap, finding: Finding): Fix | undefined {
  const member = declarationsIn(java)
    .filter((declaration) => contains(extentOf(declaration), finding) && takesAnnotation(declaration))
    .sort((a, b) => extentOf(b).start - extentOf(a).start)[0];
  if (!member) return undefined;
  const title = `Suppress ${finding.rule} for ${member.name} with @SuppressWarnings`;
  const key = `"interleave:${finding.rule}"`;
  const present = suppressWarningsOf(member);
  if (present) {
    const keys = /\(\s*(?:value\s*=\s*)?\{?([^]*?)[\s,]*\}?\s*\)$/.exec(java.source(present))?.[1];
    return { title, edits: [replace(present, `@SuppressWarnings({${keys ? `${keys}, ` : ''}${key}})`)] };
  }
  const { start } = extentOf(member);
  const indent = indentAt(java, start);
  const startsLine = lines.placeOf(start).column === indent.length + 1;
  return { title, edits: [insert(start, `@SuppressWarnings(${key})${startsLine ? lineEnd(java) + indent : ' '}`)] };
}

function takesAnnotation(declaration: Declaration): boolean {
  if (declaration.kind === 'variable') return declaration.role === 'field';
  return declaration.form !== 'anonymous' && declaration.form !== 'initializer';
}
