// Two threads, played on one: the first may be paused once, for the whole of the second to run.
import type { Value } from './values';

/** The second thread needs a lock that the paused one holds. */
class Blocked extends Error {}

/** The two threads cannot run in the way that was asked for. */
export class Impossible extends Error {}

export class Deadlock extends Error {}

interface Hold {
  lock: Value;
  thread: number;
  isShared: boolean;
}

export class Threads {
  /** 0 is the test's own thread. */
  current = 0;
  private readonly holds: Hold[] = [];
  private pause?: { stepsLeft: number; other: () => void };
  private isOtherBlocked = false;
  private atomicDepth = 0;

  /** Runs `one`, with all of `other` before its step of that number, or after it if it has fewer. Says which it was. */
  interleave(one: () => void, other: () => void, step: number): boolean {
    this.pause = { stepsLeft: step, other };
    this.on(1, one);
    if (this.isOtherBlocked) throw new Impossible();
    if (!this.pause) return true;
    this.pause = undefined;
    this.on(2, other);
    return false;
  }

  /** Comes before each use of state that threads may share. */
  step(): void {
    if (!this.pause || this.atomicDepth > 0 || this.pause.stepsLeft-- > 0) return;
    const { other } = this.pause;
    this.pause = undefined;
    try {
      this.on(2, other);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      this.isOtherBlocked = true;
    }
  }

  atomically(action: () => Value): Value {
    this.step();
    this.atomicDepth++;
    try {
      return action();
    } finally {
      this.atomicDepth--;
    }
  }

  isFree(lock: Value, isShared = false): boolean {
    const excludes = (hold: Hold) => hold.lock === lock && hold.thread !== this.current && !(isShared && hold.isShared);
    return lock === undefined || !this.holds.some(excludes);
  }

  lock(lock: Value, isShared = false): void {
    this.step();
    if (!this.isFree(lock, isShared))
      throw this.isOtherBlocked ? new Deadlock() : this.current === 2 ? new Blocked() : new Impossible();
    this.holds.push({ lock, thread: this.current, isShared });
  }

  unlock(lock: Value): void {
    const index = this.holds.findLastIndex((hold) => hold.lock === lock && hold.thread === this.current);
    if (index >= 0) this.holds.splice(index, 1);
  }

  /** A thread that blocks keeps its monitors. */
  holding<Result>(monitor: Value, action: () => Result): Result {
    this.lock(monitor);
    let isBlocked = false;
    try {
      return action();
    } catch (error) {
      isBlocked = error instanceof Blocked;
      throw error;
    } finally {
      if (!isBlocked) this.unlock(monitor);
    }
  }

  private on(thread: number, task: () => void): void {
    const previous = this.current;
    this.current = thread;
    try {
      task();
    } finally {
      this.current = previous;
    }
  }
}
