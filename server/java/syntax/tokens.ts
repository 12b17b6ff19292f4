import type { Span } from '../ast';
import { balanceBraces } from './braces';
import { lex, type Lexed } from './lexer';
import { MAX_CHARACTERS, tooLong } from './limits';
import { namesAmong, wordOf } from './words';

/** Takes any text, however broken. Throws only `SourceLimitError`. */
export function tokenize(text: string): Tokens {
  if (text.length > MAX_CHARACTERS) throw tooLong();
  return new Tokens(text, balanceBraces(text, lex(text)));
}

/** A file's text and tokens. It is small enough to keep for a whole code base, and a tree is quickly made from it. */
export class Tokens {
  constructor(
    readonly text: string,
    readonly lexed: Lexed,
  ) {}

  /** Whether the code, outside comments and strings, has this name or keyword. */
  has(spelling: string): boolean {
    return this.lexed.words.includes(wordOf(spelling));
  }

  /** The number of each name in the code, once. */
  names(): number[] {
    return namesAmong(this.lexed.words);
  }

  /** Whether the pattern, which has the `g` flag, matches outside the comments. */
  hasInCode(pattern: RegExp): boolean {
    const { commentOffsets } = this.lexed;
    let passed = 0;
    for (const { index } of this.text.matchAll(pattern)) {
      while ((commentOffsets[passed] ?? Infinity) <= index) passed++;
      if (passed % 2 === 0) return true;
    }
    return false;
  }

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
