// The first toLocaleString loads locale data, which takes longer than printing a result, so common numbers avoid it.

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

/** `1 run`, `1,000 runs`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function significant(value: number, digits = 3): string {
  const isPlain = value >= 0.001 && value < 900;
  return isPlain
    ? String(Number(value.toPrecision(digits)))
    : value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

/** Never rounds a share to 0% or to 100%. */
export function formatPercent(share: number): string {
  if (share > 0.999 && share < 1) return '>99.9%';
  return `${significant(share * 100, share < 0.1 ? 2 : 3)}%`;
}

export function formatMillis(millis: number): string {
  if (millis >= 1000) return `${significant(millis / 1000)} s`;
  return millis > 0 && millis < 1 ? `${significant(millis * 1000)} µs` : `${significant(millis)} ms`;
}
