/** How many memoised questions may wait on one another, which keeps long call chains from overflowing the stack. */
const MAX_DEPTH = 150;
let depth = 0;

/** Stands for every empty list that is never added to. */
export const NONE: never[] = [];
/** Kept in place of `undefined`, so that one look-up tells an answer from the lack of one. */
const NO_ANSWER = Symbol('no answer');

/**
 * Remembers the answer for each key. A question that comes back to itself, as in recursive code, or that lies too
 * deep, gets the answer of `whenCircular`.
 */
export function memoize<Key, Value>(
  compute: (key: Key) => Value,
  whenCircular: (key: Key) => Value,
): (key: Key) => Value;
export function memoize<Key, Value>(compute: (key: Key) => Value | undefined): (key: Key) => Value | undefined;
export function memoize<Key, Value>(compute: (key: Key) => Value, whenCircular?: (key: Key) => Value) {
  let answers: Map<Key, Value | typeof NO_ANSWER> | undefined;
  return (key: Key) => {
    const known = (answers ??= new Map()).get(key);
    if (known !== undefined) return known === NO_ANSWER ? undefined : known;
    if (depth >= MAX_DEPTH) return whenCircular?.(key);
    answers.set(key, whenCircular?.(key) ?? NO_ANSWER);
    depth++;
    try {
      const answer = compute(key);
      answers.set(key, answer === undefined ? NO_ANSWER : answer);
      return answer;
    } finally {
      depth--;
    }
  };
}

/** Remembers the answer for each key, where a question never leads to another of its kind. */
export function cached<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  let answers: Map<Key, Value | typeof NO_ANSWER> | undefined;
  return (key) => {
    const known = (answers ??= new Map()).get(key);
    if (known !== undefined) return known === NO_ANSWER ? undefined : known;
    const answer = compute(key);
    answers.set(key, answer === undefined ? NO_ANSWER : answer);
    return answer;
  };
}

export function once<Value>(compute: () => Value): () => Value {
  let answer: { value: Value } | undefined;
  return () => (answer ??= { value: compute() }).value;
}

export function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
