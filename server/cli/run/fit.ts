// Fits text to the lines of a terminal.

import { printable } from '../terminal';

/** Users' text, on one line of at most `width` characters. */
export function oneLine(text: string, width = Infinity): string {
  const characters = [...printable(text).replace(/\s*[\n\t]\s*/g, ' ')];
  return (characters.length > width ? [...characters.slice(0, Math.max(width - 1, 0)), '…'] : characters).join('');
}

/** Quoted, if need be, so that it can be pasted. */
export function shellWord(text: string): string {
  const word = oneLine(text);
  if (process.platform === 'win32') return /^[\w./\\:-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Breaks a paragraph at its spaces. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

export function widest(texts: string[]): number {
  return texts.reduce((width, text) => Math.max(width, text.length), 0);
}
