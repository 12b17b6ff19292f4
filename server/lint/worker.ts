// The entry of a thread that lints a share of the files. See parallel.ts.

import { workerData, parentPort } from 'node:worker_threads';
import { Batch } from './batch';
import type { Work } from './parallel';

const { inputs, next }: Work = workerData;
const batch = new Batch(inputs);
for (let input; (input = inputs[Atomics.add(next, 0, 1)]);) batch.lint(input);
parentPort?.postMessage(batch.report);
