// Reduces a run to who looked at and who changed which piece of shared state.

import type { Step } from '../../server/run/result';
import { resumedCalls } from '../trace/calls';
import { fieldName, memoryKey, type Namer, touchesMemory } from './names';
import { code, type Phrase, phrase } from './phrase';

export interface Touch {
  /** Of the top-level step. */
  index: number;
  step: Step;
  thread: string;
  /** A field or an element, or the whole object for a call into a library. */
  key: string;
  reads: boolean;
  writes: boolean;
}

// A library call is judged by its name, and one that fits neither list is left out of the patterns.
const QUERY = /^(contains\w*|get|getOrDefault|getFirst|getLast|is[A-Z]\w*|has[A-Z]\w*|size|length|peek\w*|indexOf)$/;
const CHANGE =
  /^(put|add|set|remove|offer|poll|push|pop|take|clear|append|insert|delete|replace|merge|compute|submit|execute)/;
const CLOSE = /^(close|shutdown|shutdownNow|dispose|cancel)$/;

export const looks = (touch: Touch) => touch.reads && !touch.writes;
export const overwrites = (touch: Touch) => touch.writes && !touch.reads;
export const isCall = (touch: Touch) => touch.step.op === 'call';
export const sameValue = (a: Touch, b: Touch) => a.step.value === b.step.value;

/** A call in several parts counts once, where it ends. */
export function touchesOf(steps: Step[]): Touch[] {
  const unfinished = new Set(resumedCalls(steps).values());
  return steps.flatMap((step, index) => (unfinished.has(index) ? [] : (touchOf(step, index) ?? [])));
}

/** Polling an empty queue only asks. */
function asks({ target, value }: Step): boolean {
  const method = fieldName(target);
  return QUERY.test(method) || (method.startsWith('poll') && value === 'null');
}

export function touchOf(step: Step, index: number): Touch | undefined {
  const { thread, op } = step;
  if (touchesMemory(step)) {
    return { index, step, thread, key: memoryKey(step), reads: op !== 'write', writes: op !== 'read' };
  }
  if (op !== 'call' || !step.object) return undefined;
  const method = fieldName(step.target);
  const reads = asks(step);
  const writes = !reads && (CHANGE.test(method) || CLOSE.test(method));
  return reads || writes ? { index, step, thread, key: step.object, reads, writes } : undefined;
}

/** Whether the touch ends something's life: a call of `close`, or a flag that says so. */
export function closes({ step, writes }: Touch): boolean {
  const name = fieldName(step.target);
  if (!writes) return false;
  if (step.op === 'call') return CLOSE.test(name);
  if (step.value === 'true') return /^(is)?(closed|disposed|released|destroyed|shutdown|freed|stopped)$/i.test(name);
  return step.value === 'false' && /^(is)?(open|alive|connected)$/i.test(name);
}

/** `read count = 0`, `wrote count = 1`, `called Map.put`. */
export function did({ step }: { step: Step }, nameOf: Namer): Phrase {
  const name = nameOf(step);
  if (step.op === 'call') {
    const answers = step.value !== undefined && asks(step);
    return answers ? phrase`got ${code(step.value ?? '')} from ${code(name)}` : phrase`called ${code(name)}`;
  }
  if (step.op === 'update' && step.value !== undefined) return phrase`updated ${code(name)} to ${code(step.value)}`;
  const verb = step.op === 'read' ? 'read' : 'wrote';
  return phrase`${verb} ${code(step.value === undefined ? name : `${name} = ${step.value}`)}`;
}

/** As `did`, for a variable that the sentence has already named: `wrote 1`. */
export function didAgain(touch: Touch, nameOf: Namer): Phrase {
  const { op, value } = touch.step;
  if (op === 'call' || value === undefined) return did(touch, nameOf);
  return phrase`${op === 'read' ? 'read' : 'wrote'} ${code(value)}`;
}
