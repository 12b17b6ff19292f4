import { beforeAll, describe, expect, it } from 'vitest';
import { loadParser } from '../../../server/java/parse';
import { isLoud } from '../../../server/lint/report';
import { readCases } from './cases';
import { findingsOf } from './harness';

beforeAll(loadParser);

describe.each(['locks', 'waits', 'threads', 'tests', 'notes'])('cases on %s', (group) => {
  it.for(readCases(`coordination/${group}.txt`))('$name', ({ source, expected, silent }) => {
    const heard = findingsOf(source).filter(
      ({ rule, severity }) => isLoud(severity) || expected.includes(rule) || silent.includes(rule),
    );
    expect([...new Set(heard.map(({ rule }) => rule))].sort()).toEqual(expected.toSorted());
  });
});
