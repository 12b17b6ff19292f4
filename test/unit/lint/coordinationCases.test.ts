import { describe, expect, it } from 'vitest';
import { isLoud } from '../../../server/lint/report';
import { COORDINATION_CASES, LIBRARY_CASES } from './cases';
import { findingsOf } from './harness';

describe('cases on locks, waits, threads and tests', () => {
  it.for([...COORDINATION_CASES, ...LIBRARY_CASES])('$name', ({ source, expected, silent }) => {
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

it('speaks of a lost notification only where one can come before the wait', () => {
  const messageOf = (body: string) =>
    findingsOf(
      `class A { void ask(Thread t) throws Exception { ${body} } synchronized void answer() { notifyAll(); } }`,
    )[0]?.message;
  expect(messageOf('t.start(); synchronized (this) { wait(); }')).toContain('a notification that came earlier is lost');
  expect(messageOf('synchronized (this) { t.start(); wait(); }')).toMatch(
    /^Nothing tests a condition around this wait/,
  );
});

it("does not take a library's wait(int[]) for Object.wait", () => {
  expect(findingsOf('class A { Posix posix; int reap(int[] status) { return posix.wait(status); } }')).toEqual([]);
});
