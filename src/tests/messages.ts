// What the Test Results view and the editor's inline messages say of a result.

import * as vscode from 'vscode';
import { counted, formatCount } from '../../media/explain/numbers';
import { failureMessage } from '../../media/explain/wording';
import { UserError } from '../../server/errors';
import { causeOf } from '../../media/explain/explain';
import type { Access, Failure, Frame, Race, TestResult } from '../../server/run/result';
import { locationOf } from '../locations';
import { describeError } from '../notify';
import { summary } from './wording';

/** Puts the "Show" button on a message; see `testing/message/content` in package.json. */
const HAS_TIMELINE = 'interleave.timeline';

/**
 * What was not thrown, such as a race or a hang, stands on the test's own line. On the lines to blame, it would cover
 * the timeline's marks.
 */
export function resultMessages(test: TestResult, { uri, range }: vscode.TestItem): vscode.TestMessage[] {
  const messages = failureMessages(test);
  if (messages.length === 0) messages.push(...test.races.map(raceMessage));
  if (messages.length === 0) {
    messages.push(new vscode.TestMessage(`${summary(test)}. ${test.replayed?.detail ?? test.reason ?? ''}`.trim()));
  }
  for (const message of messages) {
    message.contextValue = HAS_TIMELINE;
    message.location ??= uri && range && new vscode.Location(uri, range.start);
  }
  return messages;
}

export function errorMessages(error: unknown): vscode.TestMessage[] {
  const problems = error instanceof UserError ? error.problems : [];
  if (problems.length === 0) return [new vscode.TestMessage(describeError(error))];
  return problems.map((problem) =>
    Object.assign(new vscode.TestMessage(problem.message), { location: locationOf(problem) }),
  );
}

function failureMessages(test: TestResult): vscode.TestMessage[] {
  if (test.stress?.groups.length) {
    return test.stress.groups.map((group) =>
      messageOf(group.failure, `In ${formatCount(group.count)} of ${counted(test.runs, 'run')}.`),
    );
  }
  return test.failure ? [messageOf(test.failure, causeOf(test))] : [];
}

function messageOf(failure: Failure, explanation?: string): vscode.TestMessage {
  const message = new vscode.TestMessage(
    [failure.kind === 'exception' ? failureMessage(failure) : failure.message, explanation]
      .filter(Boolean)
      .join('\n\n'),
  );
  if (failure.expected !== undefined && failure.actual !== undefined) {
    message.expectedOutput = failure.expected;
    message.actualOutput = failure.actual;
  }
  message.stackTrace = stackOf(failure).map(stackFrame);
  const isThrown = failure.kind === 'assertion' || failure.kind === 'exception';
  if (isThrown) message.location = locationOf(failure.stack?.find((frame) => frame.project && frame.path) ?? {});
  return message;
}

/** A hang throws nothing, so it gets the stack of a thread that is to blame. */
function stackOf({ stack, threads, cycle }: Failure): Frame[] {
  if (stack?.length) return stack;
  return (threads?.find(({ thread }) => thread === cycle?.[0]) ?? threads?.[0])?.stack ?? [];
}

function stackFrame(frame: Frame): vscode.TestMessageStackFrame {
  const location = locationOf(frame);
  const label = [frame.className, frame.method].filter(Boolean).join('.');
  return new vscode.TestMessageStackFrame(label, location?.uri, location?.range.start);
}

function raceMessage({ target, first, second }: Race): vscode.TestMessage {
  const describe = ({ thread, op, file, line }: Access) => `${thread}'s ${op} at ${file}:${line}`;
  const message = new vscode.TestMessage(
    `Data race on ${target}\n\nNothing orders ${describe(first)} and ${describe(second)}.`,
  );
  message.stackTrace = [second, first].map(stackFrame);
  return message;
}
