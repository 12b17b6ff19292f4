const SLICE_MILLIS = 2;

interface Job {
  steps: Iterator<unknown>;
  finish(): void;
  fail(error: unknown): void;
}

/**
 * Runs long work in short slices between messages, and not at all while the user types. A job is a generator that
 * yields often. Jobs take turns, so a short one does not wait for a long one.
 */
export class Background {
  private readonly jobs: Job[] = [];
  private isScheduled = false;
  private quietUntil = 0;

  run(steps: Iterator<unknown>): Promise<void> {
    return new Promise((finish, fail) => {
      this.jobs.push({ steps, finish, fail });
      this.schedule();
    });
  }

  pause(millis: number): void {
    this.quietUntil = Date.now() + millis;
  }

  private schedule(): void {
    if (this.isScheduled || this.jobs.length === 0) return;
    this.isScheduled = true;
    const wait = this.quietUntil - Date.now();
    if (wait > 0) setTimeout(() => this.takeTurn(), wait);
    else setImmediate(() => this.takeTurn());
  }

  private takeTurn(): void {
    this.isScheduled = false;
    const job = Date.now() >= this.quietUntil ? this.jobs.shift() : undefined;
    if (job) this.runSlice(job);
    this.schedule();
  }

  private runSlice(job: Job): void {
    const end = performance.now() + SLICE_MILLIS;
    try {
      do {
        if (job.steps.next().done) return job.finish();
      } while (performance.now() < end);
      this.jobs.push(job);
    } catch (error) {
      job.fail(error);
    }
  }
}
