import { readdirSync, readFileSync } from 'node:fs';
import type { Files } from './project';

/** The real disk. What cannot be read counts as absent: it only informs a test, and is never its subject. */
export const disk: Files = {
  read(file) {
    try {
      return readFileSync(file, 'utf8');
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
