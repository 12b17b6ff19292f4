import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatMillis, formatPercent } from '../../../media/explain/numbers';
import { cleanRunsSentence, highestPlausibleRate, rateInterval } from '../../../media/explain/statistics';

describe('what clean runs rule out', () => {
  it('is about 3 in N', () => {
    expect(cleanRunsSentence(1000)).toContain('1,000 runs rules out failure rates above 0.3% (1 run in 334)');
  });

  it('is the rate at which all runs pass one time in twenty', () => {
    for (const runs of [1, 10, 100_000]) expect((1 - highestPlausibleRate(runs)) ** runs).toBeCloseTo(0.05, 6);
  });

  it('is next to nothing after one run, and nothing after none', () => {
    expect(cleanRunsSentence(1)).toContain('in 1 run rules out failure rates above 95% on');
    expect(cleanRunsSentence(0)).toContain('nothing is ruled out');
  });
});

describe('the interval around a failure rate', () => {
  it("is Wilson's", () => {
    const [low, high] = rateInterval(10, 100);
    expect(low).toBeCloseTo(0.0552, 4);
    expect(high).toBeCloseTo(0.1744, 4);
  });

  it('holds the observed rate, and stays between 0 and 1', () => {
    fc.assert(
      fc.property(fc.nat(1e6), fc.nat(1e6), (failures, passes) => {
        fc.pre(failures + passes > 0);
        const rate = failures / (failures + passes);
        const [low, high] = rateInterval(failures, failures + passes);
        return 0 <= low && low <= rate && rate <= high && high <= 1;
      }),
      { seed: 1 },
    );
  });
});

it('never rounds a rare failure away', () => {
  expect([0, 1e-6, 0.037, 0.99999, 1].map(formatPercent)).toEqual(['0%', '0.0001%', '3.7%', '>99.9%', '100%']);
});

it('gives a duration in a fitting unit', () => {
  expect([0, 0.25, 41, 2140].map(formatMillis)).toEqual(['0 ms', '250 µs', '41 ms', '2.14 s']);
});
