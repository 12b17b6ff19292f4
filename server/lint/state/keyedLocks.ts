// Locks that are looked up by a key, such as `locks[from]`, `accounts.get(to)` and `account(id)`.
import type { Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Lock } from '../../java/lock';
import { find, variableOf } from '../../java/tree';
import { stateReadBy } from './dependence';

/** Two locks of one table, taken one inside the other, whose keys the caller chooses and nothing compares with each other. */
export function chosenByKey(java: JavaFile): { outer: Lock; inner: Lock }[] {
  return java.locks.acquisitions.flatMap(({ lock: inner, node, held: [outer, ...gates] }) => {
    const { code } = node;
    if (!outer || gates.length > 0 || code?.kind !== 'method' || java.calls.allCallersKnown(code)) return [];
    const taken = java.locks.acquisitions.find(({ lock }) => lock.at === outer.at)?.node;
    const [first, second] = [taken, node].map((each) => each && lookUpIn(java, each));
    if (!first || !second || first.table !== second.table || first.key === second.key) return [];
    const mayOrder = comparisonsIn(code).some((comparison) => {
      if (comparison.end > outer.at.start) return false;
      const compared = stateReadBy(java, comparison);
      return compared.has(first.key) && compared.has(second.key);
    });
    return mayOrder || (outer.mode === 'read' && inner.mode === 'read') ? [] : { outer, inner };
  });
}

function comparisonsIn(code: Node): Node[] {
  return [
    ...find(code, 'binary').filter(({ operator }) => /^[<>]=?$/.test(operator)),
    ...find(code, 'call').filter(({ name }) => /compare|^(min|max)$/.test(name)),
  ];
}

function lookUpIn(java: JavaFile, taking: Node): { table: string; key: Variable } | undefined {
  const isWaiting = taking.kind === 'call' && !taking.name.startsWith('try');
  const written = taking.kind === 'synchronized' ? taking.monitor : isWaiting ? taking.receiver : undefined;
  const lock = written && java.values.throughLocals(written);

  const isLookUp = lock?.kind === 'call' && lock.args.length === 1 && (lock.name === 'get' || !lock.receiver);
  const key = variableOf(lock?.kind === 'index' ? lock.index : isLookUp ? lock.args[0] : undefined);
  if (!lock || key?.role !== 'parameter' || java.values.changesOf(key).length > 0) return undefined;
  const table = lock.kind === 'index' ? lock.array : lock.kind === 'call' ? lock.receiver : undefined;
  if (table) return variableOf(table)?.role === 'field' ? { table: java.values.identity(table), key } : undefined;
  return lock.kind === 'call' ? { table: lock.name, key } : undefined;
}
