import type { Access } from '../../java/accesses';
import type { Expr, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains, has } from '../../java/tree';
import { statementsAround, wrapInLock } from '../fixes/locking';
import type { Fix, Rule } from '../rule';
import { isInStartUp, unseenCallers } from '../state/callers';
import { weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { excludeEachOther, hasOtherExclusion } from '../state/exclusion';
import { inLargerCode, internalPackage, isInPublicMethod } from '../state/harm';
import { areOnOneThread, capturedLocals, overlap, runsAlongside, taskUses, waitsBefore } from '../state/overlap';
import { placeOf, relatedUses } from '../state/wording';

const VIEWS = /^(keySet|values|entrySet|subList|reversed|descendingSet|headMap|tailMap)$/;
const ITERATES = /^(iterator|listIterator|stream|parallelStream|spliterator)$/;

export const iterationWithoutLock: Rule = {
  id: 'iteration-without-lock',
  severity: 'warning',
  summary: 'A shared synchronized collection is iterated without its lock.',
  check(java, report) {
    for (const variable of [...java.usedFields(), ...capturedLocals(java)]) {
      if (java.safety.statedOf(variable) !== 'synchronized' || !java.types.isA(variable, 'Collection', 'Map')) continue;
      const isField = variable.role === 'field';
      const isLegacy = java.types.isA(variable, 'Vector', 'Hashtable');
      if (
        isField &&
        (isLegacy
          ? !java.sharing.evidence(variable) || weakSharing(java, variable)
          : !has(variable, 'static') && java.sharing.isConfined(variable.owner))
      )
        continue;
      const uses = java.accesses
        .of(variable)
        .filter(({ node }) => !isField || !java.sharing.isConstruction(node, variable))
        .map((access) => ({ access, held: java.locks.heldAt(access.node) }));
      const changes = uses.filter(({ access }) => access.kind === 'mutate');
      for (const use of uses) {
        const { access, held } = use;
        const iteration = iterationOf(java, access.node);
        const monitor = java.locks.monitorOf(access.node);
        if (
          !iteration ||
          java.locks.heldAt(iteration).some(({ key, origin }) => key === monitor.key || origin === 'assumed') ||
          waitsBefore(java, access.node) ||
          hasOtherExclusion(java, iteration)
        )
          continue;
        const rivals = changes.filter((change) => !excludeEachOther(change, use)).map((change) => change.access);
        const mayChange = rivals.length > 0 || (changes.length === 0 && !isLegacy && !has(variable, 'private'));
        if (
          !mayChange ||
          areOnOneThread(java, [access, ...rivals]) ||
          (!isField && !isChangedMeanwhile(java, variable, use.access))
        )
          continue;
        const problem = {
          at: placeOf(access),
          message: `\`${variable.name}\` locks each call, but not a whole iteration. If another thread changes it meanwhile, this throws ConcurrentModificationException. Hold \`synchronized (${variable.name})\` around it.`,
          variable,
          related: relatedUses(rivals),
          fixes: [
            held.length === 0 && contains(iteration, access.node)
              ? lockIteration(java, access.node, iteration)
              : undefined,
          ],
        };
        report(
          withDoubt(
            problem,
            isField ? inLargerCode(java, access.node, () => filledEarly(java, access, rivals)) : undefined,
          ),
        );
      }
    }
  },
};

function filledEarly(java: JavaFile, { node, variable }: Access, rivals: Access[]): Doubt {
  // A collection that only grows is most often filled once, before the object is put to work.
  const shrinks = rivals.some(({ call }) => /^(remove|poll|pop)/.test(call?.name ?? ''));
  const isOpen = rivals.some((rival) => isInPublicMethod(java, rival.node) && !isInStartUp(java, rival.node));
  const isGlobal = has(variable, 'static') || java.sharing.singleton(variable.owner) !== undefined;
  if (!isOpen || !(shrinks || isGlobal) || (java.types.isA(variable, 'Vector', 'Hashtable') && !isGlobal))
    return 'the class may be done changing it by then';
  return internalPackage(java) ?? unseenCallers(java, node);
}

/** The loop or call that iterates over the collection or a view of it. */
function iterationOf(java: JavaFile, collection: Expr): Node | undefined {
  const { parent } = collection;
  if (parent?.kind === 'variable' && parent.role === 'local' && java.values.changesOf(parent).length === 0) {
    return java
      .referencesTo(parent)
      .map((copy) => iterationOf(java, copy))
      .find((iteration) => iteration);
  }
  if (parent?.kind === 'loop') return parent.iterable === collection ? parent : undefined;
  if (parent?.kind !== 'call' || parent.receiver !== collection) return undefined;
  return VIEWS.test(parent.name) ? iterationOf(java, parent) : ITERATES.test(parent.name) ? parent : undefined;
}

function isChangedMeanwhile(java: JavaFile, local: Variable, iteration: Access): boolean {
  const uses = taskUses(java, local);
  const own = uses.find(({ access }) => access === iteration);
  return uses.some(
    (use) => use.access.kind === 'mutate' && (own ? overlap(java, own, use) : runsAlongside(java, iteration, use)),
  );
}

function lockIteration(java: JavaFile, collection: Expr, iteration: Node): Fix | undefined {
  // An iterator or stream that is handed out would be used after the lock is released.
  const escapes =
    iteration.kind === 'call' &&
    (iteration.parent?.kind !== 'variable' || iteration.name !== 'iterator') &&
    iteration.parent?.kind !== 'call';
  const range = escapes ? undefined : statementsAround(java, [iteration]);
  const edits =
    range && wrapInLock(java, { ...java.locks.monitorOf(collection), name: java.source(collection) }, range);
  return edits && { title: `Hold \`${java.source(collection)}\` while iterating`, edits };
}
