// The fixes that silence a finding.
import type { JavaFile } from '../../java/file';
import { contains } from '../../java/tree';
import { indentAt, insert, lineEnd, replace, startsLine } from '../edits';
import type { LineMap } from '../lines';
import type { Finding, Fix } from '../rule';
import { declarationsIn, extentOf, suppressWarningsOf, type Declaration } from '../suppression';

/** The ways to silence a finding, the narrowest first. */
export function suppressionFixes(java: JavaFile, lines: LineMap, finding: Finding): Fix[] {
  const forFile = {
    title: `Suppress ${finding.rule} in this file`,
    edits: [insert(endOfHeader(java), `// interleave-disable-file ${finding.rule}${lineEnd(java)}`)],
  };
  return [lineComment(java, lines, finding), memberAnnotation(java, finding), forFile].filter((fix) => !!fix);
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

function memberAnnotation(java: JavaFile, finding: Finding): Fix | undefined {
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
  return {
    title,
    edits: [insert(start, `@SuppressWarnings(${key})${startsLine(java, start) ? lineEnd(java) + indent : ' '}`)],
  };
}

function takesAnnotation(declaration: Declaration): boolean {
  if (declaration.kind === 'variable') return declaration.role === 'field';
  return declaration.form !== 'anonymous' && declaration.form !== 'initializer';
}
