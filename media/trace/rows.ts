import type { Step } from '../../server/run/result';
import { type Trace, variableOf } from './trace';

/** Which steps are on show. It is plain data, so that it can outlive a reload. */
export interface Filter {
  hiddenThreads: string[];
  variable?: string;
  decisiveOnly: boolean;
  /** The keys of the calls that are unfolded. */
  unfolded: string[];
}

export const NO_FILTER: Filter = { hiddenThreads: [], decisiveOnly: false, unfolded: [] };

export interface Row {
  /** The path to the step: `12`, or `12.3` within a call. */
  key: string;
  step: Step;
  /** Of the top-level step. */
  index: number;
  parent?: Row;
  depth: number;
  /** Its place among the rows of the same parent, from 1, and how many those are. */
  ordinal: number;
  siblings: number;
  /** Undefined when there is nothing to unfold. */
  unfolded?: boolean;
}

export function rowsOf(trace: Trace, filter: Filter): Row[] {
  const hidden = new Set(filter.hiddenThreads);
  const unfolded = new Set(filter.unfolded);
  const concerns = (step: Step): boolean => variableOf(step) === filter.variable || !!step.inner?.some(concerns);
  const shown: [number, Step][] = [];
  trace.steps.forEach((step, index) => {
    if (hidden.has(step.thread) || (filter.decisiveOnly && !trace.decisive.has(index))) return;
    if (filter.variable === undefined || concerns(step)) shown.push([index, step]);
  });

  const rows: Row[] = [];
  const add = (entries: [number, Step][], parent?: Row) => {
    entries.forEach(([position, step], ordinal) => {
      const key = parent ? `${parent.key}.${position}` : String(position);
      const row: Row = {
        key,
        step,
        index: parent?.index ?? position,
        parent,
        depth: parent ? parent.depth + 1 : 0,
        ordinal: ordinal + 1,
        siblings: entries.length,
        unfolded: step.inner?.length ? unfolded.has(key) : undefined,
      };
      rows.push(row);
      if (row.unfolded) add([...(step.inner ?? []).entries()], row);
    });
  };
  add(shown);
  return rows;
}
