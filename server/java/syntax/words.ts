// Numbers each distinct spelling once for all files, so that a token is a number and equal names are one string.

/** The closing brace is number 0, so that whatever reads past the last token stops as at the end of a block. */
const PUNCTUATION = `} { ( ) [ ] ; , . ... @ :: = > < ! ~ ? : -> == >= <= != && || ++ -- + - * / & | ^ % <<
  += -= *= /= &= |= ^= %= <<=`;
/** One word stands for all the literals of a type, and one for any stray character. */
const PLACEHOLDERS = '<int> <long> <double> <char> <String> <stray>';
const KEYWORDS = `abstract assert break case catch class continue default do else enum extends false final finally for if
  implements import instanceof interface native new null package private protected public return static strictfp super
  switch synchronized this throw throws transient true try volatile while`;
const PRIMITIVES = 'boolean byte char double float int long short void';

const spellings: string[] = [];
/** The letters of all words in a row, and where each word starts. They are quicker to compare than a string's. */
let letters = new Uint16Array(1 << 14);
const starts = [0];
/** An open-addressed table of hashes, each before its word's number plus one. A `Map` would need a string made for each look-up. */
let slots = new Int32Array(1 << 13);

export function spellingOf(word: number): string {
  return spellings[word] ?? '';
}

/** The number of a part of the text, whose UTF-16 units are in `codes`. */
export function wordIn(text: string, codes: Uint16Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (codes[at] ?? 0)) & 0x3fffffff;
  const table = slots;
  const known = letters;
  const mask = table.length - 2;
  let slot = (Math.imul(hash, 0x9e3779b1) >>> 8) & mask;
  for (let word; (word = (table[slot + 1] ?? 0) - 1) >= 0; slot = (slot + 2) & mask) {
    const shift = (starts[word] ?? 0) - start;
    if (table[slot] !== hash || starts[word + 1] !== end + shift) continue;
    let at = start;
    while (at < end && codes[at] === known[at + shift]) at++;
    if (at === end) return word;
  }
  return add(text.slice(start, end), hash);
}

export function wordOf(spelling: string): number {
  const codes = new Uint16Array(spelling.length);
  for (let at = 0; at < codes.length; at++) codes[at] = spelling.charCodeAt(at);
  return wordIn(spelling, codes, 0, codes.length);
}

let lastSeenIn = new Int32Array(0);
let lists = 0;

/** Each of the names and keywords among the words, once. */
export function distinctAmong(words: Int32Array): number[] {
  if (lastSeenIn.length < spellings.length) lastSeenIn = new Int32Array(2 * spellings.length);
  const distinct: number[] = [];
  const list = ++lists;
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? 0;
    if (word < FIRST_KEYWORD || lastSeenIn[word] === list) continue;
    lastSeenIn[word] = list;
    distinct.push(word);
  }
  return distinct;
}

function add(spelling: string, hash: number): number {
  const start = starts[spellings.length] ?? 0;
  if (start + spelling.length > letters.length) {
    const longer = new Uint16Array(2 * (start + spelling.length));
    longer.set(letters);
    letters = longer;
  }
  for (let at = 0; at < spelling.length; at++) letters[start + at] = spelling.charCodeAt(at);
  starts.push(start + spelling.length);
  // A slice would keep the whole text alive, and be compared letter by letter. A symbol's name is interned.
  spellings.push(Symbol.for(spelling).description ?? '');
  place(hash, spellings.length);
  if (spellings.length * 4 > slots.length) {
    const old = slots;
    slots = new Int32Array(old.length * 4);
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1]) place(old[slot] ?? 0, old[slot + 1] ?? 0);
  }
  return spellings.length - 1;
}

function place(hash: number, entry: number): void {
  const mask = slots.length - 2;
  let slot = (Math.imul(hash, 0x9e3779b1) >>> 8) & mask;
  while (slots[slot + 1]) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = entry;
}

/** Gives the number that the next word will have. */
function reserve(...lists: string[]): number {
  for (const list of lists) list.split(/\s+/).forEach(wordOf);
  return spellings.length;
}

const FIRST_KEYWORD = reserve(PUNCTUATION, PLACEHOLDERS);
export const FIRST_PRIMITIVE = reserve(KEYWORDS);
/** Words such as `record` and `yield` are names, since they are keywords only in some places. */
export const FIRST_NAME = reserve(PRIMITIVES);
export const OPEN_BRACE = wordOf('{');
export const CLOSE_BRACE = wordOf('}');
