// The folder that receives a run's replay files and its report.

import fs from 'node:fs';
import path from 'node:path';
import { randomUUID } from 'node:crypto';
import { UserError } from '../errors';
import { cacheRoot } from './cache/entries';
import { reasonOf } from './diskFaults';

export const REPORT_NAME = 'interleave-report.html';

/** A chosen folder is checked at once, so that a long search is not lost at its end. The default is made when needed. */
export function outputFolder(chosen: string | undefined): string {
  if (!chosen) return path.join(cacheRoot(), 'results', randomUUID().slice(0, 8));
  try {
    fs.mkdirSync(chosen, { recursive: true });
    fs.accessSync(chosen, fs.constants.W_OK);
    return path.resolve(chosen);
  } catch (error) {
    throw new UserError(
      `Cannot write results to ${chosen}: ${reasonOf(error)}.`,
      'Choose a folder that you may write to.',
    );
  }
}
