import type { Step } from '../../server/run/result';
import { spansOf } from '../trace/spans';
import { code, type Phrase, phrase, thread } from './phrase';

type Moment = { index: number; thread: string };

/** A further sentence on why the locks in the run did not keep the two threads apart. Empty when they held none. */
export function lockRemark(
  steps: Step[],
  { before, change, after }: Record<'before' | 'change' | 'after', Moment>,
): Phrase {
  const holds = spansOf(steps).filter((span) => span.kind === 'held');
  const heldOver = (first: Moment, last = first) =>
    holds
      .filter((span) => span.thread === first.thread && span.from <= first.index && last.index <= span.to)
      .map((span) => span.target);
  const [victim, rival] = [thread(before.thread), thread(change.thread)];
  const [throughout, rivals] = [heldOver(before, after), heldOver(change)];
  if (throughout.some((lock) => rivals.includes(lock))) return [];

  const common = heldOver(after).find((lock) => rivals.includes(lock));
  if (common !== undefined) {
    return heldOver(before).includes(common)
      ? phrase` ${victim} let go of ${code(common)} in between.`
      : phrase` ${victim} took ${code(common)} only after it had looked.`;
  }
  const [own, other] = [throughout.at(-1), rivals.at(-1)];
  if (own !== undefined && other !== undefined) {
    return phrase` They held different locks, ${code(own)} and ${code(other)}.`;
  }
  if (own !== undefined) return phrase` ${victim} held ${code(own)}, but ${rival} did not.`;
  if (other === undefined) return [];
  return phrase` ${rival} held ${code(other)}, but ${victim} did not${heldOver(before).includes(other) ? ' hold it throughout' : ''}.`;
}
