import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { batches, covers, requestTarget } from '../../../src/tests/target';

describe('a target', () => {
  it.each([
    [undefined, 'a.T#m', true],
    ['a.T', 'a.T#m', true],
    ['a.T', 'a.T$Inner#m', true],
    ['a.T', 'a.TTest#m', false],
    ['a.T#m', 'a.T#m[2]', true],
    ['a.T#m', 'a.T#more', false],
    ['a.T#m', 'a.T#m$x', false],
    ['a.T#m[1]', 'a.T#m[12]', false],
  ])('%s covers %s: %s', (id, result, expected) => {
    expect(covers({ path: 'T.java', id }, result)).toBe(expected);
  });

  it.each([
    [undefined, 'T.java'],
    ['a.b.T', 'T.java#T#'],
    ['T$Inner#m[2]', 'T.java#T.Inner#m[2]'],
  ])('%s is requested as %s', (id, expected) => {
    expect(requestTarget({ path: 'T.java', id })).toBe(expected);
  });

  it('is batched with the others of its source folder', () => {
    const [one, two, three] = [
      { path: path.join('core', 'a', 'T.java'), id: 'a.T' },
      { path: path.join('web', 'a', 'T.java'), id: 'a.T' },
      { path: path.join('core', 'a', 'b', 'U.java'), id: 'a.b.U#m' },
    ];
    expect(batches([one!, two!, three!])).toEqual([[one, three], [two]]);
  });
});
