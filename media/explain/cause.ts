import type { Phrase } from './phrase';

export type CauseTitle =
  | 'Lost update'
  | 'Check, then act'
  | 'Use after close'
  | 'Changed and changed back'
  | 'Overlapping calls'
  | 'Changed while iterating'
  | 'Half-done update'
  | 'Mixed reads'
  | 'Changed in between'
  | 'Stale read'
  | 'Deadlock'
  | 'Starved pool'
  | 'Lost signal'
  | 'Livelock'
  | 'Timeout'
  | 'Data race'
  | 'Failing order'
  | 'Failure';

export interface Cause {
  title: CauseTitle;
  /** A sentence or two. It claims nothing that the result does not show. */
  wording: Phrase;
  /** The steps that it speaks of, by index, each with a word or two on its part. The words may be empty. */
  decisive: Map<number, string>;
}

/** Builds `Cause.decisive`, leaving out steps that were not found. */
export function decisiveSteps(...entries: [index: number | undefined, note: string][]): Map<number, string> {
  const notes = new Map<number, string>();
  for (const [index, note] of entries) {
    if (index !== undefined && index >= 0 && !notes.get(index)) notes.set(index, note);
  }
  return notes;
}
