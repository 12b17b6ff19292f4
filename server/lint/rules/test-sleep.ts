import type { Call, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { statementsAfter } from '../../java/tree';
import { isSetUp } from '../../tests/frameworks';
import { replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { allStarts, isBetween, isInPollingLoop, testsIn, type Start, type TestEvents } from '../support/tests';
import { blocks, checksAfter, joinCall, waitsFor } from '../support/testWork';

const STARTS_WORK =
  /^(start|submit|execute$|schedule|publish|send|fire|emit|post|enqueue|dispatch|trigger|subscribe|launch)(?![a-z])|Async|InBackground/;
const STILL_BLOCKED =
  /^assertFalse\(.*\bis(Done|Terminated)\(|^assertTrue\(.*\bisAlive\(|\b(BLOCKED|WAITING|TIMED_WAITING)\b|\bnever\(\)|^verifyNo/s;

export const testSleep: Rule = {
  id: 'test-sleep',
  severity: 'warning',
  summary: 'A test sleeps in place of waiting for the work.',
  check(java, report) {
    for (const events of testsIn(java)) {
      for (const sleep of events.sleeps) {
        const endsTest =
          events.assertions.length === 0 && statementsAfter(sleep).length === 0 && events.starts.length > 0;
        const assertion = endsTest ? sleep : events.assertions.find(({ start }) => start >= sleep.end);
        if (
          !assertion ||
          isInPollingLoop(java, sleep) ||
          events.waits.some((wait) => isBetween(wait, sleep, assertion))
        )
          continue;
        // Of several sleeps on the way to one assertion, the last speaks for all.
        if (events.sleeps.some((later) => later.start > sleep.start && later.end <= assertion.start)) continue;
        const pending = events.starts.filter(
          (start) => start.at.end <= sleep.start && waitsFor(java, events, start, sleep).length === 0,
        );
        const work = pending.at(-1)?.at ?? hiddenWork(java, events, sleep) ?? startedInSetUp(java, events, sleep);
        if (!work || showsNothingHappens(java, events, pending, assertion)) continue;
        report({
          at: sleep,
          message:
            'The test sleeps, and trusts that the other thread has got far enough. That fails on a busy machine and wastes time on a fast one. Wait for the thread, a future or a latch.',
          related: [{ at: work.kind === 'call' ? work.nameSpan : work, message: 'The work starts here' }],
          fixes: [joinInstead(java, events, pending, sleep)],
        });
      }
    }
  },
};

/** A call that starts work behind the test's back, by its code or by its name. */
function hiddenWork(java: JavaFile, { calls, waits, starts }: TestEvents, sleep: Call): Node | undefined {
  const startsWork = (call: Call) => {
    const target = java.calls.target(call);
    if (!target?.body)
      return (
        STARTS_WORK.test(call.name) &&
        call.parent?.kind !== 'call' &&
        !/watch|timer|clock/i.test(java.source(call.receiver ?? call))
      );
    const run = java.threads.runBy(target);
    return java.threads.tasks.some(({ site }) => site.code && run.has(site.code));
  };
  const call = calls.findLast(
    (each) => each.end <= sleep.start && !starts.some(({ at }) => at === each) && startsWork(each),
  );
  return call && !waits.some((wait) => wait === call || isBetween(wait, call, sleep)) ? call : undefined;
}

function startedInSetUp(java: JavaFile, { test, waits }: TestEvents, sleep: Call): Node | undefined {
  if (waits.some(({ end }) => end <= sleep.start)) return undefined;
  return allStarts(java).find(
    ({ at: { code } }) => code?.kind === 'method' && code.owner === test.owner && isSetUp(code),
  )?.at;
}

/** Nothing can be awaited to show that a worker stays blocked. Such a test then lets it go, and waits. */
function showsNothingHappens(java: JavaFile, events: TestEvents, pending: Start[], assertion: Node): boolean {
  const wait = events.waits.find(({ start }) => start >= assertion.end);
  const checksAgain = !!wait && checksAfter(events, wait);
  return (
    STILL_BLOCKED.test(java.source(assertion)) ||
    checksAgain ||
    (!!wait && pending.some(({ task }) => blocks(java, task)))
  );
}

function joinInstead(java: JavaFile, events: TestEvents, pending: Start[], sleep: Call): Fix | undefined {
  const [only, ...others] = pending;
  const join = only && others.length === 0 ? joinCall(java, events, only, sleep) : undefined;
  return join ? { title: `Call ${join} in place of the sleep`, edits: [replace(sleep, join)] } : undefined;
}
