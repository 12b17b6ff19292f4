import type { Span } from '../ast';
import { once } from '../memo';
import { balanceBraces } from './braces';
import { lex, type Lexed } from './lexer';
import { MAX_CHARACTERS, tooLong } from './limits';
import { distinctAmong, FIRST_NAME, spellingOf, wordOf } from './words';

const [CLASS, INTERFACE, ENUM, RECORD] = ['class', 'interface', 'enum', 'record'].map(wordOf);
const [SYNCHRONIZED = 0, THIS, OPEN, CLOSE] = ['synchronized', 'this', '(', ')'].map(wordOf);

/** Takes any text, however broken. Throws only `SourceLimitError`. */
export function tokenize(text: string): Tokens {
  if (text.length > MAX_CHARACTERS) throw tooLong();
  return new Tokens(text, balanceBraces(text, lex(text)));
}

/** A file's text and tokens. It is small enough to keep for a whole code base, and a tree is quickly made from it. */
export class Tokens {
  /** The number of each name and keyword in the code, once. */
  readonly vocabulary: number[];

  constructor(
    readonly text: string,
    readonly lexed: Lexed,
  ) {
    this.vocabulary = distinctAmong(lexed.words);
  }

  /** Whether the code, outside comments and strings, has this name or keyword. */
  has(spelling: string): boolean {
    return this.vocabulary.includes(wordOf(spelling));
  }

  /** The tokens of a part of the text, as their numbers. */
  wordsIn({ start, end }: Span): Int32Array {
    return this.lexed.words.subarray(this.tokenAt(start), this.tokenAt(end));
  }

  /** The first token that starts at or after the offset. */
  private tokenAt(offset: number): number {
    const { words, offsets } = this.lexed;
    let [low, high] = [0, words.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((offsets[2 * middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The names that follow `class`, `interface`, `enum` or `record`. */
  namesAfterTypeKeywords(): string[] {
    const { words } = this.lexed;
    const names: string[] = [];
    for (let at = 1; at < words.length; at++) {
      const before = words[at - 1];
      if (before !== CLASS && before !== INTERFACE && before !== ENUM && before !== RECORD) continue;
      if ((words[at] ?? 0) >= FIRST_NAME) names.push(spellingOf(words[at] ?? 0));
    }
    return names;
  }

  /** Whether a `synchronized` block locks something other than `this`. */
  readonly locksOtherObjects = once((): boolean => {
    const { words } = this.lexed;
    for (let at = words.indexOf(SYNCHRONIZED); at >= 0; at = words.indexOf(SYNCHRONIZED, at + 1)) {
      if (words[at + 1] === OPEN && (words[at + 2] !== THIS || words[at + 3] !== CLOSE)) return true;
    }
    return false;
  });

  /** The comments that end by this offset. */
  comments(until = Infinity): Span[] {
    const { commentOffsets } = this.lexed;
    const comments: Span[] = [];
    for (let at = 0; at < commentOffsets.length; at += 2) {
      const comment = { start: commentOffsets[at] ?? 0, end: commentOffsets[at + 1] ?? 0 };
      if (comment.end > until) break;
      comments.push(comment);
    }
    return comments;
  }
}
