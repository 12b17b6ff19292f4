// A JVM that is started ahead of the editor's next click. It has seen nothing of the project, so it is never stale.

import { Jvm } from './jvm';
import type { Launch } from './launch';

const IDLE_MILLIS = 15 * 60_000;

let isWanted = false;
let spare: { key: string; jvm: Promise<Jvm | undefined>; expiry: NodeJS.Timeout } | undefined;

let chore: { work: (signal: AbortSignal) => Promise<void>; stop: AbortController; done?: Promise<void> } | undefined;

/** Turning it off resolves once the spare is gone, and the chore has stopped. */
export async function keepJvmWarm(on: boolean): Promise<void> {
  isWanted = on;
  if (on) return;
  const ending = chore;
  chore = undefined;
  ending?.stop.abort();
  await Promise.all([ending?.done, takeSpare().then((jvm) => jvm?.kill())]);
}

export function isKeptWarm(): boolean {
  return isWanted;
}

/** Has `work`, which must not reject, begin with the next spare, unless other work is waiting or under way. */
export function whenIdle(work: (signal: AbortSignal) => Promise<void>): void {
  chore ??= { work, stop: new AbortController() };
}

/** The spare if it was started in the same way, or else a new JVM. */
export async function acquireJvm(launch: Launch, onLog?: (text: string) => void): Promise<Jvm> {
  const fits = spare?.key === JSON.stringify(launch);
  const jvm = await takeSpare();
  if (jvm?.isAlive && fits) return jvm;
  await jvm?.kill();
  onLog?.(`> ${[launch.java, ...launch.options].join(' ')}\n`);
  return Jvm.start(launch);
}

export function prepareSpare(launch: Launch): void {
  if (!isWanted || spare) return;
  beginChore();
  const expiry = setTimeout(() => void takeSpare().then((jvm) => jvm?.kill()), IDLE_MILLIS).unref();
  // If it cannot start, the next run starts its own JVM, and reports what is wrong.
  spare = { key: JSON.stringify(launch), jvm: Jvm.start(launch).catch(() => undefined), expiry };
}

function beginChore(): void {
  const begun = chore;
  if (!begun) return;
  begun.done ??= begun.work(begun.stop.signal).then(() => {
    if (chore === begun) chore = undefined;
  });
}

async function takeSpare(): Promise<Jvm | undefined> {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.expiry);
  return taken?.jvm;
}
