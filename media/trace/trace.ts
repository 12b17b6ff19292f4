// What the timeline needs to know about a run's steps, worked out once.

import type { Step } from '../../server/run/result';
import { type Namer, namerFor, touchesMemory } from '../explain/names';
import { type Phrase, plainText } from '../explain/phrase';
import { stepPhrase } from '../explain/wording';
import { THREAD_COLORS, type ThreadMark } from '../messages';
import { resumedCalls } from './calls';
import { type Span, spansOf } from './spans';

export class Trace {
  /** Those that took a step, in the order of their starts, or else of their first steps. */
  readonly threads: string[];
  readonly nameOf: Namer;
  readonly spans: Span[];
  /** Pairs of indexes of racing steps, the earlier one first. */
  readonly races: [number, number][] = [];
  /** For each later part of a split call, the index of the part before. */
  private readonly resumed: ReadonlyMap<number, number>;
  private readonly colors = new Map<string, number>();
  private readonly rivals = new Map<number, number>();
  private readonly indexesByThread = new Map<string, number[]>();

  constructor(
    readonly steps: Step[],
    readonly decisive: ReadonlyMap<number, string> = new Map(),
    readonly omitted = 0,
  ) {
    steps.forEach((step, index) => {
      const indexes = this.indexesByThread.get(step.thread);
      if (indexes) indexes.push(index);
      else this.indexesByThread.set(step.thread, [index]);
      if (step.racesWith === undefined || !steps[step.racesWith]) return;
      this.races.push([step.racesWith, index]);
      this.rivals.set(index, step.racesWith);
      if (!this.rivals.has(step.racesWith)) this.rivals.set(step.racesWith, index);
    });
    const mentioned = new Set<string>();
    for (const { thread, op, target } of steps) {
      mentioned.add(thread);
      if (op === 'start' && this.indexesByThread.has(target)) mentioned.add(target);
    }
    this.threads = [...mentioned];
    for (const thread of this.threads) this.colorOf(thread);
    this.nameOf = namerFor(steps);
    this.spans = spansOf(steps);
    this.resumed = resumedCalls(steps);
  }

  /** The number that the user sees for a step. */
  numberOf(index: number): number {
    return this.omitted + index + 1;
  }

  /** A thread that took no step gets the next colour when it is first asked for. */
  colorOf(thread: string): number {
    const color = this.colors.get(thread) ?? this.colors.size % THREAD_COLORS.length;
    this.colors.set(thread, color);
    return color;
  }

  /** The indexes of a thread's first and last steps. */
  activeRange(thread: string): [number, number] {
    const indexes = this.indexesByThread.get(thread) ?? [];
    return [indexes[0] ?? 0, indexes.at(-1) ?? 0];
  }

  /** The index of a step that races with this one. */
  rivalOf(index: number): number | undefined {
    return this.rivals.get(index);
  }

  /** What a step did. The later part of a split call is no new call. */
  phraseOf(step: Step, index: number): Phrase {
    return stepPhrase(step, this.nameOf, step === this.steps[index] && this.resumed.has(index));
  }

  locksHeldAt(index: number): string[] {
    const thread = this.steps[index]?.thread;
    return this.spans
      .filter((span) => span.kind === 'held' && span.thread === thread && span.from <= index && index <= span.to)
      .map((span) => span.target);
  }

  /** Each thread's latest step up to this one, where its source is known. */
  marksAt(index: number): ThreadMark[] {
    return [...this.indexesByThread].flatMap(([thread, indexes]) => {
      const latest = indexes[countWhile(indexes, (other) => other <= index) - 1];
      const step = this.steps[latest ?? -1];
      if (!step?.path || !step.line) return [];
      const color = this.colorOf(thread);
      const label = plainText(this.phraseOf(step, latest ?? -1));
      return [{ thread, color, path: step.path, line: step.line, label, current: latest === index }];
    });
  }

  /** The names that the variable filter offers, the most used first. */
  variables(): string[] {
    const uses = new Map<string, number>();
    for (const step of this.steps) {
      const variable = variableOf(step);
      if (variable) uses.set(variable, (uses.get(variable) ?? 0) + 1);
    }
    return [...uses].sort(([, a], [, b]) => b - a).map(([variable]) => variable);
  }
}

const LOCK_OPS = new Set<Step['op']>(['lock', 'unlock', 'block', 'wait', 'wake', 'notify']);

/** The field, array, lock or library object that a step works on. */
export function variableOf(step: Step): string | undefined {
  if (touchesMemory(step)) return step.target.replace(/\[\d+\]$/, '');
  if (step.op === 'call') return step.object;
  return LOCK_OPS.has(step.op) ? step.target : undefined;
}

/** How many items pass a test that holds for a prefix of them, by binary search. */
export function countWhile<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}
