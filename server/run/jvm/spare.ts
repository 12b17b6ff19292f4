// A JVM that is started ahead of the editor's next click. It has seen nothing of the project, so it is never stale.

import { Jvm } from './jvm';
import type { Launch } from './launch';

const IDLE_MILLIS = 15 * 60_000;

let isWanted = false;
let spare: { key: string; jvm: Promise<Jvm | undefined>; expiry: NodeJS.Timeout } | undefined;

/** Turning it off resolves once the spare is gone. */
export async function keepJvmWarm(on: boolean): Promise<void> {
  isWanted = on;
  if (!on) await (await takeSpare())?.kill();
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
  const expiry = setTimeout(() => void takeSpare().then((jvm) => jvm?.kill()), IDLE_MILLIS).unref();
  // If it cannot start, the next run starts its own JVM, and reports what is wrong.
  spare = { key: JSON.stringify(launch), jvm: Jvm.start(launch).catch(() => undefined), expiry };
}

async function takeSpare(): Promise<Jvm | undefined> {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.expiry);
  return taken?.jvm;
}
