// The panel's result, kept on disk over a reload of the window. It can be megabytes, too much for a Memento.

import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { RESULT_VERSION, type RunResult } from '../../server/run/result';

const FILE_NAME = 'timeline.json';

export async function saveTimeline(folder: string, result: RunResult): Promise<void> {
  await mkdir(folder, { recursive: true });
  const partial = path.join(folder, `${randomUUID()}.partial`);
  try {
    await writeFile(partial, JSON.stringify(result), { mode: 0o600 });
    await rename(partial, path.join(folder, FILE_NAME));
  } finally {
    await rm(partial, { force: true });
  }
}

/** Undefined when the file is missing, damaged, or of another version. */
export async function loadTimeline(folder: string): Promise<RunResult | undefined> {
  try {
    const result = JSON.parse(await readFile(path.join(folder, FILE_NAME), 'utf8')) as RunResult;
    return result.version === RESULT_VERSION && Array.isArray(result.tests) ? result : undefined;
  } catch {
    return undefined;
  }
}
