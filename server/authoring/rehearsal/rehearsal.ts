// A draft is made from rules of thumb, which the class's own checks often defeat. So each one is played here, on the
// sources, and its made-up values are changed until it gets to the defect. No user's code is run.
import type { Sources } from '../subject/sources';
import { variantsOf } from './variants';
import { Grade, judge, type Aim, type Verdict } from './verdict';

export interface Rehearsed extends Verdict {
  code: string;
}

/** Counts, not times, so that a class always gets the same test. */
const STEPS_OF_A_TRIAL = 150_000;
const STEPS_OF_ALL_SEARCHES = 1_500_000;
const STEPS_TO_PARSE = 500;
const TRIALS_OF_A_SEARCH = 400;
const MOST_CHANGES = 8;

export class Rehearsal {
  private stepsLeft = STEPS_OF_ALL_SEARCHES;
  /** The changes that have helped other tests of the class. */
  private readonly learned = new Set<string>();

  constructor(private readonly sources: Sources) {}

  /** Whether a search may still try something. A first look at a draft is always allowed, though ever shorter. */
  get canSearch(): boolean {
    return this.stepsLeft > 0;
  }

  charge(steps: number): void {
    this.stepsLeft -= steps;
  }

  judge(code: string, aim: Aim): Rehearsed {
    const steps = this.canSearch ? STEPS_OF_A_TRIAL : STEPS_OF_A_TRIAL / 10;
    const budget = { steps };
    const verdict = judge(this.sources, code, aim, budget);
    this.charge(steps - budget.steps + STEPS_TO_PARSE);
    return { ...verdict, code };
  }

  /** Changes one value at a time for as long as that gets further. Gives `start` back unless the grade rises. */
  improve(start: Rehearsed, aim: Aim, wanted: Grade): Rehearsed {
    let [best, current] = [start, start];
    let trials = 0;
    const changes: string[] = [];
    while (current.grade < wanted && changes.length < MOST_CHANGES) {
      const isLearned = ({ change }: { change: string }) => Number(this.learned.has(change));
      const variants = variantsOf(this.sources, current.code, current.hints).sort(
        (a, b) => isLearned(b) - isLearned(a),
      );
      let next: { test: Rehearsed; change: string } | undefined;
      for (const variant of variants) {
        if (++trials > TRIALS_OF_A_SEARCH || !this.canSearch) break;
        const test = this.judge(variant.code, aim);
        if (!isBetter(test, current) || (variant.isPartial && test.grade < Grade.Exposes)) continue;
        next = { test, change: variant.change };
        break;
      }
      if (!next) break;
      changes.push(next.change);
      current = next.test;
      if (current.grade <= Math.max(best.grade, Grade.Misses)) continue;
      best = current;
      for (const change of changes) this.learned.add(change);
    }
    return best;
  }
}

/** A test that tells nothing, or only by a guess, does not replace one that is understood. */
export function isBetter(test: Verdict, than: Verdict): boolean {
  if (!test.progress || (than.isSure && !test.isSure && than.grade >= Grade.Reaches)) return false;
  if (test.grade !== than.grade || !than.progress || test.grade >= Grade.Reaches) return test.grade > than.grade;
  const gain = test.progress.calls - than.progress.calls;
  return gain > 0 || (gain === 0 && test.grade === Grade.Fails && test.progress.rest > than.progress.rest);
}
