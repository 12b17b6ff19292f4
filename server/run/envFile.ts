// Reads a .env file. Node's own parseEnv takes a stray line, even one of spaces, for the start of the next name.

import { readSource } from '../encoding';
import { UserError } from '../errors';
import { isFile } from './files';

/** A value in quotes may span lines. One without ends at a comment. */
const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|(.*?))[ \t]*(?:(?<=\s)#.*)?$/gm;

export function readEnvFile(file: string): Record<string, string> {
  if (!isFile(file))
    throw new UserError(`The environment file ${file} does not exist.`, 'Create it, or correct its path.');
  const text = readSource(file).replace(/\r\n?/g, '\n');
  const stray = /^\s*([^#\s].*)/m.exec(text.replace(ASSIGNMENT, ''))?.[1];
  if (stray) {
    throw new UserError(
      `The environment file ${file} has a line that is not NAME=value: ${stray}`,
      'Correct it, or put # before it.',
    );
  }
  const assignments = [...text.matchAll(ASSIGNMENT)];
  return Object.fromEntries(assignments.map(([, name, double, single, bare]) => [name, double ?? single ?? bare]));
}
