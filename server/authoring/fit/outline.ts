import { maskLiterals } from './codeText';
import type { NameScope } from './imports';

/** What a snippet needs to know of the file around it. */
export interface Outline extends NameScope {
  code: string;
  importLines: { entry: string; start: number; end: number }[];
  /** Just past the package declaration, or 0. */
  packageEnd: number;
  /** In the order that they open. */
  blocks: Block[];
}

export interface Block {
  /** Where its declaration starts, leading comments included. */
  start: number;
  open: number;
  /** The offset of `}`, or the end of the file. */
  close: number;
  kind: 'static-type' | 'inner-class' | 'code';
  parent?: Block;
}

const TYPE_HEADER = /(?<![\w.$])(class|interface|enum|record)\s+([\p{L}_$][\p{L}\p{N}_$]*)/gu;
const METHOD_HEADER = /[\w>\]]\s+([\w$]+)\s*\([^;{}]*\)\s*(?:throws[\w\s.,]+)?$/;

export function outlineOf(text: string): Outline {
  const code = maskLiterals(text);
  const importLines = [...code.matchAll(/\bimport\s+(static\s+)?([^;\s]+)\s*;/g)].map((match) => ({
    entry: (match[1] ? 'static ' : '') + match[2],
    start: match.index,
    end: match.index + match[0].length,
  }));
  const packageLine = /\bpackage\s[^;]*;/.exec(code);
  const declared = new Set<string>();
  const blocks: Block[] = [];
  let current: Block | undefined;
  let start = 0;
  let parentheses = 0;
  for (const { 0: mark, index } of code.matchAll(/[{};()]/g)) {
    if (mark === '(' || mark === ')') {
      // Braces within an annotation's arguments do not end the declaration that it is on.
      if (current?.kind !== 'code') parentheses = Math.max(0, parentheses + (mark === '(' ? 1 : -1));
      continue;
    }
    if (parentheses > 0) continue;
    if (mark === '{') {
      const header = code.slice(start, index);
      const type = [...header.matchAll(TYPE_HEADER)].at(-1);
      const isLocal = current?.kind === 'code';
      const name = isLocal ? undefined : (type?.[2] ?? METHOD_HEADER.exec(header)?.[1]);
      if (name) declared.add(name);
      const isInner = current !== undefined && type?.[1] === 'class' && !/\bstatic\b/.test(header);
      const kind = !type || isLocal ? 'code' : isInner ? 'inner-class' : 'static-type';
      current = { start, open: index, close: code.length, kind, parent: current };
      blocks.push(current);
    } else if (mark === '}' && current) {
      current.close = index;
      current = current.parent;
    }
    start = index + 1;
  }
  return {
    code,
    importLines,
    imports: importLines.map((line) => line.entry),
    packageEnd: packageLine ? packageLine.index + packageLine[0].length : 0,
    declared,
    blocks,
  };
}

/** The blocks around an offset, outermost first. */
export function blocksAround(outline: Outline, offset: number): Block[] {
  return outline.blocks.filter((block) => block.open < offset && offset <= block.close);
}
