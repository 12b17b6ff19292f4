// Wording that keeps the user's names apart from our words, so that each output can style and escape them.

export interface Part {
  kind: 'text' | 'code' | 'thread';
  text: string;
}

export type Phrase = Part[];

export const code = (text: string): Phrase => [{ kind: 'code', text }];
export const thread = (text: string): Phrase => [{ kind: 'thread', text }];

/** A template tag: phrase`${thread(name)} read ${code(field)}`. */
export function phrase(words: TemplateStringsArray, ...values: (Phrase | string)[]): Phrase {
  return words.flatMap((word, index) => [...parts(word), ...parts(values[index] ?? '')]);
}

function parts(value: Phrase | string): Phrase {
  if (typeof value !== 'string') return value;
  return value ? [{ kind: 'text', text: value }] : [];
}

/** `a, b and c`. */
export function listOf(items: Phrase[], last = ' and '): Phrase {
  return items.flatMap((item, index) => (index ? phrase`${index === items.length - 1 ? last : ', '}${item}` : item));
}

export function plainText(wording: Phrase): string {
  return wording.map((part) => part.text).join('');
}
