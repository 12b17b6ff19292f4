import { expect, test } from 'vitest';
import { labelPlaces } from '../../../src/timeline/labelPlace';

const SHORT = 'count++;';
const LONG = 'x'.repeat(90);

test.each([
  ['after a short line', [SHORT], [1], ['after 1']],
  ['above a long line', [SHORT, LONG, SHORT], [2], ['↓ after 1']],
  ['below a long first line', [LONG, SHORT], [1], ['↑ after 2']],
  ['not beside a line with a mark of its own', [SHORT, LONG, SHORT], [1, 2], ['after 1', '↑ after 3']],
  ['before the code when no neighbour is left', [LONG, SHORT, LONG], [1, 3], ['↑ after 2', 'before 3']],
  ['by the width of tabs', ['\t'.repeat(14) + SHORT], [1], ['before 1']],
])('a label goes %s', (_, text, lines, expected) => {
  const places = labelPlaces(lines, (line) => text[line - 1], 4);
  expect([...places.values()].map(({ arrow, side, line }) => `${arrow}${side} ${line}`)).toEqual(expected);
});
