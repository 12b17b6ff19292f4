// Makes the braces of half-typed code pair up, going by its indentation. The parser then never meets an odd one, so a
// mistake cannot reach beyond its own block, and a body can be skipped unread.
import type { Lexed } from './lexer';
import { CLOSE_BRACE, OPEN_BRACE, spellingOf } from './words';

interface Opening {
  token: number;
  /** The indentation of the brace's line, and of the line on which its statement starts. */
  lineIndent: number;
  indent: number;
  line: number;
  /** The first token of its own that is not indented further, before which it ends if it is never closed. */
  dedent?: number;
}

interface Repair {
  /** The tokens before each of which a closing brace is missing. */
  missing: number[];
  strays: Set<number>;
}

/** A closing brace that is added has no width. */
export function balanceBraces(text: string, lexed: Lexed): Lexed {
  let [depth, strays] = [0, 0];
  const { words } = lexed;
  for (let token = 0; token < words.length; token++) {
    if (words[token] === OPEN_BRACE) depth++;
    else if (words[token] === CLOSE_BRACE && depth > 0) depth--;
    else if (words[token] === CLOSE_BRACE) strays++;
  }
  return depth + strays === 0 ? lexed : repaired(lexed, findRepair(text, lexed, depth, strays));
}

/** Goes against the plain pairing no more often than it must: once for each brace that is unclosed or stray. */
function findRepair(text: string, { words, offsets }: Lexed, unclosed: number, strays: number): Repair {
  const repair: Repair = { missing: [], strays: new Set() };
  const open: Opening[] = [];
  const closeInnermost = (atLatest: number) => {
    const { dedent = atLatest } = open.pop() ?? {};
    repair.missing.push(dedent);
    const outer = open.at(-1);
    if (outer?.dedent !== undefined) outer.dedent = Math.max(outer.dedent, dedent);
  };
  let [line, lineIndent, indent] = [0, 0, 0];
  words.forEach((word, token) => {
    const newIndent = indentBetween(text, offsets[2 * token - 1] ?? 0, offsets[2 * token] ?? 0);
    if (newIndent !== undefined) [line, lineIndent] = [line + 1, newIndent];
    if (endsStatement(words[token - 1])) indent = lineIndent;
    const inner = open.at(-1);
    // A file that is not indented at all still has its members inside its class.
    if (inner && open.length > 1 && newIndent !== undefined && newIndent <= inner.indent) {
      if (!/^(case|default)$/.test(spellingOf(word))) inner.dedent ??= token;
    }
    if (word === OPEN_BRACE) open.push({ token, lineIndent, indent, line });
    if (word !== CLOSE_BRACE) return;
    const isMisplaced = inner && line !== inner.line && lineIndent > inner.lineIndent;
    if (!inner || (isMisplaced && repair.strays.size < strays)) return void repair.strays.add(token);
    if (newIndent !== undefined && newIndent < inner.indent) {
      const candidates = open.slice(-1 - Math.max(0, unclosed - repair.missing.length));
      const own = candidates.findLast((each) => each.indent === newIndent || each.lineIndent === newIndent);
      while (own && open.at(-1) !== own) closeInnermost(token);
    }
    open.pop();
  });
  while (open.length > 0) closeInnermost(words.length);
  return repair;
}

function endsStatement(word: number | undefined): boolean {
  return word !== undefined && /^[;{}:]$/.test(spellingOf(word));
}

/** The indentation after the last line break between two tokens, if there is one. */
function indentBetween(text: string, previousEnd: number, start: number): number | undefined {
  let lineStart = start;
  while (lineStart > previousEnd && text[lineStart - 1] !== '\n' && text[lineStart - 1] !== '\r') lineStart--;
  if (lineStart === previousEnd) return undefined;
  let indent = 0;
  for (let at = lineStart; text[at] === ' ' || text[at] === '\t'; at++) indent += text[at] === ' ' ? 1 : 4;
  return indent;
}

function repaired(lexed: Lexed, { missing, strays }: Repair): Lexed {
  const size = lexed.words.length + missing.length - strays.size;
  const [words, offsets] = [new Int32Array(size), new Int32Array(2 * size)];
  let count = 0;
  const add = (word: number, start = 0, end = 0) => {
    words[count] = word;
    offsets[2 * count] = start;
    offsets[2 * count++ + 1] = end;
  };
  missing.sort((one, other) => other - one);
  for (let token = 0; token <= lexed.words.length; token++) {
    const previousEnd = lexed.offsets[2 * token - 1];
    for (; missing.at(-1) === token; missing.pop()) add(CLOSE_BRACE, previousEnd, previousEnd);
    const word = lexed.words[token];
    if (word !== undefined && !strays.has(token)) add(word, lexed.offsets[2 * token], lexed.offsets[2 * token + 1]);
  }
  return { ...lexed, words, offsets };
}
