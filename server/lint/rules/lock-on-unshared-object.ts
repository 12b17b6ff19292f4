import type { Expr, New, NewArray, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosing, enclosingMethod, find, has, returnedValues, variableOf } from '../../java/tree';
import { addMember, remove } from '../edits';
import type { Fix, Rule } from '../rule';
import { holderOf } from '../support/counting';
import { fateOf } from '../support/fate';
import { quote } from '../support/wording';

const HANDS_ITSELF_OUT = /\bthis\b(?!\.)|->|\bnew\b[^;]*\{|\bsynchronized\b/;

export const lockOnUnsharedObject: Rule = {
  id: 'lock-on-unshared-object',
  severity: 'warning',
  summary: 'The monitor or lock is made anew on each call.',
  supersedes: [
    'lock-not-released',
    'unguarded-shared-write',
    'shared-mutable-static',
    'mutable-singleton-field',
    'inconsistent-locking',
  ],
  check(java, report) {
    for (const { node } of java.locks.acquisitions) {
      const taken = node.kind === 'synchronized' ? node.monitor : node.kind === 'call' ? node.receiver : undefined;
      const cause = taken && whyNeverShared(java, taken);
      if (cause)
        report({ at: taken, covers: [node], message: `${cause}, so no other thread ever waits for this lock.` });
      const creation = taken && creationOf(java, taken);
      if (!taken || !creation || !staysPrivate(java, creation, node)) continue;
      // A test of a lock makes one, and a timed wait on a private object is a way to sleep.
      if (
        node.kind === 'call'
          ? java.sharing.isInTest(node)
          : find(node, 'call').some(({ name, args }) => name === 'wait' && args.length > 0)
      )
        continue;
      report({
        at: taken,
        covers: [node],
        message: `${quote(java, taken)} is a new object on each call, so no other thread ever waits for this lock. Keep the lock in a final field.`,
        related: creation === taken ? [] : [{ at: creation, message: 'It is made here' }],
        fixes: [creation.kind === 'new' ? moveToField(java, creation) : undefined],
      });
    }
  },
};

function whyNeverShared(java: JavaFile, lock: Expr): string | undefined {
  const value = java.values.throughLocals(lock);
  if (value.kind !== 'call' || !value.receiver) return undefined;
  const isPlainLock = (made?: Expr) => made?.kind === 'new' && /^(Object|ReentrantLock)$/.test(made.type.name);
  if (value.name === 'getOrDefault' && isPlainLock(value.args[1]))
    return 'The default is a new object that is never stored';
  const local = java.values.of(value.receiver);
  const maker = local.kind === 'call' && local.name === 'withInitial' ? local.args[0] : undefined;
  const isPerThread =
    maker?.kind === 'method-ref'
      ? /^(Object|ReentrantLock)::new$/.test(java.source(maker))
      : maker?.kind === 'lambda' && returnedValues(maker).some(isPlainLock);
  const isOnlyRead = java
    .callsNamed('set')
    .every(({ receiver }) => variableOf(receiver) !== variableOf(value.receiver));
  return value.name === 'get' && isPerThread && isOnlyRead
    ? 'Each thread has its own value of a ThreadLocal'
    : undefined;
}

function creationOf(java: JavaFile, lock: Expr, depth = 0): New | NewArray | undefined {
  const value = java.values.throughLocals(lock);
  if (value.kind === 'new' || value.kind === 'new-array') return value;
  if (value.kind !== 'call' || depth > 2) return undefined;
  if (/^(read|write)Lock$/.test(value.name) && value.receiver) return creationOf(java, value.receiver, depth + 1);
  const [result, ...others] = java.values.resultsOf(value);
  return result && others.length === 0 ? creationOf(java, result, depth + 1) : undefined;
}

/** Other objects can hand themselves to another thread. */
function isPassive(java: JavaFile, creation: New | NewArray): boolean {
  const { library, decl } = java.types.of(creation) ?? {};
  if (creation.kind === 'new-array' || library === 'Object') return true;
  if (!library) {
    const isPlain = decl && java.declares(decl) && (decl.superclass?.name ?? 'Object') === 'Object';
    return !!isPlain && !HANDS_ITSELF_OUT.test(java.source(decl.bodySpan));
  }
  return (
    /^(unsafe|immutable|synchronized)$/.test(java.safety.of(creation) ?? '') ||
    java.types.isA(creation, 'Lock', 'ReadWriteLock', 'StampedLock')
  );
}

function staysPrivate(java: JavaFile, creation: New | NewArray, acquisition: Node): boolean {
  if (!isPassive(java, creation)) return false;
  const { code } = acquisition;
  if (isMadeForOneTask(java, creation, acquisition)) return true;
  const isFromFactory = code && creation.parent?.kind === 'return';
  const made = isFromFactory
    ? java.calls.in(code).filter((call) => java.calls.target(call) === creation.code)
    : [creation];
  return (
    made.length > 0 &&
    made.every((origin) => {
      const { escapes, holders } = fateOf(java, origin);
      const isLocal = holders.every(
        (holder) => holder.role === 'local' && java.referencesTo(holder).every((use) => use.code === code),
      );
      return !escapes && isLocal && origin.code === code;
    })
  );
}

/** Made in the turn of a loop that starts the one task which uses it. */
function isMadeForOneTask(java: JavaFile, creation: New | NewArray, { code }: Node): boolean {
  const [holder, loop] = [holderOf(creation), enclosing(creation, 'loop')];
  const task = java.threads.tasks.find(({ argument }) => argument === code);
  if (!loop || holder?.role !== 'local' || !task || task.via === 'parallel-stream') return false;
  const isOnlyThere = java.referencesTo(holder).every((use) => use.code === code);
  return isOnlyThere && enclosing(task.site, 'loop') === loop && !fateOf(java, creation).escapes;
}

function moveToField(java: JavaFile, creation: New): Fix | undefined {
  const local = holderOf(creation);
  const method = enclosingMethod(creation);
  const declaration = local?.parent;
  if (
    local?.initializer !== creation ||
    !method ||
    declaration?.kind !== 'declaration' ||
    declaration.variables.length > 1
  )
    return undefined;
  const isOnlyLock =
    !/^(unsafe|synchronized)$/.test(java.safety.of(creation) ?? '') &&
    !java.types.of(creation)?.decl &&
    creation.args.every(({ kind }) => kind === 'literal');
  const isNameFree =
    java.all('name').every((use) => use.name !== local.name || variableOf(use) === local) &&
    !java.types.fieldOf(method.owner, local.name);
  if (!isOnlyLock || !isNameFree || method.owner.form !== 'class' || java.values.changesOf(local).length > 0)
    return undefined;
  const guardsStatics = java.accesses
    .in(method)
    .some(({ variable, kind }) => kind !== 'read' && has(variable, 'static'));
  const isStatic = has(method, 'static') || guardsStatics;
  if (isStatic && method.owner.outer && !has(method.owner, 'static')) return undefined;
  const field = `private ${isStatic ? 'static ' : ''}final ${java.source(local.type ?? creation.type)} ${local.name} = ${java.source(creation)};`;
  return {
    title: `Move ${local.name} into a final field`,
    edits: [remove(java, declaration), addMember(java, method.owner, [field])],
  };
}
