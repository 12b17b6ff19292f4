// Cuts any text into tokens. It reads every character of a code base, so it makes no object or string on the way.
import { wordIn, wordOf } from './words';

export interface Lexed {
  /** Each token's number in words.ts. */
  words: Int32Array;
  /** The start and the end of each token, and likewise of each comment. */
  offsets: Int32Array;
  commentOffsets: Int32Array;
}

const enum Sort {
  Letter,
  Digit,
  Space,
  /** A token of one character, whatever follows. */
  Separator,
  Other,
}

const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
/** For each UTF-16 unit. */
const SORTS = new Uint8Array(0x10000).fill(Sort.Letter);
SORTS.set(ASCII.map(sortOf));
for (const space of '\u00a0\u1680\u2028\u2029\u202f\u205f\u3000\ufeff') SORTS[space.charCodeAt(0)] = Sort.Space;
SORTS.fill(Sort.Space, 0x2000, 0x200b);
const SINGLES = Int32Array.from(ASCII, (one) => wordOf(/[-(){}[\];,@~?.=><!:+*/&|^%]/.test(one) ? one : '<stray>'));
const [INT, LONG, DOUBLE] = [wordOf('<int>'), wordOf('<long>'), wordOf('<double>')];
const [CHAR, STRING] = [wordOf('<char>'), wordOf('<String>')];

const enum Code {
  Space = 0x20,
  Quote = 0x22,
  Apostrophe = 0x27,
  Star = 0x2a,
  Dot = 0x2e,
  Slash = 0x2f,
}

const REST_OF_LINE = /[^\r\n]*/y;
/** One that is not closed ends with its line. */
const QUOTED = /"""[^\S\r\n]*[\r\n](?:[^"\\]|\\[^]|"(?!""))*"""|"(?:[^"\\\r\n]|\\.)*"?|'(?:[^'\\\r\n]|\\.)*'?/y;
const NUMBER = /0[xX][\da-fA-F_.]*(?:[pP][-+]?[\d_]+)?\w*|[\d_]*\.?[\d_]*(?:[eE][-+]?[\d_]+)?\w*/y;
/** `>>` stays two tokens, since it may close two lists of type arguments. */
const LONG_OPERATOR = /\.\.\.|::|->|&&|\|\||\+\+|--|<<=?|[-+*/&|^%=!<>]=/y;

let room = { codes: new Uint16Array(0), words: new Int32Array(0), offsets: new Int32Array(0) };

/** Buffers that serve one text after another. A space follows the text's units, to end its last token. */
function roomFor(text: string): typeof room {
  if (room.codes.length <= text.length) {
    const size = 2 * text.length + 1;
    room = { codes: new Uint16Array(size), words: new Int32Array(size), offsets: new Int32Array(2 * size) };
  }
  Buffer.from(room.codes.buffer).write(text, 'utf16le');
  room.codes[text.length] = Code.Space;
  return room;
}

export function lex(text: string): Lexed {
  const { length } = text;
  const { codes, words, offsets } = roomFor(text);
  const sorts = SORTS;
  const comments: number[] = [];
  let count = 0;
  for (let at = 0; at < length;) {
    const start = at;
    const first = codes[at++] ?? 0;
    if (first === Code.Space) continue;
    const sort = sorts[first];
    if (sort === Sort.Space) continue;
    const second = codes[at] ?? 0;
    let word: number;
    if (sort === Sort.Letter) {
      while ((sorts[codes[at] ?? 0] ?? 0) <= Sort.Digit) at++;
      word = wordIn(text, codes, start, at);
    } else if (first === Code.Slash && (second === Code.Slash || second === Code.Star)) {
      at = second === Code.Slash ? endOf(REST_OF_LINE, text, at) : endOfBlockComment(text, at + 1);
      comments.push(start, at);
      continue;
    } else if (first === Code.Quote || first === Code.Apostrophe) {
      at = endOf(QUOTED, text, start);
      word = first === Code.Quote ? STRING : CHAR;
    } else if (sort === Sort.Digit || (first === Code.Dot && sorts[second] === Sort.Digit)) {
      at = endOf(NUMBER, text, start);
      word = at === start + 1 ? INT : typeOfNumber(text.slice(start, at));
    } else {
      if (sort === Sort.Other && sorts[second] === Sort.Other) at = Math.max(at, endOf(LONG_OPERATOR, text, start));
      word = at === start + 1 ? (SINGLES[first] ?? 0) : wordIn(text, codes, start, at);
    }
    words[count] = word;
    offsets[2 * count] = start;
    offsets[2 * count + 1] = at;
    count++;
  }
  return {
    words: words.slice(0, count),
    offsets: offsets.slice(0, 2 * count),
    commentOffsets: new Int32Array(comments),
  };
}

function sortOf(character: string): Sort {
  if (/\s/.test(character)) return Sort.Space;
  // A backslash starts a Unicode escape.
  if (/[A-Za-z_$\\]/.test(character)) return Sort.Letter;
  if (/\d/.test(character)) return Sort.Digit;
  return /[(){}[\];,@~?]/.test(character) ? Sort.Separator : Sort.Other;
}

/** Where the match of a sticky pattern ends, or 0. */
function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}

function endOfBlockComment(text: string, inside: number): number {
  const close = text.indexOf('*/', inside);
  return close < 0 ? text.length : close + 2;
}

function typeOfNumber(written: string): number {
  if (/^0x.*[.p]|^(?!0x).*[.efd]/i.test(written)) return DOUBLE;
  return /l$/i.test(written) ? LONG : INT;
}
