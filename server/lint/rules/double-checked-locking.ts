import type { Expr, Node, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { enclosingMethod, has, isNull, statementsOf, variableOf } from '../../java/tree';
import { isPrimitive, type JavaType } from '../../java/types';
import { useHolderClass } from '../fixes/holder';
import { makeVolatile } from '../fixes/locking';
import type { Rule } from '../rule';
import { acceptedRace, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { sharedLazyInits, type LazyInit, type UnsetTest } from '../state/lazyInit';
import { sourcesOf } from '../state/repeatable';
import { liveUses } from '../state/uses';

export const doubleCheckedLocking: Rule = {
  id: 'double-checked-locking',
  severity: 'warning',
  summary: 'The unlocked first test of double-checked locking reads a field that is not volatile.',
  supersedes: [
    'inconsistent-locking',
    'stale-field-read',
    'guarded-by-violation',
    'shared-mutable-static',
    'mutable-singleton-field',
  ],
  check(java, report) {
    const reported = new Set<Variable>();
    for (const init of sharedLazyInits(java)) {
      const { field, write, tests, isRetested, isFlag } = init;
      const first = tests.find((test) => isUnprotected(java, test) && !onlyRefuses(test));
      if (has(field, 'volatile') || !isRetested || !first || reported.has(field)) continue;
      reported.add(field);
      const danger = isFlag
        ? 'see it set before the work that it announces'
        : 'get the object before its fields are written';
      const isSafe = isSafeToRace(java, init);
      report(
        withDoubt(
          {
            at: first.read,
            message: isSafe
              ? `\`${field.name}\` is read with no lock and is not volatile. That is safe only as long as its value is immutable.`
              : `\`${field.name}\` is first tested with no lock and is not volatile, so a thread can ${danger}.`,
            severity: isSafe ? 'info' : 'warning',
            variable: field,
            related: [
              {
                at: write.node,
                message: `\`${field.name}\` is set here${write.held[0] ? `, under \`${write.held[0].name}\`` : ''}`,
              },
            ],
            fixes: [makeVolatile(java, field), useHolderClass(java, init)],
          },
          acceptedRace(java, first.read, field) ??
            inLargerCode(java, first.read, () => wholeWhenSeen(java, init, first)) ??
            (isFlag && /clos/i.test(field.name) ? 'nothing is read once it is closed' : weakSharing(java, field)),
        ),
      );
    }
  },
};

function wholeWhenSeen(java: JavaFile, { field, value, isFlag }: LazyInit, { read }: UnsetTest): Doubt {
  if (isFlag)
    return enclosingMethod(read)?.name === 'finalize' ? 'no other thread has an object that is finalised' : undefined;
  if (isPrimitive(java.types.of(field))) return 'a number publishes no object';
  const sources = sourcesOf(java, value);
  const made = sources.map((source) => java.types.actual(source));
  const isWhole = (type: JavaType | undefined) =>
    type?.decl && !type.library
      ? [type.decl, ...java.types.ancestors(type.decl)].every(({ fields }) =>
          fields.every((each) => has(each, 'final') || has(each, 'static')),
        )
      : /(Random|Reference)$/.test(type?.name ?? '');
  const isSealed = (source: Expr) => source.kind === 'call' && /^(unmodifiable|copyOf$|getLog)/.test(source.name);
  if (made.length > 0 && (made.every(isWhole) || sources.every(isSealed)))
    return 'the object keeps its state in final fields';
  if (made.length > 0 && made.every((type) => /^(Hashtable|Vector|Concurrent\w+)$/.test(type?.library ?? '')))
    return "the collection's own locking most likely publishes its content";
  if (onlyAsksIfSet(java, field, read)) return 'with no lock it is only compared with null';
  const isHandedOut = read.code?.kind === 'method' && read.code.returnType?.name !== 'void';
  return has(field, 'static') || isHandedOut ? undefined : 'the method does not hand the object out';
}

/** `boolean hasReply()`, which gives no one the object and calls nothing on it. */
function onlyAsksIfSet(java: JavaFile, field: Variable, { code }: Node): boolean {
  const isNullTest = ({ parent }: Node) => parent?.kind === 'binary' && (isNull(parent.left) || isNull(parent.right));
  return (
    code?.kind === 'method' &&
    code.returnType?.name === 'boolean' &&
    liveUses(java, field).every((use) => use.code !== code || use.held.length > 0 || isNullTest(use.node))
  );
}

/** A test is protected by any lock, or by a volatile flag that is read before it. */
function isUnprotected(java: JavaFile, { read, isLocked }: UnsetTest): boolean {
  const inGetter = read.kind === 'call' ? java.values.getterResult(read) : undefined;
  if (isLocked || java.locks.heldAt(read).length > 0 || (inGetter && java.locks.heldAt(inGetter).length > 0))
    return false;
  return !factsAt(java, read).some(
    ({ subject, relation }) => relation === 'true' && variableOf(subject)?.modifiers.includes('volatile'),
  );
}

/** A test that throws when the field is set hands no one the object. */
function onlyRefuses({ guard: { branch } }: UnsetTest): boolean {
  return branch.kind === 'if' && !branch.whenFalse && statementsOf(branch.whenTrue)[0]?.kind === 'throw';
}

/** An immutable value or a 32-bit number is whole as soon as it is seen. */
function isSafeToRace(java: JavaFile, { field, isFlag }: LazyInit): boolean {
  return (
    !isFlag &&
    !/^(long|double)$/.test(field.type?.name ?? '') &&
    java.safety.ofType(java.types.of(field)) === 'immutable'
  );
}
