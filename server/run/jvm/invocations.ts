// A parameterized test's invocations are known only by running it, so they are tried in order until one is absent.

import type { Presence, Target } from './protocol';

/** Takes `[2]` off the end of an id or a method's name. */
export function splitInvocation(text: string): Target {
  const [, id = text, numbers = ''] = /^(.*?)((?:\[\d{1,9}\])*)$/s.exec(text) ?? [];
  return { id, invocation: (numbers.match(/\d+/g) ?? []).map(Number) };
}

export function idOf({ id, invocation }: Target): string {
  return id + invocation.map((number) => `[${number}]`).join('');
}

export function firstInvocation(levels: number, chosen: number[]): number[] {
  return [...chosen, ...Array<number>(levels - chosen.length).fill(1)];
}

/** Undefined when there is no more to try. The first `fixed` numbers are the user's choice, and stay. */
export function nextInvocation(tried: number[], presence: Presence, fixed: number): number[] | undefined {
  if (presence === 'unreached') return undefined;
  const exhausted = presence === 'found' ? tried.length : tried.findLastIndex((number) => number > 1);
  const level = exhausted - 1;
  if (level < fixed) return undefined;
  return tried.map((number, index) => (index < level ? number : index === level ? number + 1 : 1));
}
