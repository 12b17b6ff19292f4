import type { Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { canFollow, statementOf } from '../../java/tree';
import { indentAt, insert, lineEnd, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';
import { isBetween, testsIn, type Start, type TestEvents } from '../support/tests';
import { blocks, checksAfter, joinCall, mayBlockOnSubject, sharedWith, waitsFor } from '../support/testWork';

const EXPECTS_NOTHING = /^assert(False|Null|Equals\(0)|\.is(False|Null|Zero|Empty)\(/;

export const testUnjoinedThread: Rule = {
  id: 'test-unjoined-thread',
  severity: 'warning',
  summary: 'A test asserts on work that it has not waited for.',
  check(java, report) {
    for (const events of testsIn(java)) {
      for (const start of events.starts) {
        const early = events.assertions.filter(
          (assertion) => canFollow(start.at, assertion) && isEarly(java, events, start, assertion),
        );
        const assertion = early.find((each) => sharedWith(java, each, start));
        const variable = assertion && sharedWith(java, assertion, start);
        if (!assertion || !variable || isInterim(java, events, start, assertion)) continue;
        report({
          at: assertion,
          message: `Another thread changes \`${variable.name}\`, and the test has not waited for it, so this passes or fails by luck. Join the thread, or wait for its future or a latch.`,
          related: [{ at: start.at.kind === 'call' ? start.at.nameSpan : start.at, message: 'The work starts here' }],
          fixes: [joinFirst(java, events, start, assertion)],
        });
      }
    }
  },
};

function isEarly(java: JavaFile, events: TestEvents, start: Start, assertion: Node): boolean {
  const sleeps = events.sleeps.some((sleep) => isBetween(sleep, start.at, assertion));
  return (
    !sleeps &&
    !showsNotYetRun(java, start, assertion) &&
    !mayBlockOnSubject(java, events, start, assertion) &&
    waitsFor(java, events, start, assertion).length === 0
  );
}

/** A test that waits later may look at work in progress on purpose: it checks the outcome too, or holds the worker up. */
function isInterim(java: JavaFile, events: TestEvents, start: Start, assertion: Node): boolean {
  const wait = waitsFor(java, events, start, events.test).find(({ end }) => end > assertion.end);
  return !!wait && (blocks(java, start.task) || checksAfter(events, wait));
}

/** That work with a delay has not run yet, or never will, is nothing to wait for. */
function showsNotYetRun(java: JavaFile, { task: { site } }: Start, assertion: Node): boolean {
  return site.kind === 'call' && site.name.startsWith('schedule') && EXPECTS_NOTHING.test(java.source(assertion));
}

function joinFirst(java: JavaFile, events: TestEvents, start: Start, assertion: Node): Fix | undefined {
  const statement = statementOf(assertion);
  const join = joinCall(java, events, start, assertion);
  if (!join || statement?.parent?.kind !== 'block') return undefined;
  // Straight after the last start, since a local may be read from the work before the assertion is.
  const last = events.starts
    .map(({ at }) => statementOf(at))
    .findLast((each) => each?.parent === statement.parent && each && each.end <= statement.start);
  const next = last && statement.parent.statements[statement.parent.statements.indexOf(last) + 1];
  const before = next?.kind === 'declaration' ? next : statement;
  const gap = startsLine(java, before.start) ? lineEnd(java) + indentAt(java, before.start) : ' ';
  return { title: `Call ${join} first`, edits: [insert(before.start, `${join};${gap}`)] };
}
