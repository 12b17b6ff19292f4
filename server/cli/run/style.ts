import picocolors from 'picocolors';
import { assetPath } from '../../assets';
import { findOnPath } from '../../run/files';
import { displayPath } from '../terminal';
import { shellWord } from './fit';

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
  return isGlobal ? 'interleave' : `node ${shellWord(displayPath(assetPath('cli.js')))}`;
}

export function plainStyle(): Style {
  return {
    colors: picocolors.createColors(false),
    width: WIDTH_WITHOUT_TERMINAL,
    verbose: false,
    command: 'interleave',
  };
}
