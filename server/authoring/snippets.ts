// Fits each template to the file and the place that it is asked for.
import { SNIPPET_GROUPS } from '../../snippets';
import type { Template } from '../../snippets/template';
import { freeName, indent, maskLiterals, reindent } from './fit/codeText';
import { DIALECTS, frameworkOfSource } from './fit/frameworks';
import { addImports, importBlock } from './fit/imports';
import { fitMembers, type Target } from './fit/members';
import { blocksAround, outlineOf, type Outline } from './fit/outline';
import { defaultsOf, toSnippetSyntax } from './fit/tabStops';

export interface Insertion {
  offset: number;
  text: string;
}

export interface FittedSnippet {
  template: Template;
  group: string;
  /** In snippet syntax, indented by tabs relative to the line that it starts on. */
  snippet: string;
  /** Imports, and helpers that cannot stand beside the snippet. All lie before it. */
  additions: Insertion[];
}

export interface SnippetFile {
  text: string;
  /** Names the class, when the file has none yet. */
  className: string;
  /** Called only when there is a snippet to fit, since it reads the build files. */
  target(): Target;
}

interface Place {
  offset: number;
  /** Line breaks that part the snippet from the code before it. */
  lead: string;
}

/** The snippets that can replace the word before the cursor, which begins at `start`. */
export function completeSnippets(file: SnippetFile, cursor: number): { start: number; snippets: FittedSnippet[] } {
  let start = cursor;
  while (/[\w-]/.test(file.text.charAt(start - 1))) start--;
  const isTest = /Test|IT$/.test(file.className) || frameworkOfSource(file.text) !== undefined;
  // Outside tests, `int` should not bring up `il-interrupt`.
  if (!isTest && !file.text.slice(start, cursor).startsWith('il')) return { start, snippets: [] };
  const outline = outlineOf(file.text);
  const fits = canStartMember(file.text, outline, start);
  return { start, snippets: fits ? fitAll(file, outline, { offset: start, lead: '' }) : [] };
}

/** The snippets for a picker. They go at the cursor, or at the nearest place where a member can stand. */
export function pickSnippets(file: SnippetFile, cursor: number): { offset: number; snippets: FittedSnippet[] } {
  const outline = outlineOf(file.text);
  const place = nearestPlace(file.text, outline, cursor);
  return { offset: place.offset, snippets: fitAll(file, outline, place) };
}

function canStartMember(text: string, outline: Outline, offset: number): boolean {
  const block = blocksAround(outline, offset).at(-1);
  const headerEnd = Math.max(outline.packageEnd, outline.importLines.at(-1)?.end ?? 0);
  const isInPlace = block ? block.kind !== 'code' : outline.blocks.length === 0 && offset >= headerEnd;
  // A character typed here survives masking unless it lands in a comment or a literal.
  const before = maskLiterals(`${text.slice(0, offset)}x`);
  return isInPlace && /^[{};]?x$/.test(before.slice(0, -1).trimEnd().slice(-1) + before.slice(-1));
}

function nearestPlace(text: string, outline: Outline, cursor: number): Place {
  const lineStart = startOfLine(text, cursor);
  const isOnBlankLine = /^[ \t]*(?:[\r\n]|$)/.test(text.slice(lineStart));
  if (isOnBlankLine && canStartMember(text, outline, cursor)) return { offset: cursor, lead: '' };
  const around = blocksAround(outline, cursor);
  const type = around.findLast((block) => block.kind !== 'code') ?? outline.blocks[0];
  if (!type) return { offset: text.length, lead: text.trim() ? '\n\n' : '' };
  const member = around.find((block) => block.parent === type);
  const isMethod = member !== undefined && !/^\s*[;,.)]/.test(outline.code.slice(member.close + 1));
  const offset = isMethod ? Math.min(member.close + 1, text.length) : text.slice(0, type.close).trimEnd().length;
  return { offset, lead: '\n\n' };
}

function fitAll(file: SnippetFile, outline: Outline, place: Place): FittedSnippet[] {
  const project = file.target();
  const target = { ...project, framework: frameworkOfSource(file.text) ?? project.framework };
  const { javaLevel = Infinity, hasAwaitility } = target;
  const isOffered = (template: Template) =>
    (template.minimumJava ?? 8) <= Math.max(javaLevel, 8) &&
    (!template.needsAwaitility || hasAwaitility || outline.code.includes('org.awaitility.'));
  return Object.entries(SNIPPET_GROUPS).flatMap(([group, templates]) =>
    templates
      .filter(isOffered)
      .map((template) => ({ template, group, ...fit(template, file, target, outline, place) })),
  );
}

function fit(template: Template, file: SnippetFile, target: Target, outline: Outline, place: Place) {
  const { framework } = target;
  const { tests, helpers } = fitMembers(template.variants?.[framework] ?? template.body, target, outline.declared);
  const spelledTests = addImports(tests, framework, outline);
  const spelledHelpers = addImports(helpers, framework, outline);
  const imports = [...new Set([...spelledTests.imports, ...spelledHelpers.imports])].sort();
  const members = [spelledTests.code, spelledHelpers.code].filter(Boolean).join('\n\n');
  const test = freeName(defaultsOf(tests).test ?? '', (name) => outline.declared.has(name));
  const toSnippet = (code: string) => place.lead + toSnippetSyntax(reindent(code, '\t'), { test });

  const around = blocksAround(outline, place.offset);
  if (around.length === 0) {
    const modifier = DIALECTS[framework].needsPublic ? 'public ' : '';
    const type = `${modifier}class ${file.className} {\n\n${indent(members, '    ')}\n}`;
    return { snippet: toSnippet([importBlock(imports), type].filter(Boolean).join('\n\n')), additions: [] };
  }

  const additions = importInsertions(outline, imports);
  // Before Java 16 an inner class, such as a @Nested test, can have no static members.
  const inner = helpers ? around.find((block) => block.kind === 'inner-class') : undefined;
  if (inner) {
    const margin = marginAt(file.text, inner.open);
    const unit = margin.startsWith('\t') ? '\t' : ' '.repeat(Math.round(margin.length / around.indexOf(inner)) || 4);
    const offset = inner.start + file.text.slice(inner.start).search(/\S/);
    additions.push({ offset, text: `${indent(reindent(spelledHelpers.code, unit), margin).trimStart()}\n\n${margin}` });
  }
  const code = inner ? spelledTests.code : members;
  const isLineIndented = marginAt(file.text, place.offset) !== '';
  const eol = /\r\n?|\n/.exec(file.text)?.[0] ?? '\n';
  return {
    snippet: toSnippet(isLineIndented ? code : indent(code, '    '.repeat(around.length))),
    additions: additions.map(({ offset, text }) => ({ offset, text: text.replaceAll('\n', eol) })),
  };
}

/** Puts each import in its alphabetical place among those of its kind, static or not. */
function importInsertions(outline: Outline, imports: string[]): Insertion[] {
  const { importLines, packageEnd } = outline;
  if (imports.length === 0) return [];
  const [first, last] = [importLines[0], importLines.at(-1)];
  if (!first || !last) {
    return [{ offset: packageEnd, text: packageEnd ? `\n\n${importBlock(imports)}` : `${importBlock(imports)}\n\n` }];
  }
  const texts = new Map<number, string>();
  const add = (offset: number, text: string) => texts.set(offset, (texts.get(offset) ?? '') + text);
  for (const isStatic of [true, false]) {
    const isOfKind = (entry: string) => entry.startsWith('static ') === isStatic;
    const peers = importLines.filter((line) => isOfKind(line.entry));
    const entries = imports.filter(isOfKind);
    const lastPeer = peers.at(-1);
    if (lastPeer) {
      for (const entry of entries) {
        const next = peers.find((line) => line.entry > entry);
        if (next) add(next.start, `import ${entry};\n`);
        else add(lastPeer.end, `\nimport ${entry};`);
      }
    } else if (entries.length > 0) {
      if (isStatic) add(first.start, `${importBlock(entries)}\n\n`);
      else add(last.end, `\n\n${importBlock(entries)}`);
    }
  }
  return [...texts].map(([offset, text]) => ({ offset, text }));
}

function startOfLine(text: string, offset: number): number {
  const before = text.slice(0, offset);
  return Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
}

function marginAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(startOfLine(text, offset), offset))?.[0] ?? '';
}
