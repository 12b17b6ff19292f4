import path from 'node:path';

// Control characters but line feed and tab, and the marks that reorder text.
const UNPRINTABLE = /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Users' text with nothing left in it that a terminal would obey. */
export function printable(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Relative for a file under the working folder, else absolute. */
export function displayPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return relative.split(path.sep)[0] === '..' || path.isAbsolute(relative) ? file : relative || '.';
}
