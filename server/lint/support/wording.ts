import type { Call, Span } from '../../java/ast';
import type { JavaFile } from '../../java/file';

const MAX_QUOTE = 40;

/** A piece of the source for a message: in backticks, on one line, and short. */
export function quote(java: JavaFile, span: Span): string {
  const text = java
    .source(span)
    .replace(/\s+/g, ' ')
    .replace(/^this\./, '');
  return `\`${text.length > MAX_QUOTE ? `${text.slice(0, MAX_QUOTE - 1)}…` : text}\``;
}

export function quoteReceiver(java: JavaFile, { receiver }: Call): string {
  return receiver ? quote(java, receiver) : '`this`';
}

/** The `synchronized` keyword of a block. */
export function keywordOf({ start }: Span, keyword = 'synchronized'): Span {
  return { start, end: start + keyword.length };
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
