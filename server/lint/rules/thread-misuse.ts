import type { Call, MethodRef, New, Span, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { find, isNull, isResultIgnored } from '../../java/tree';
import { insert } from '../edits';
import type { Problem, Rule } from '../rule';
import { holderOf } from '../support/counting';
import { fateOf, isCalled } from '../support/fate';
import { poolsIn } from '../support/pools';
import { secondStarts } from '../support/secondStarts';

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
      ...java.threads.tasks.flatMap(({ site }) => (site.kind === 'call' && makesUnstarted(java, site) ? site : [])),
      ...java.callsNamed('map').filter(({ args }) => args[0] && /^Thread::new$/.test(java.source(args[0]))),
    ];
    const problems = [
      ...made.map(
        (creation) =>
          neverStarted(java, creation) ?? (creation.kind === 'new' ? withoutTask(java, creation) : undefined),
      ),
      ...secondStarts(java, made),
      ...java.all('method-ref').map((reference) => byForce(java, reference)),
      ...java.callsNamed(...Object.keys(BY_FORCE)).map((call) => byForce(java, call)),
    ];
    for (const problem of problems) if (problem) report(problem);
  },
};

/** A test of a factory makes threads only to count them. */
function makesUnstarted(java: JavaFile, site: Call): boolean {
  return site.name === 'unstarted' || (site.name === 'newThread' && !java.sharing.isInTest(site));
}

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
  const fate = fateOf(java, creation, creation.kind === 'call' && creation.name === 'map' ? 'group' : 'object');
  const isLookedAt = fate.calls.some(
    ({ name }) => !AWAITS_START.test(name) && (name !== 'getName' || !isCalled(fate, AWAITS_START)),
  );
  const isCompared =
    fate.holders.some((holder) => java.referencesTo(holder).some(({ parent }) => parent?.kind === 'binary')) &&
    fate.calls.length === 0;
  if (mayStartItself || fate.escapes || isLookedAt || isCompared) return undefined;
  return {
    at: nameOf(creation),
    variable: holderOf(creation),
    message: `This thread is never started, so its work is never done${isCalled(fate, /^join$/) ? ' and `join` returns at once' : ''}. Call \`start\`.`,
    fixes: [
      isResultIgnored(creation) && java.types.isA(creation, 'Thread')
        ? { title: 'Start the thread', edits: [insert(creation.end, '.start()')] }
        : undefined,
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
  if (!isTaskless || !(isCalled(fateOf(java, creation), /^start$/) || isInFactory(java, creation))) return undefined;
  return {
    at: nameOf(creation),
    message: 'This thread has no Runnable and no `run` method, so it ends as soon as it starts.',
  };
}

/** Whether it is what a `ThreadFactory` makes for the task that it is given. */
function isInFactory(java: JavaFile, { code }: New): boolean {
  if (code?.parameters.length !== 1) return false;
  if (code.kind === 'method') return code.name === 'newThread';
  const { parent } = code;
  return parent?.kind === 'variable'
    ? java.types.isA(parent, 'ThreadFactory')
    : poolsIn(java).some(({ creation }) => creation === parent);
}

function byForce(java: JavaFile, call: Call | MethodRef): Problem | undefined {
  if (!Object.hasOwn(BY_FORCE, call.name)) return undefined;
  const target = java.calls.target(call);
  const isThreads = !target || target.owner.qualifiedName === 'java.lang.Thread';
  const isOnThread =
    call.kind === 'call'
      ? call.args.length === 0 && java.types.receiverIsA(call, 'Thread')
      : java.types.isA(java.types.named(call.receiver) ?? call.receiver, 'Thread');
  if (!isThreads || !isOnThread) return undefined;
  return {
    at: call,
    message: `\`${call.name}\` ${BY_FORCE[call.name]}, and on current JDKs it only throws. Interrupt the thread, and let it end or pause itself.`,
  };
}
