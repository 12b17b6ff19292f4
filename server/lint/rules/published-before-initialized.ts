import { isAssignment, isChange, type Access } from '../../java/accesses';
import type { Node, Stmt, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { isMutatorName } from '../../java/library';
import {
  canFollow,
  contains,
  find,
  has,
  isNull,
  isResultIgnored,
  literalText,
  statementOf,
  variableOf,
} from '../../java/tree';
import { indentAt, insert, lineEnd, remove, replace, startsLine } from '../edits';
import type { Fix, Problem, Rule } from '../rule';
import { unseenCallers } from '../state/callers';
import { acceptedRace, isInLargeClass, weakSharing, withDoubt } from '../state/doubt';
import { excludeEachOther } from '../state/exclusion';
import { needsSignOfHarm } from '../state/harm';
import { guardedStatements, isMadeOnce, lazyInitsOf } from '../state/lazyInit';
import { waitsWithin } from '../state/overlap';
import { liveUses, type Use } from '../state/uses';
import { placeOf, where } from '../state/wording';

const SET_UP = /^(init|config|load|register|populate|fill|prepare|setUp|build|connect|open|warm)/i;

export const publishedBeforeInitialized: Rule = {
  id: 'published-before-initialized',
  severity: 'warning',
  summary: 'The object, or the flag that announces it, is stored first and set up afterwards.',
  supersedes: [
    'inconsistent-locking',
    'shared-mutable-static',
    'mutable-singleton-field',
    'stale-field-read',
    'unguarded-shared-write',
  ],
  check(java, report) {
    const mayPublishPlainly = java.locks.areUsed() || java.callsNamed('compareAndSet').length > 0;
    for (const field of java.usedFields()) {
      if (!mayPublishPlainly && !has(field, 'volatile')) continue;
      if (java.values.changesOf(field).length === 0 || (!has(field, 'static') && java.sharing.isConfined(field.owner)))
        continue;
      const uses = liveUses(java, field);
      for (const write of uses) {
        const claimed = claimedFirst(java, write, uses);
        if (claimed) report(claimed);
        const lazy = lazyInitsOf(java, field).find((init) => init.write === write);
        const firstTest = lazy?.tests.find(
          ({ isLocked, read }) => !isLocked && !excludeEachOther({ held: java.locks.heldAt(read) }, write),
        );
        if (write.kind !== 'write' || !(has(field, 'volatile') || (lazy?.isRetested && firstTest))) continue;
        const isFlag = field.type?.name === 'boolean';
        const readers = uses.filter(
          (use) =>
            use.kind === 'read' &&
            use.code !== write.code &&
            !excludeEachOther(use, write) &&
            (isFlag || use.node.parent?.kind !== 'binary'),
        );
        const reader = firstTest?.read ?? readers[0]?.node;
        const region = lazy?.tests[0] && firstTest ? guardedStatements(lazy.tests[0], write.node) : undefined;
        const late = reader && (isFlag ? workAfterFlag(java, write, region) : setUpAfterStore(java, write));
        if (!reader || !late || isMadeOnce(java, field)) continue;
        const oneOfMany =
          isFlag && !has(field, 'static') && (isInLargeClass(field) || needsSignOfHarm(java, field))
            ? 'in a class this large, the flag may not announce that work'
            : undefined;
        report(
          withDoubt(
            {
              at: placeOf(write),
              message: isFlag
                ? `\`${field.name}\` is set before the work that it announces is done, so another thread can go ahead too early.`
                : `\`${field.name}\` is stored before it is set up, so another thread can get it half built. Build it in a local, and store it last.`,
              variable: field,
              covers: [late],
              related: [
                { at: late, message: 'The set-up goes on here' },
                { at: reader, message: `\`${field.name}\` is read without waiting for it ${where(reader)}` },
              ],
              fixes: [storeLast(java, write, late)],
            },
            acceptedRace(java, write.node, field) ??
              oneOfMany ??
              (firstTest ? undefined : (weakSharing(java, field) ?? unseenCallers(java, write.node))),
          ),
        );
      }
    }
  },
};

/** `if (started.compareAndSet(false, true)) value = make(); return value;` lets the losers return too early. */
function claimedFirst(java: JavaFile, write: Use, uses: Use[]): Problem | undefined {
  if (write.kind !== 'write' || write.held.length > 0 || isNull(write.value)) return undefined;
  const claim = factsAt(java, write.node).find(
    ({ subject, relation }) =>
      relation === 'true' &&
      subject.kind === 'call' &&
      subject.name === 'compareAndSet' &&
      java.types.receiverIsA(subject, 'AtomicBoolean'),
  );
  const branch = claim?.branch;
  if (!claim || branch?.kind !== 'if' || branch.whenFalse || !contains(branch, write.node)) return undefined;
  const read = uses.find(
    ({ node, code }) => code === write.code && node.start >= branch.end && node.parent?.kind === 'return',
  );
  const hasEarlyValue = java.values
    .changesOf(write.variable)
    .some((change) => java.sharing.isConstruction(change, write.variable));
  if (!read || write.variable.initializer || hasEarlyValue || waitsWithin(java, branch, read.node.start))
    return undefined;
  const { name } = write.variable;
  return {
    at: claim.subject,
    message: `The flag is set before \`${name}\` is, so a thread that loses this race can go ahead without \`${name}\`. Use a lock, or a holder class.`,
    variable: write.variable,
    related: [
      { at: placeOf(write), message: `\`${name}\` is set here` },
      { at: placeOf(read), message: `\`${name}\` is read here without waiting for it` },
    ],
  };
}

/** A change to the new object, made after it is stored, through the field or the local that it came from. */
function setUpAfterStore(java: JavaFile, write: Use): Node | undefined {
  const { value, variable, code, node } = write;
  const made = value && java.values.throughLocals(value);
  const isFresh =
    made?.kind === 'new' || made?.kind === 'new-array' || (made?.kind === 'call' && /^(new|create)/.test(made.name));
  const block = statementOf(node)?.parent;
  if (!value || !isFresh || !block) return undefined;
  const outer = node.parent?.parent;
  const aliases = [
    value.kind === 'assign' ? value.target : value,
    outer?.kind === 'assign' ? outer.target : undefined,
  ].map(variableOf);
  const names = [variable, ...aliases, outer?.kind === 'variable' ? outer : undefined].filter(
    (each) => each !== undefined,
  );
  const direct = names
    .flatMap((each) => java.accesses.of(each))
    .find(
      (use) =>
        java.threads.runnerOf(use.node) === code &&
        contains(block, use.node) &&
        canFollow(value, use.node) &&
        setsUp(java, use.node),
    );
  return direct?.node.parent ?? callsAfter(java, node, block).find((call) => changedBy(java, call).includes(variable));
}

function setsUp(java: JavaFile, use: Node): boolean {
  const { parent } = use;
  if (parent?.kind === 'field-access' || (parent?.kind === 'index' && parent.array === use)) {
    return parent.parent?.kind === 'assign' && parent.parent.target === parent;
  }
  if (parent?.kind !== 'call' || !isResultIgnored(parent)) return false;
  if (parent.receiver !== use)
    return /^(setAll)$/.test(parent.name) || (SET_UP.test(parent.name) && !parent.name.startsWith('register'));
  const isService = java.types.isA(parent.receiver, 'Executor', 'Thread', 'Timer', 'Future', 'BlockingQueue');
  const target = java.calls.target(parent);
  const setsFields =
    target?.body !== undefined &&
    java.accesses.in(target).some((each) => isAssignment(each) && !has(each.variable, 'volatile'));
  return (
    !isService &&
    (setsFields || isMutatorName(parent.name) || SET_UP.test(parent.name)) &&
    !parent.name.endsWith('Listener')
  );
}

/** Work after the flag is set, on which a thread that sees the flag relies. */
function workAfterFlag(java: JavaFile, write: Use, onceOnly: Node[] | undefined): Node | undefined {
  const { node, variable: flag, value } = write;
  const block = statementOf(node)?.parent;
  if (
    !block ||
    value?.kind !== 'literal' ||
    value.text !== 'true' ||
    /^(is)?(close|free|releas|shut|stop|cancel|dispos|destroy|termin|eof|expir)|changed|dirty|modified|(?<!runn)ing$/i.test(
      flag.name,
    )
  )
    return undefined;
  const isReliedOn = (field: Variable) =>
    field !== flag &&
    (onceOnly !== undefined ||
      liveUses(java, field).some(
        (use) =>
          use.kind === 'read' &&
          use.code !== write.code &&
          !excludeEachOther(use, write) &&
          isAfterSeeing(java, use.node, flag),
      ));
  const change = java.accesses
    .in(write.code)
    .find(
      (use) =>
        use.code === write.code &&
        isChange(use) &&
        !isNull(use.value) &&
        !lowersOwnFlag(java, use) &&
        contains(block, use.node) &&
        canFollow(node, use.node) &&
        isReliedOn(use.variable),
    );
  return (
    change?.node.parent ??
    callsAfter(java, node, block).find(
      (call) => changedBy(java, call).some(isReliedOn) || (onceOnly && call.kind === 'call' && SET_UP.test(call.name)),
    )
  );
}

/** `loading = false` after `loading = true` tidies up, and is no part of the work. */
function lowersOwnFlag(java: JavaFile, { variable, value, code, node }: Access): boolean {
  return (
    literalText(value) === 'false' &&
    java.accesses
      .in(code)
      .some((use) => use.variable === variable && use.node.start < node.start && literalText(use.value) === 'true')
  );
}

/** Whether the node runs only once the flag was seen to be set: under a test of it, or after a loop that waits for it. */
function isAfterSeeing(java: JavaFile, node: Node, flag: Variable): boolean {
  if (
    factsAt(java, node).some(
      ({ subject, relation, branch }) => relation === 'true' && variableOf(subject) === flag && branch.kind !== 'loop',
    )
  )
    return true;
  const loops = node.code?.body ? find(node.code.body, 'loop') : [];
  return loops.some(
    ({ condition, end }) => end <= node.start && condition?.kind === 'unary' && variableOf(condition.operand) === flag,
  );
}

function callsAfter(java: JavaFile, node: Node, block: Node): Node[] {
  return find(block, 'call').filter(
    (call) => call.start > (node.parent ?? node).end && canFollow(node, call) && java.calls.target(call)?.body,
  );
}

function changedBy(java: JavaFile, call: Node): Variable[] {
  const target =
    call.kind === 'call' && (!call.receiver || call.receiver.kind === 'this') ? java.calls.target(call) : undefined;
  return target
    ? java.accesses
        .in(target)
        .filter(isChange)
        .map(({ variable }) => variable)
    : [];
}

/** Moves the store to the end of its block, where the code in between does not need it and cannot leave early. */
function storeLast(java: JavaFile, { node, variable, value }: Use, late: Node): Fix | undefined {
  const store = statementOf(node);
  const siblings: Stmt[] = store?.parent?.kind === 'block' ? store.parent.statements : [];
  const after = siblings.filter((each) => store && each.start >= store.end && each.kind !== 'return');
  const last = after.at(-1);
  if (
    !last ||
    store?.kind !== 'expression' ||
    store.expression !== node.parent ||
    !after.some((each) => contains(each, late))
  )
    return undefined;
  const laterUses = java.referencesTo(variable).filter((use) => after.some((each) => contains(each, use)));
  const callees = after.flatMap((each) => find(each, 'call', true)).flatMap((call) => java.calls.target(call) ?? []);
  const isUsedByCallee = callees.some((callee) =>
    [...java.threads.runBy(callee)].some((code) => java.accesses.in(code).some((use) => use.variable === variable)),
  );
  const leavesEarly = after.some((each) => find(each, 'return').length > 0);
  if (
    !value ||
    isUsedByCallee ||
    leavesEarly ||
    laterUses.some((use) => java.values.changesOf(variable).some((change) => change.start === use.start))
  )
    return undefined;
  const separator = startsLine(java, store.start) ? lineEnd(java) + indentAt(java, store.start) : ' ';
  const end = last.end + (/^[ \t]*\/\/[^\r\n]*/.exec(java.text.slice(last.end, last.end + 500))?.[0].length ?? 0);
  if (value.kind === 'new' || value.kind === 'new-array' || value.kind === 'call') {
    const local = `new${variable.name.charAt(0).toUpperCase()}${variable.name.slice(1)}`;
    if (!variable.type || !java.declares(variable) || java.text.includes(local)) return undefined;
    return {
      title: `Build \`${variable.name}\` in a local, and store it last`,
      edits: [
        replace(node, `${java.source(variable.type)} ${local}`),
        ...laterUses.map((use) => replace(use, local)),
        insert(end, `${separator}${java.source(node)} = ${local};`),
      ],
    };
  }
  if (laterUses.length > 0 || (value.kind !== 'literal' && value.kind !== 'name')) return undefined;
  return {
    title: `Set \`${variable.name}\` last`,
    edits: [remove(java, store), insert(end, separator + java.source(store))],
  };
}
