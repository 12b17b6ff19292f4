// The entry of a thread that lints a share of the files. See parallel.ts.

import { once } from 'node:events';
import { workerData, parentPort, type MessagePort } from 'node:worker_threads';
import { loadParser, unpack } from '../java/parse';
import type { PackedSyntax, Syntax } from '../java/syntax';
import { Batch, type Input } from './batch';
import type { Work } from './parallel';

async function work(parent: MessagePort, { inputs, toParse, toLint, peer }: Work): Promise<void> {
  await loadParser();
  const batch = new Batch();
  const own = new Map<string, Syntax | undefined>();
  for (const input of share(inputs, toParse)) own.set(input.file, batch.parse(input));

  peer.postMessage(new Map(Array.from(own, ([file, syntax]) => [file, syntax?.pack()])));
  const [others] = (await once(peer, 'message')) as [Map<string, PackedSyntax | undefined>];
  for (const input of inputs) {
    const packed = others.get(input.file);
    batch.index(input, packed ? unpack(packed) : own.get(input.file));
  }

  for (const input of share(inputs, toLint)) batch.lint(input);
  parent.postMessage(batch.report);
}

function* share(inputs: Input[], next: Int32Array): Generator<Input> {
  for (let input; (input = inputs[Atomics.add(next, 0, 1)]);) yield input;
}

if (parentPort) void work(parentPort, workerData);
