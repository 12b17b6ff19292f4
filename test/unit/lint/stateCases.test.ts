import { describe, expect, it } from 'vitest';
import { isLoud } from '../../../server/lint/report';
import { STATE_CASES } from './cases';
import { findingsOf } from './harness';

describe('cases on shared state', () => {
  it.for(STATE_CASES)('$name', ({ source, expected, silent }) => {
    const heard = findingsOf(source).filter(
      ({ rule, severity }) => isLoud(severity) || expected.includes(rule) || silent.includes(rule),
    );
    expect([...new Set(heard.map(({ rule }) => rule))].sort()).toEqual(expected.toSorted());
  });
});

// Current JDKs no longer have these methods, so they cannot be among the cases, which are compiled.
it('reports suspend and resume', () => {
  const findings = findingsOf('class A { void pause(Thread t) { t.suspend(); t.resume(); } }');
  expect(findings.map(({ rule }) => rule)).toEqual(['thread-misuse', 'thread-misuse']);
});
