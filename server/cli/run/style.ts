import picocolors from 'picocolors';
import { findOnPath } from '../../run/files';
import { displayPath, printable } from '../terminal';

export interface Style {
  colors: ReturnType<typeof picocolors.createColors>;
  /** In characters. */
  width: number;
  /** Leave nothing out. */
  verbose: boolean;
  /** What the reader types to start this program. */
  command: string;
}

const WIDTH_WITHOUT_TERMINAL = 140;

export function styleFor(stream: NodeJS.WriteStream, verbose: boolean): Style {
  const forced = process.env.FORCE_COLOR !== undefined && process.env.FORCE_COLOR !== '0';
  const colors = picocolors.createColors(forced || (stream.isTTY === true && stream.hasColors()));
  return { colors, width: stream.columns || WIDTH_WITHOUT_TERMINAL, verbose, command: ownCommand() };
}

function ownCommand(): string {
  if (process.env.npm_command === 'exec') return 'npx interleave';
  // npm puts the project's own commands on the PATH only while it runs a script.
  const installed = findOnPath('interleave');
  const isGlobal = installed && !installed.includes('node_modules');
  return isGlobal ? 'interleave' : `node ${shellWord(displayPath(__filename))}`;
}

export function plainStyle(): Style {
  return {
    colors: picocolors.createColors(false),
    width: WIDTH_WITHOUT_TERMINAL,
    verbose: false,
    command: 'interleave',
  };
}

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
