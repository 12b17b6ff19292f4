import type { Failure, Step } from '../../server/run/result';
import { type Namer, namerFor } from './names';
import { type Touch, touchesOf } from './touches';
import { type Interference, interferencesOf } from './interferences';

/** A run that ended in an assertion or an exception, indexed for the patterns. */
export class FailedRun {
  readonly steps: Step[];
  readonly nameOf: Namer;
  /** The index of the `fail` step, or the number of steps without one. */
  readonly failIndex: number;
  readonly failingThread: string | undefined;
  readonly touches: Touch[];
  /** Only those that were complete before the failure. */
  readonly interferences: Interference[];
  /** What the failing thread touched before it failed, in order. */
  readonly leadUp: Touch[];
  private readonly lastReadsByFailing = new Map<string, number>();
  private readonly previousByThread = new Map<Touch, Touch>();
  private readonly nextByThread = new Map<Touch, Touch>();

  constructor(readonly failure: Failure) {
    this.steps = failure.steps;
    this.nameOf = namerFor(this.steps);
    const failAt = this.steps.findIndex((step) => step.op === 'fail');
    this.failIndex = failAt < 0 ? this.steps.length : failAt;
    this.failingThread = this.steps[failAt]?.thread ?? failure.thread;
    this.touches = touchesOf(this.steps);
    const early = this.touches.filter((touch) => touch.index < this.failIndex);
    this.interferences = interferencesOf(early, this.steps);
    this.leadUp = early.filter((touch) => touch.thread === this.failingThread);
    for (const touch of this.leadUp) if (touch.reads) this.lastReadsByFailing.set(touch.key, touch.index);
    this.linkVisits(early);
  }

  /** The same thread's previous touch of the same thing. */
  previous(touch: Touch): Touch | undefined {
    return this.previousByThread.get(touch);
  }

  next(touch: Touch): Touch | undefined {
    return this.nextByThread.get(touch);
  }

  /** Whether the failure visibly depends on the touch: its thread failed, or the one that failed saw its effect. */
  reachesFailure(touch: Touch): boolean {
    if (touch.thread === this.failingThread) return true;
    return (this.lastReadsByFailing.get(touch.key) ?? -1) > touch.index;
  }

  isJustBeforeFailure(touch: Touch): boolean {
    return this.leadUp.slice(-2).includes(touch);
  }

  private linkVisits(touches: Touch[]): void {
    const latest = new Map<string, Touch>();
    for (const touch of touches) {
      const visitor = `${touch.thread}\n${touch.key}`;
      const previous = latest.get(visitor);
      if (previous) {
        this.previousByThread.set(touch, previous);
        this.nextByThread.set(previous, touch);
      }
      latest.set(visitor, touch);
    }
  }
}
