// The entry of a thread that lints a share of the files. See parallel.ts.

import { workerData, parentPort } from 'node:worker_threads';
import { Batch } from './batch';
import type { Work } from './parallel';

const { inputs, isBackwards, taken }: Work = workerData;
const batch = new Batch(inputs);
const wanted = inputs.filter(({ role }) => role !== 'context');
for (const input of isBackwards ? wanted.reverse() : wanted) {
  if (Atomics.add(taken, 0, 1) >= wanted.length) break;
  batch.lint(input);
}
parentPort?.postMessage(batch.report);
