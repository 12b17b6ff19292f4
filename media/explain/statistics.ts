import { counted, formatCount, formatPercent } from './numbers';

const DOUBT = 0.05;
const Z_95 = 1.96;

/** The failure rate at which this many independent runs would all pass only 5% of the time. */
export function highestPlausibleRate(cleanRuns: number): number {
  return 1 - DOUBT ** (1 / cleanRuns);
}

/** Which failure rates a stress test with no failure rules out. */
export function cleanRunsSentence(runs: number): string {
  if (runs < 1) return 'No run finished, so nothing is ruled out.';
  const rate = highestPlausibleRate(runs);
  const oneIn = Math.floor(1 / rate);
  const odds = oneIn >= 2 ? ` (1 run in ${formatCount(oneIn)})` : '';
  return (
    `No failure in ${counted(runs, 'run')} rules out failure rates above ${formatPercent(rate)}${odds} ` +
    'on this machine, with 95% confidence. A rarer failure may remain.'
  );
}

/** Wilson's 95% interval, which stays sound when failures are few. */
export function rateInterval(failures: number, runs: number): [low: number, high: number] {
  const spread = Z_95 * Math.sqrt((failures * (runs - failures)) / runs + Z_95 ** 2 / 4);
  const bound = (sign: number) => (failures + Z_95 ** 2 / 2 + sign * spread) / (runs + Z_95 ** 2);
  return [failures === 0 ? 0 : bound(-1), failures === runs ? 1 : bound(1)];
}
