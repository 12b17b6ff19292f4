import { UserError } from '../errors';
import { displayPath, printable } from './terminal';

export const EXIT = { clean: 0, found: 1, usage: 2, inconclusive: 3 } as const;

/** The cause and the remedy, for stderr. */
export function describeError(error: unknown): string {
  if (!(error instanceof UserError)) {
    const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
    return `interleave: internal error. Please report it, with this text.\n${printable(detail)}\n`;
  }
  const problems = error.problems.map(({ path, line, column, message }) => {
    const place = [displayPath(path), line, column].filter((part) => part !== undefined).join(':');
    return `  ${place}: ${message.replaceAll('\n', '\n      ')}`;
  });
  return `${printable([`interleave: ${error.message}`, ...problems, error.remedy].join('\n'))}\n`;
}
