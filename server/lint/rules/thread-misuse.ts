import type { Call, Expr, New, Span, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, canFollow, contains, find, isNull, isResultIgnored, variableOf } from '../../java/tree';
import { alwaysPrecedes } from '../../java/values';
import { insert } from '../edits';
import type { Problem, Rule } from '../rule';
import { holderOf, turnsOf } from '../support/counting';
import { fateOf, isCalled } from '../support/fate';
import { catches, catchesAround } from '../support/throwing';
import { quoteReceiver } from '../support/wording';

const BY_FORCE: Record<string, string> = {
  stop: 'ends the thread in the middle of whatever it is changing',
  suspend: 'freezes the thread with its locks held',
  resume: 'is lost if it comes before `suspend`',
  destroy: 'was never implemented',
};
/** Calls that make sense only on a thread that is to run. */
const AWAITS_START = /^(set[A-Z]\w*|join|interrupt|isAlive)$/;

export const threadMisuse: Rule = {
  id: 'thread-misuse',
  severity: 'warning',
  summary: 'A thread is never started, is started twice, has no task, or is stopped or suspended by force.',
  supersedes: ['test-unjoined-thread', 'latch-count-mismatch'],
  check(java, report) {
    const made = [
      ...java.all('new').filter((creation) => java.types.isA(creation, 'Thread')),
      ...java.threads.tasks.flatMap(({ site }) => (site.kind === 'call' && site.name === 'unstarted' ? site : [])),
    ];
    const problems = [
      ...made.map(
        (creation) =>
          neverStarted(java, creation) ?? (creation.kind === 'new' ? withoutTask(java, creation) : undefined),
      ),
      ...startsIn(java).map((start, _, all) => startedTwice(java, start, all)),
      ...java.callsNamed(...Object.keys(BY_FORCE)).map((call) => byForce(java, call)),
    ];
    for (const problem of problems) if (problem) report(problem);
  },
};

function nameOf(creation: New | Call): Span {
  return creation.kind === 'new' ? { start: creation.start, end: creation.type.end } : creation.nameSpan;
}

/** The thread's own classes, or `undefined` if the code of one is in another file. */
function subclassesOf(java: JavaFile, creation: New | Call): TypeDecl[] | undefined {
  const type = creation.kind === 'new' ? java.types.of(creation) : undefined;
  const own =
    type?.decl && !type.library
      ? [type.decl, ...java.types.ancestors(type.decl)].filter(
          (decl) => decl.form !== 'interface' && decl.qualifiedName !== 'java.lang.Thread',
        )
      : [];
  return own.every((decl) => java.declares(decl)) ? own : undefined;
}

function neverStarted(java: JavaFile, creation: New | Call): Problem | undefined {
  const subclasses = subclassesOf(java, creation);
  const mayStartItself =
    !subclasses ||
    subclasses.some(
      (decl) =>
        find(decl, 'call', true).some(({ name }) => name === 'start') ||
        find(decl, 'this', true).some(
          ({ parent }) => parent?.kind !== 'field-access' && parent?.kind !== 'synchronized',
        ),
    );
  const fate = fateOf(java, creation);
  const isLookedAt = fate.calls.some((call) => !AWAITS_START.test(call.name));
  const isCompared =
    fate.holders.some((holder) => java.referencesTo(holder).some(({ parent }) => parent?.kind === 'binary')) &&
    fate.calls.length === 0;
  if (mayStartItself || fate.escapes || isLookedAt || isCompared) return undefined;
  return {
    at: nameOf(creation),
    variable: holderOf(creation),
    message: `This thread is never started, so its work is never done${isCalled(fate, /^join$/) ? ' and `join` returns at once' : ''}. Call \`start\`.`,
    fixes: [
      isResultIgnored(creation) ? { title: 'Start the thread', edits: [insert(creation.end, '.start()')] } : undefined,
    ],
  };
}

function withoutTask(java: JavaFile, creation: New): Problem | undefined {
  const subclasses = subclassesOf(java, creation);
  if (
    !subclasses ||
    subclasses.some(({ methods }) =>
      methods.some(({ name, parameters }) => /^(run|start)$/.test(name) && parameters.length === 0),
    )
  )
    return undefined;
  const named = subclasses.filter(({ form }) => form !== 'anonymous');
  const passed =
    named.length === 0
      ? creation.args
      : named.flatMap((decl) => find(decl, 'call', true).flatMap(({ name, args }) => (name === 'super' ? args : [])));
  const isTaskless = passed.every((argument) => isNull(argument) || java.types.isA(argument, 'String', 'ThreadGroup'));
  if (!isTaskless || !isCalled(fateOf(java, creation), /^start$/)) return undefined;
  return {
    at: nameOf(creation),
    message: 'This thread has no Runnable and no `run` method, so it ends as soon as it starts.',
  };
}

function startsIn(java: JavaFile): Call[] {
  return java
    .callsNamed('start')
    .filter(
      (call) =>
        call.args.length === 0 &&
        call.receiver &&
        java.types.receiverIsA(call, 'Thread') &&
        !java.calls.target(call)?.body,
    );
}

function startedTwice(java: JavaFile, start: Call, all: Call[]): Problem | undefined {
  const { receiver, code } = start;
  if (!receiver || catchesAround(start).some((clause) => catches(clause, 'IllegalThreadStateException')))
    return undefined;
  const variable = variableOf(receiver);
  const changes = variable ? java.values.changesOf(variable) : [];
  const isElsewhereSafe = (change: Expr) =>
    change.code === code || (!!variable && java.sharing.isConstruction(change, variable));
  const isKept = (from: number) =>
    !!variable &&
    (receiver.kind === 'name' || (receiver.kind === 'field-access' && receiver.object.kind === 'this')) &&
    changes.every((change) => isElsewhereSafe(change) && (change.end <= from || change.start >= start.end));
  const value = java.values.throughLocals(receiver);
  const isBornRunning = java.threads.tasks.some(
    ({ site }) => site === value && site.kind === 'call' && site.name.startsWith('start'),
  );
  const precedes = (other: Call) =>
    other.code === code &&
    variableOf(other.receiver) === variable &&
    canFollow(other, start) &&
    isKept(other.end) &&
    alwaysPrecedes(other, start);
  // Joining a thread shows that it is the one which other code has started.
  const isRestart = java.callsNamed('join', 'interrupt').some(precedes);
  const earlier = isBornRunning
    ? value
    : all.find(
        (other) => precedes(other) || (isRestart && other.code !== code && variableOf(other.receiver) === variable),
      );
  const around = ancestorsInCode(start);
  const loop = around.find(({ kind }) => /^(loop|if|case|catch)$/.test(kind));
  const isRepeated =
    loop?.kind === 'loop' &&
    !!variable &&
    !contains(loop, variable) &&
    isKept(loop.start) &&
    !changes.some((change) => contains(loop, change)) &&
    (turnsOf(java, loop) ?? 2) > 1 &&
    find(loop, 'break').length + find(loop, 'return').length === 0;
  if (!earlier && !isRepeated) return undefined;
  return {
    at: start,
    severity: earlier ? 'error' : undefined,
    message: `${quoteReceiver(java, start)} is started ${earlier ? 'a second time' : 'on each turn of the loop'}, which throws IllegalThreadStateException. Make a new thread for each run.`,
    related: earlier ? [{ at: earlier, message: 'It is first started here' }] : [],
  };
}

function byForce(java: JavaFile, call: Call): Problem | undefined {
  const target = java.calls.target(call);
  const isThreads = !target || target.owner.qualifiedName === 'java.lang.Thread';
  if (call.args.length > 0 || !isThreads || !java.types.receiverIsA(call, 'Thread')) return undefined;
  return {
    at: call,
    message: `\`${call.name}\` ${BY_FORCE[call.name]}, and on current JDKs it only throws. Interrupt the thread, and let it end or pause itself.`,
  };
}
