import { UserError } from '../../errors';
import { attemptOf, cancelled, mergeJobs, reasonOf, type Attempt } from './attempts';
import { idOf } from './invocations';
import type { FoundTest, TestRequest } from './protocol';
import type { JvmListener, Selector } from './types';
import type { Worker } from './worker';

/** The runner ends a test that hangs by itself. This much later, the JVM itself counts as hung. */
const GRACE_MILLIS = 30_000;
const DISCOVERY_MILLIS = 120_000;

/** The JVMs of one call, a worker for each job, which all search the same test at a time. */
export class Crew {
  private hasRunTest = false;

  constructor(
    private readonly workers: [Worker, ...Worker[]],
    private readonly listener: JvmListener,
    private readonly signal: AbortSignal,
  ) {}

  async discover(selectors: Selector[], debug = false): Promise<FoundTest[]> {
    const { signal } = this;
    const patienceMillis = debug ? Infinity : DISCOVERY_MILLIS;
    const answer = await this.workers[0].ask({ type: 'discover', selectors }, { patienceMillis, signal });
    if (signal.aborted || answer.type === 'ended') return [];
    if (answer.type === 'tests') return answer.tests;
    if (answer.type === 'problem') throw new UserError(answer.message, answer.remedy);
    throw new UserError(
      `The tests could not be listed. ${reasonOf(answer)}`,
      'Run again. If it recurs, try stress mode or another JDK.',
    );
  }

  /** Takes one request for each worker. The first failure ends the other jobs. */
  async attempt(requests: TestRequest[], announce: (id: string) => void): Promise<Attempt> {
    const jobs = new AbortController();
    const stopJobs = () => jobs.abort();
    this.signal.addEventListener('abort', stopJobs);
    if (this.signal.aborted) stopJobs();
    const start = performance.now();
    const runs = requests.map(() => 0);
    const attempts = requests.map(async (request, job) => {
      const id = idOf(request.target);
      let found = request.target.invocation.length === 0;
      if (found) announce(id);
      const answer = await (this.workers[job] ?? this.workers[0]).ask(request, {
        patienceMillis: request.options.millis + GRACE_MILLIS,
        signal: jobs.signal,
        onProgress: (progress) => {
          runs[job] = progress.runs;
          found ||= progress.found;
          if (!found) return;
          announce(id);
          this.listener.onProgress?.(
            id,
            runs.reduce((sum, count) => sum + count),
          );
        },
      });
      // Later on, to throw would lose the results so far.
      if (answer.type === 'problem' && !this.hasRunTest) throw new UserError(answer.message, answer.remedy);
      if (answer.type === 'crashed') this.listener.onLog?.(answer.stack);
      const attempt = attemptOf(request, answer, {
        runs: runs[job] ?? 0,
        millis: Math.round(performance.now() - start),
        found,
      });
      if (attempt.result.verdict === 'failed') stopJobs();
      return attempt;
    });
    try {
      const merged = mergeJobs(await Promise.all(attempts));
      this.hasRunTest = true;
      return this.signal.aborted ? { ...merged, result: cancelled(merged.result) } : merged;
    } finally {
      this.signal.removeEventListener('abort', stopJobs);
      stopJobs();
      await Promise.allSettled(attempts);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}
