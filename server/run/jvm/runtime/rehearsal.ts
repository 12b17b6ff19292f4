// Explores the runner's own two flawed tests, which shows that a way of starting the JVM works.

import { bundledJUnit } from '../../project/junit';
import { Jvm } from '../jvm';
import type { Launch } from '../launch';
import { searchRequests } from '../requests';
import { runnerJar } from './patch';

const CLASS = 'dev.interleave.image.Rehearsal';
const TESTS = ['losesAnUpdate', 'deadlocks'];
const LIMITS = { mode: 'explore', runs: 10_000, seconds: 60 } as const;

/** Rejects unless each test is found to fail. */
export async function rehearse(launch: Launch, signal: AbortSignal): Promise<void> {
  const jvm = await Jvm.start(launch);
  const stop = () => void jvm.kill();
  signal.addEventListener('abort', stop);
  try {
    signal.throwIfAborted();
    const classpath = [runnerJar(), ...bundledJUnit()];
    jvm.tell({ type: 'open', classpath, projectPaths: [], testClasses: [CLASS], explore: true, noise: false });
    for (const request of TESTS.flatMap((test) =>
      searchRequests({ id: `${CLASS}#${test}`, invocation: [] }, LIMITS, 1),
    )) {
      const answer = await jvm.ask(request, LIMITS.seconds * 1000);
      if (answer.type !== 'ended' || answer.outcome.verdict !== 'failed') {
        throw new Error(`its rehearsal went wrong: ${JSON.stringify(answer).slice(0, 500)}`);
      }
    }
  } finally {
    signal.removeEventListener('abort', stop);
    await jvm.kill();
  }
}
