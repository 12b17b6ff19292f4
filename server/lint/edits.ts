// Building blocks for quick fixes. They follow the file's own indentation and line ends.
import type { Method, Span, TypeDecl, Variable } from '../java/ast';
import type { JavaFile } from '../java/file';
import type { Edit } from './rule';

export function replace({ start, end }: Span, text: string): Edit {
  return { start, end, text };
}

export function insert(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

/** Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits.toSorted((one, other) => one.start - other.start || one.end - other.end)) {
    if (edit.start < position) throw new Error(`Edits overlap at offset ${edit.start}.`);
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

export function lineEnd(java: JavaFile): string {
  return /\r\n?|\n/.exec(java.text)?.[0] ?? '\n';
}

function lineStart({ text }: JavaFile, offset: number): number {
  let start = offset;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

/** The indentation of the line that holds the offset. */
export function indentAt(java: JavaFile, offset: number): string {
  return /^[ \t]*/.exec(java.text.slice(lineStart(java, offset), offset))?.[0] ?? '';
}

export function startsLine(java: JavaFile, offset: number): boolean {
  return lineStart(java, offset) + indentAt(java, offset).length === offset;
}

/** One level of indentation, as the file's first indented member has it. */
export function indentUnit(java: JavaFile): string {
  for (const type of java.unit.types) {
    const members = [...type.methods, ...type.fields.flatMap(({ parent }) => parent ?? [])];
    const indent = members
      .map(({ start }) => indentAt(java, start))
      .find((each) => each.length > indentAt(java, type.start).length);
    if (indent) return indent.slice(indentAt(java, type.start).length);
  }
  return '    ';
}

/** Joins lines for a place with that indentation. The first gets none, and a leading tab stands for one more level. */
export function layOut(java: JavaFile, indent: string, lines: string[]): string {
  const unit = indentUnit(java);
  return lines
    .map(
      (line, index) =>
        (index === 0 || line === '' ? '' : indent) + line.replace(/^\t+/, (tabs) => unit.repeat(tabs.length)),
    )
    .join(lineEnd(java));
}

/** Imports those of the types that are not yet visible, each in its alphabetical place. */
export function addImports(java: JavaFile, ...qualifiedNames: string[]): Edit[] {
  const { imports, packageName, packageSpan } = java.unit;
  const eol = lineEnd(java);
  const written = imports.filter(({ isStatic, start, end }) => !isStatic && end > start);
  const missing = [...new Set(qualifiedNames)].sort().filter((name) => {
    const container = name.slice(0, name.lastIndexOf('.'));
    const isImported = written.some((each) => each.name === (each.isWildcard ? container : name));
    return !isImported && container !== packageName && container !== 'java.lang';
  });
  if (missing.length === 0) return [];
  const last = written.at(-1) ?? imports.findLast(({ start, end }) => end > start);
  if (!last) {
    const lines = missing.map((name) => `import ${name};`).join(eol);
    const top = java.text.startsWith('\uFEFF') ? 1 : 0;
    return [packageSpan ? insert(packageSpan.end, eol + eol + lines) : insert(top, lines + eol + eol)];
  }
  return missing.map((name) => {
    const next = written.find((each) => each.name > name);
    return next ? insert(next.start, `import ${name};${eol}`) : insert(last.end, `${eol}import ${name};`);
  });
}

/** How to write a type in this file: its simple name with any import, or in full where that name means another type. */
export function useType(java: JavaFile, qualifiedName: string): { name: string; imports: Edit[] } {
  const name = qualifiedName.slice(qualifiedName.lastIndexOf('.') + 1);
  const other = java.unit.imports.some((each) => each.name.endsWith(`.${name}`) && each.name !== qualifiedName);
  const resolved = java.types.resolveName(name, undefined)?.name ?? qualifiedName;
  const isTaken = other || resolved !== qualifiedName || java.all('type').some((type) => type.name === name);
  return isTaken ? { name: qualifiedName, imports: [] } : { name, imports: addImports(java, qualifiedName) };
}

const MODIFIER_ORDER =
  'public protected private abstract default static final transient volatile synchronized native'.split(' ');

/** The text before a declaration's type, with annotations and comments blanked out. */
function modifierText(java: JavaFile, declared: Method | Variable): { start: number; text: string } {
  const start =
    declared.kind === 'variable' && declared.parent?.kind === 'declaration' ? declared.parent.start : declared.start;
  const type = declared.kind === 'variable' ? declared.type : declared.returnType;
  let text = java.text.slice(start, (type ?? declared.nameSpan).start);
  for (const each of declared.annotations) {
    text = text.slice(0, each.start - start) + ' '.repeat(each.end - each.start) + text.slice(each.end - start);
  }
  return { start, text: text.replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => ' '.repeat(comment.length)) };
}

/** Adds a keyword in its customary place. For a field, it applies to every variable of the declaration. */
export function addModifier(java: JavaFile, declared: Method | Variable, modifier: string): Edit {
  const { start, text } = modifierText(java, declared);
  const rank = MODIFIER_ORDER.indexOf(modifier);
  const later = [...text.matchAll(/\w+|</g)].find(({ 0: word }) => word === '<' || MODIFIER_ORDER.indexOf(word) > rank);
  return insert(start + (later?.index ?? text.length), `${modifier} `);
}

/** Replaces a keyword by another, or removes it. Gives no edit if it is not written. */
export function changeModifier(java: JavaFile, declared: Method | Variable, modifier: string, to = ''): Edit[] {
  const { start, text } = modifierText(java, declared);
  const index = text.search(new RegExp(`\\b${modifier}\\b`));
  if (index < 0) return [];
  const end = start + index + modifier.length;
  return [replace({ start: start + index, end: !to && java.text[end] === ' ' ? end + 1 : end }, to)];
}

/**
 * Puts the statements from `first` to `last` one level deeper, between `opening` and the `closing` lines (laid out
 * as by `layOut`). Comments stay, and so does the inside of a text block.
 */
export function wrapStatements(
  java: JavaFile,
  first: Span,
  last: Span,
  opening: string,
  closing: string[] = ['}'],
): Edit[] {
  if (!startsLine(java, first.start)) {
    return [insert(first.start, `${opening} `), insert(last.end, ` ${closing.map((line) => line.trim()).join(' ')}`)];
  }
  const [indent, unit, eol] = [indentAt(java, first.start), indentUnit(java), lineEnd(java)];
  const end = last.end + (/^[ \t]*\/\/[^\r\n]*/.exec(java.text.slice(last.end, last.end + 500))?.[0].length ?? 0);
  const textBlocks = java.all('literal').filter(({ text }) => text.startsWith('"""'));
  const deeper = [...java.text.slice(first.start, end).matchAll(/(?:\r\n?|\n)(?=[^\r\n])/g)]
    .map((match) => first.start + match.index + match[0].length)
    .filter((offset) => !textBlocks.some((block) => block.start < offset && offset < block.end))
    .map((offset) => insert(offset, unit));
  return [
    insert(first.start, opening + eol + indent + unit),
    ...deeper,
    insert(end, eol + indent + layOut(java, indent, closing)),
  ];
}

/** Removes the span, and its line too if nothing else is on it. */
export function remove(java: JavaFile, span: Span): Edit {
  const rest = /^[ \t]*(\r\n?|\n)?/.exec(java.text.slice(span.end, span.end + 200));
  const start = rest?.[1] && startsLine(java, span.start) ? lineStart(java, span.start) : span.start;
  const end = span.end + (rest?.[1] && start === span.start && !startsLine(java, start) ? 0 : (rest?.[0].length ?? 0));
  return { start, end, text: '' };
}

/** Adds a member at the end of a type, laid out as by `layOut`. */
export function addMember(java: JavaFile, type: TypeDecl, lines: string[]): Edit {
  const brace = type.bodySpan.end - 1;
  if (!startsLine(java, brace)) return insert(brace, `${lines.map((line) => line.trim()).join(' ')} `);
  const [indent, eol] = [indentAt(java, brace) + indentUnit(java), lineEnd(java)];
  return insert(lineStart(java, brace), eol + indent + layOut(java, indent, lines) + eol);
}

/** Whether replacing the span would lose a comment. */
export function hasComment(java: JavaFile, span: Span): boolean {
  return java.comments.some(({ start, end }) => span.start <= start && end <= span.end);
}

/** Whether a keyword added to the field's declaration would apply to it alone. */
export function isDeclaredAlone(java: JavaFile, field: Variable): boolean {
  return (
    java.declares(field) && !field.origin && field.parent?.kind === 'declaration' && field.parent.variables.length === 1
  );
}
