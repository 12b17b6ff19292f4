import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { readSource } from '../encoding';
import { UserError } from '../errors';
import type { Files } from './project';

/** The real disk. What cannot be read counts as absent: it only informs a test, and is never its subject. */
export const disk: Files = {
  read(file) {
    try {
      return readSource(file);
    } catch {
      return undefined;
    }
  },
  list(folder) {
    try {
      return readdirSync(folder).sort();
    } catch {
      return [];
    }
  },
};

/** Never replaces what a file holds. */
export function createFile(file: string, text: string): void {
  if (disk.read(file) === text) return;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
  } catch (error) {
    throw new UserError(
      `Cannot write ${file}: ${(error as Error).message}`,
      'Leave out --write to print the test instead.',
    );
  }
}
