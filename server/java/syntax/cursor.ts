import type { Span, TypeDecl, Unit } from '../ast';
import { MAX_NESTING, tooDeep } from './limits';
import type { Tokens } from './tokens';
import { CLOSE_BRACE, FIRST_NAME, FIRST_PRIMITIVE, OPEN_BRACE, spellingOf } from './words';

/**
 * The parser's place in a file. Half-typed code is read as far as it goes: a token that is missing is passed over, and
 * a brace is taken only together with its partner.
 */
export class Cursor {
  readonly text: string;
  /** The number of the next token, and its spelling. Past the last one it is `}`. */
  index = 0;
  word: string;
  /** The type whose members are being read. */
  owner!: TypeDecl;
  anonymousTypes = 0;
  private readonly words: Int32Array;
  private readonly offsets: Int32Array;
  private depth = 0;

  constructor(
    { text, lexed }: Tokens,
    readonly unit: Unit,
    /** Whether blocks and the items of arrays are read. */
    readonly withCode: boolean,
  ) {
    this.text = text;
    this.words = lexed.words;
    this.offsets = lexed.offsets;
    this.word = this.wordAt(0);
  }

  /** Where the next token starts. */
  get start(): number {
    return this.startAt(this.index);
  }

  /** Where the last token that was taken ends. */
  get end(): number {
    return this.index > 0 ? (this.offsets[2 * this.index - 1] ?? 0) : 0;
  }

  is(word: string): boolean {
    return this.word === word;
  }

  isName(index = this.index): boolean {
    return this.numberAt(index) >= FIRST_NAME;
  }

  isNameOrPrimitive(index = this.index): boolean {
    return this.numberAt(index) >= FIRST_PRIMITIVE;
  }

  wordAt(index: number): string {
    return spellingOf(this.numberAt(index));
  }

  peek(ahead = 1): string {
    return this.wordAt(this.index + ahead);
  }

  /** Whether nothing stands between the token and the one before it. */
  isJoined(index: number): boolean {
    return this.startAt(index) === this.offsets[2 * index - 1];
  }

  startsLine(index = this.index): boolean {
    return /[\r\n]/.test(this.text.slice(this.offsets[2 * index - 1], this.startAt(index)));
  }

  /** Whether the last token that was taken is a closing brace that the text lacks. */
  tookMissingBrace(): boolean {
    return this.startAt(this.index - 1) === this.end;
  }

  moveTo(index: number): void {
    this.index = index;
    this.word = this.wordAt(index);
  }

  /** Takes the next token, and gives its spelling. */
  next(): string {
    const { word } = this;
    this.moveTo(this.index + 1);
    return word;
  }

  /** Takes the next token if it is this one. */
  take(word: string): boolean {
    if (this.word !== word) return false;
    this.moveTo(this.index + 1);
    return true;
  }

  /** Takes a name, and gives its span. A missing one has no width. */
  takeName(): Span {
    if (!this.isName()) return { start: this.end, end: this.end };
    const { start } = this;
    this.next();
    return { start, end: this.end };
  }

  /** Passes over a token, or over a pair of braces with all that they hold. */
  skip(): void {
    if (!this.take('{')) return void this.next();
    this.closeBrace();
  }

  /** Passes over what is left inside the current braces, and takes the closing one. */
  closeBrace(): void {
    let { index } = this;
    for (let open = 1; open > 0; index++) {
      const word = this.numberAt(index);
      if (word === CLOSE_BRACE) open--;
      else if (word === OPEN_BRACE) open++;
    }
    this.moveTo(index);
  }

  /** Each rule that can hold itself calls this, and then `leave`, which keeps the stack from overflowing. */
  enter(): void {
    if (++this.depth > MAX_NESTING) throw tooDeep();
  }

  leave<Result>(result: Result): Result {
    this.depth--;
    return result;
  }

  private numberAt(index: number): number {
    return index < this.words.length ? (this.words[index] ?? CLOSE_BRACE) : CLOSE_BRACE;
  }

  private startAt(index: number): number {
    return index < this.words.length ? (this.offsets[2 * index] ?? 0) : this.text.length;
  }
}
