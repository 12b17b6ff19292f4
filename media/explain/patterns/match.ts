import type { Cause } from '../cause';
import type { FailedRun } from '../run';
import type { Touch } from '../touches';
import type { Interference } from '../interferences';

export interface Match extends Cause {
  /** True when the steps show how it led to the failure. */
  linked: boolean;
}

export type Pattern = (run: FailedRun) => Match | undefined;

/** The first interference of a kind that reaches the failure, or else the first of that kind. */
export function pick(
  run: FailedRun,
  fits: (one: Interference) => boolean,
): (Interference & { linked: boolean }) | undefined {
  const fitting = run.interferences.filter(fits);
  const linked = fitting.find((one) => run.reachesFailure(one.after));
  const chosen = linked ?? fitting[0];
  return chosen && { ...chosen, linked: chosen === linked };
}

/** Whether the value looks like the answer to a question, rather than data. */
export function isCheck({ step }: Touch): boolean {
  return step.op === 'call' || /^(null|true|false)$/.test(step.value ?? '');
}
