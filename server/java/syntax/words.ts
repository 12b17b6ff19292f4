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
const hashes: number[] = [];
/** An open-addressed table of numbers, with -1 in a free slot. A `Map` would need a string made for each look-up. */
let slots = new Int32Array(1 << 12).fill(-1);

export function spellingOf(word: number): string {
  return spellings[word] ?? '';
}

export function extendHash(hash: number, character: number): number {
  return (Math.imul(hash, 31) + character) & 0x3fffffff;
}

/** The number of a part of the text, whose hash is that of `extendHash` from 0. */
export function wordIn(text: string, start: number, end: number, hash: number): number {
  const slot = slotOf(text, start, end, hash);
  const known = slots[slot] ?? -1;
  if (known >= 0) return known;
  slots[slot] = spellings.length;
  // A slice would keep the whole text alive, and be compared letter by letter. A symbol's name is interned.
  spellings.push(Symbol.for(text.slice(start, end)).description ?? '');
  hashes.push(hash);
  if (spellings.length * 2 > slots.length) grow();
  return spellings.length - 1;
}

export function wordOf(spelling: string): number {
  let hash = 0;
  for (let at = 0; at < spelling.length; at++) hash = extendHash(hash, spelling.charCodeAt(at));
  return wordIn(spelling, 0, spelling.length, hash);
}

let lastSeenIn = new Int32Array(0);
let lists = 0;

/** The distinct names among the words. */
export function namesAmong(words: Int32Array): number[] {
  if (lastSeenIn.length < spellings.length) lastSeenIn = new Int32Array(slots.length);
  const [names, list]: [number[], number] = [[], ++lists];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? 0;
    if (word < FIRST_NAME || lastSeenIn[word] === list) continue;
    lastSeenIn[word] = list;
    names.push(word);
  }
  return names;
}

function slotOf(text: string, start: number, end: number, hash: number): number {
  const mask = slots.length - 1;
  for (let slot = (Math.imul(hash, 0x9e3779b1) >>> 8) & mask; ; slot = (slot + 1) & mask) {
    const word = slots[slot] ?? -1;
    if (word < 0 || (hashes[word] === hash && isSpelled(spellingOf(word), text, start, end))) return slot;
  }
}

function isSpelled(spelling: string, text: string, start: number, end: number): boolean {
  if (spelling.length !== end - start) return false;
  for (let at = start; at < end; at++) if (text.charCodeAt(at) !== spelling.charCodeAt(at - start)) return false;
  return true;
}

function grow(): void {
  slots = new Int32Array(slots.length * 4).fill(-1);
  spellings.forEach((spelling, word) => (slots[slotOf(spelling, 0, spelling.length, hashes[word] ?? 0)] = word));
}

/** Gives the number that the next word will have. */
function reserve(...lists: string[]): number {
  for (const list of lists) list.split(/\s+/).forEach(wordOf);
  return spellings.length;
}

export const FIRST_PRIMITIVE = reserve(PUNCTUATION, PLACEHOLDERS, KEYWORDS);
/** Words such as `record` and `yield` are names, since they are keywords only in some places. */
export const FIRST_NAME = reserve(PRIMITIVES);
export const OPEN_BRACE = wordOf('{');
export const CLOSE_BRACE = wordOf('}');
