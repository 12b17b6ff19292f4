// The entry of a thread that lints a share of the files. See parallel.ts.

import { once } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { loadParser } from '../java/parse';
import type { FileSummary } from '../java/summary';
import { Batch } from './batch';
import type { Work } from './parallel';

async function work(port: MessagePort, { inputs, next }: Work): Promise<void> {
  await loadParser();
  const batch = new Batch();
  for (let input; (input = inputs[Atomics.add(next, 0, 1)]);) batch.index(input);
  port.postMessage(serialize(batch.summaries));
  const [others] = (await once(port, 'message')) as [Uint8Array[]];
  port.postMessage(batch.lint(others.splice(0).flatMap((bytes): FileSummary[] => deserialize(bytes))));
}

if (parentPort) void work(parentPort, workerData);
