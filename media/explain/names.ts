import type { Place, Step } from '../../server/run/result';

/** Gives the variable or object of a step the shortest name that is clear within its run. */
export type Namer = (step: Step) => string;

const FIELD = /^[\p{L}\p{N}_$.]+\.([\p{L}\p{N}_$]+(?:\[\d+\])?)$/u;

export function touchesMemory(step: Step): boolean {
  return step.op === 'read' || step.op === 'write' || step.op === 'update';
}

/** Equal for two steps just when they touch the same field of the same object. */
export function memoryKey(step: Step): string {
  return `${step.object ?? ''} ${step.target}`;
}

/** `count` for `Counter.count`, and `slots[1]` for `Ring.slots[1]`. Other targets stay whole. */
export function fieldName(target: string): string {
  return FIELD.exec(target)?.[1] ?? target;
}

export const shortName: Namer = (step) => (touchesMemory(step) ? fieldName(step.target) : step.target);

export function namerFor(steps: Step[]): Namer {
  const firstKeys = new Map<string, string>();
  const ambiguous = new Set<string>();
  const visit = (step: Step) => {
    step.inner?.forEach(visit);
    if (!touchesMemory(step)) return;
    const name = fieldName(step.target);
    const key = memoryKey(step);
    if (!firstKeys.has(name)) firstKeys.set(name, key);
    else if (firstKeys.get(name) !== key) ambiguous.add(name);
  };
  steps.forEach(visit);
  return (step) => {
    const name = shortName(step);
    if (!touchesMemory(step) || name === step.target || !ambiguous.has(name)) return name;
    return step.object ? `${step.object}.${name}` : step.target;
  };
}

/** `IllegalStateException` for `java.lang.IllegalStateException`. */
export function simpleClassName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** `Counter.java:5`, or as much of it as is known. */
export function placeName({ file, line }: Place): string {
  if (!file) return '';
  return line ? `${file}:${line}` : file;
}

/** `Counter.increment(Counter.java:5)`, as Java prints a frame. */
export function frameName(frame: Place): string {
  return `${[frame.className, frame.method].filter(Boolean).join('.')}(${placeName(frame) || 'Unknown Source'})`;
}
