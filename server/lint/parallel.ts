// Shares a large lint out between two threads. Each indexes all the files, since a tree cannot be shared,
// so more threads would cost too much memory.

import { once } from 'node:events';
import { statSync } from 'node:fs';
import os from 'node:os';
import { Worker } from 'node:worker_threads';
import { assetPath } from '../assets';
import type { Input } from './batch';
import type { LintReport } from './report';
import { spareHelperThreads } from './v8Flags';

export interface Work {
  inputs: Input[];
  /** The threads start at opposite ends, and so need the code of fewer files in common. */
  isBackwards: boolean;
  /** In shared memory: how many inputs the two have taken. */
  taken: Int32Array;
}

/** With less to lint than this, indexing twice and warming two threads up costs more than they save. */
const WORTHWHILE_BYTES = 20_000_000;
/** Room for a file's tree to die young, and not be copied by the collector. */
const YOUNG_GENERATION_MB = 96;

export function isWorthThreads(inputs: Input[]): boolean {
  if (os.availableParallelism() < 2) return false;
  let bytes = 0;
  return inputs.some(({ file, role }) => role !== 'context' && (bytes += sizeOf(file)) > WORTHWHILE_BYTES);
}

export async function lintOnThreads(inputs: Input[]): Promise<LintReport[]> {
  if (os.availableParallelism() < 4) spareHelperThreads();
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
  const workers = [false, true].map((isBackwards) => {
    const workerData: Work = { inputs, isBackwards, taken };
    return new Worker(assetPath('lint-worker.js'), { workerData, resourceLimits });
  });
  try {
    return await Promise.all(workers.map(async (worker): Promise<LintReport> => (await once(worker, 'message'))[0]));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

function sizeOf(file: string): number {
  try {
    return statSync(file).size;
  } catch {
    // Reading it will fail too, and say why.
    return 0;
  }
}
