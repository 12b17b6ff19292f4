import type { Expr, Node, Span, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { annotation, contains, enclosingMethod, find, has, isNull, variableOf } from '../../java/tree';
import { indentAt, insert, lineEnd, replace, startsLine } from '../edits';
import type { Fix, Problem, Rule } from '../rule';
import { acceptedRace, isInSetter, withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode, isInPublicMethod } from '../state/harm';

const IS_NULL = 'is still null here, so locking on it throws NullPointerException';
const MAY_BE_NULL = 'is set to null, and a thread that then locks on it gets NullPointerException';
const TESTED_TOO_LATE = 'is tested for null only after it is locked on, which throws NullPointerException first';
const MADE_LATE = 'is made after construction, so a thread can find it null, or lock another object than the rest';
const IS_REASSIGNED = 'is reassigned, so two threads can lock different objects and be inside at once';
// Such methods run once, before or after the time in which threads use the object.
const STARTS_LIFE = /^(do|on)?(init|start|open|config|create|connect|install|lifecycle|set)/i;
const ENDS_LIFE = /^(do|on)?(close|dispose|destroy|stop|shutdown|release|clean|finalize)/i;

export const lockOnReassignedField: Rule = {
  id: 'lock-on-reassigned-field',
  severity: 'warning',
  summary: "The monitor's field is reassigned, or may be null.",
  supersedes: ['unsynchronized-lazy-init', 'double-checked-locking', 'inconsistent-locking'],
  check(java, report) {
    const reported = new Set<Variable>();
    for (const { node: block, lock } of java.locks.acquisitions) {
      const monitor =
        block.kind === 'synchronized' ? block.monitor : block.kind === 'call' ? block.receiver : undefined;
      const isCopy = block.kind === 'synchronized' && variableOf(monitor)?.role !== 'field';
      const field = isCopy ? lock.variable : variableOf(monitor);
      if (!monitor || field?.role !== 'field' || !java.declares(field) || reported.has(field)) continue;
      if (has(field, 'final') && !isNull(field.initializer)) continue;
      const fault = faultOf(java, block, field);
      // Code that copies the field first has thought of null.
      if (!fault || (isCopy && !isReplacedWholesale(java, fault, field))) continue;
      reported.add(field);
      const { consequence, change } = fault;
      const problem: Problem = {
        at: monitor,
        variable: field,
        severity: change ? undefined : 'error',
        message: `\`${field.name}\` ${consequence}. Lock on a final field.`,
        related: change ? [{ at: change, message: `\`${field.name}\` is assigned here` }] : [],
        fixes: [block.kind === 'synchronized' ? dedicatedLock(java, field) : undefined],
      };
      report(
        withDoubt(
          problem,
          inLargerCode(java, block, () => replacedWhenIdle(java, block, field, fault)),
        ),
      );
    }
  },
};

interface Fault {
  consequence: string;
  change?: Span;
}

/** What does harm is a change inside the block itself, or by a setter that anyone can call at any time. */
function replacedWhenIdle(java: JavaFile, block: Node, field: Variable, { consequence, change }: Fault): Doubt {
  if (consequence === MAY_BE_NULL) return 'it may be cleared only once nothing uses it';
  const write = java.accesses.of(field).find(({ node }) => node.parent === change);
  if (!write || consequence === IS_NULL || consequence === TESTED_TOO_LATE) return undefined;
  if (java.locks.heldAt(block).some((lock) => lock.variable !== field)) return 'another lock is held around it';
  const isOpen =
    consequence === IS_REASSIGNED &&
    isInSetter(write) &&
    isInPublicMethod(java, write.node) &&
    java.locks.heldAt(write.node).length === 0;
  return (
    acceptedRace(java, block, field) ??
    (isOpen || java.locks.heldAt(write.node).some((lock) => lock.variable === field)
      ? undefined
      : 'it may be replaced only while nothing uses it')
  );
}

/** Where the object is the data too, locking the copy may be the very way to keep to one version of it. */
function isReplacedWholesale(java: JavaFile, { consequence }: Fault, field: Variable): boolean {
  return consequence === IS_REASSIGNED && java.types.of(field)?.library === 'Object';
}

function faultOf(java: JavaFile, block: Node, field: Variable): Fault | undefined {
  const setter = annotation(field, 'Setter') ?? annotation(field.owner, 'Setter', 'Data');
  if (setter && field.initializer && !has(field, 'static') && !setter.values.value?.[0]?.endsWith('NONE'))
    return { consequence: IS_REASSIGNED, change: setter };
  const changes = java.values.changesOf(field);
  const late = changes.filter(
    (change) =>
      !java.sharing.isConstruction(change, field) &&
      !isOnNewObject(java, change) &&
      !isInInitializer(java, change, field),
  );
  const isSetEarly = (field.initializer && !isNull(field.initializer)) || late.length < changes.length;
  if (!isSetEarly && changes.length === 0)
    return has(field, 'private') && !isInjected(field) ? { consequence: IS_NULL } : undefined;

  const clears = (change: Expr) => change.kind === 'assign' && isNull(change.value);
  const inside = late.find((change) => contains(block, change));
  if (inside && !isSetEarly && setsOnce(java, inside, field)) return { consequence: IS_NULL, change: inside };
  if (inside) return { consequence: clears(inside) ? MAY_BE_NULL : IS_REASSIGNED, change: inside };

  // A test builds its fixture before it starts threads.
  if (!isSetEarly && java.sharing.isInTest(block)) return undefined;

  const nullTest = find(block, 'binary').find(
    ({ left, right }) => [left, right].some(isNull) && [left, right].some((side) => variableOf(side) === field),
  );
  if (nullTest && late.length === 0) return { consequence: TESTED_TOO_LATE, change: changes[0] ?? field.initializer };

  // An object that is only a lock has no reason to be made late.
  const isOnlyLock = java.types.of(field)?.library === 'Object' && !isSetEarly;
  const made = late.find((change) => isOnlyLock && !clears(change) && java.locks.heldAt(change).length === 0);
  if (made) return { consequence: MADE_LATE, change: made };

  const replacing = late.filter((change) => !clears(change) && !setsOnce(java, change, field));
  const replaced = replacing.find((change) => isSetEarly || !STARTS_LIFE.test(methodName(change)));
  if (replaced && (isSetEarly || replacing.length > 1 || !isTestedForNull(java, block, field)))
    return { consequence: IS_REASSIGNED, change: replaced };
  const cleared = late.find((change) => clears(change) && (isSetEarly || !ENDS_LIFE.test(methodName(change))));
  return cleared && !isTestedForNull(java, block, field) ? { consequence: MAY_BE_NULL, change: cleared } : undefined;
}

/** In a method such as `initialize`, which is open to subclasses, and which this file calls only in construction. */
function isInInitializer(java: JavaFile, change: Expr, field: Variable): boolean {
  const method = enclosingMethod(change);
  const callers = method && /^init/.test(method.name) ? java.calls.callersOf(method) : [];
  return callers.length > 0 && callers.every((call) => java.sharing.isConstruction(call, field));
}

function methodName(node: Node): string {
  return enclosingMethod(node)?.name ?? '';
}

function isTestedForNull(java: JavaFile, block: Node, field: Variable): boolean {
  return factsAt(java, block).some(({ subject, relation }) => relation === 'non-null' && variableOf(subject) === field);
}

function isOnNewObject(java: JavaFile, change: Expr): boolean {
  const target = 'target' in change ? change.target : undefined;
  return target?.kind === 'field-access' && java.values.throughLocals(target.object).kind === 'new';
}

/** Lazy initialisation gives the field one object for good. */
function setsOnce(java: JavaFile, change: Expr, field: Variable): boolean {
  return factsAt(java, change).some(
    ({ subject, relation }) => relation === 'null' && variableOf(java.values.throughLocals(subject)) === field,
  );
}

function isInjected(field: Variable): boolean {
  return field.annotations.length > 0 || !!annotation(field.owner, 'Setter', 'Data', 'AllArgsConstructor', 'Builder');
}

function dedicatedLock(java: JavaFile, field: Variable): Fix | undefined {
  const isStatic = has(field, 'static');
  const name = /^[A-Z_\d]+$/.test(field.name) ? `${field.name}_LOCK` : `${field.name}Lock`;
  const uses = java.referencesTo(field);
  const asMonitor = uses.filter(
    ({ parent }) =>
      parent?.kind === 'synchronized' || (parent?.kind === 'call' && /^(wait|notify|notifyAll)$/.test(parent.name)),
  );
  // Such an object's own methods, and code that is handed it, would go on locking the old monitor.
  const isLockedElsewhere =
    java.safety.of(field) === 'synchronized' ||
    !!java.types.of(field)?.decl ||
    uses.some(({ parent }) => parent?.kind === 'return' || parent?.kind === 'variable');
  const declaration = field.parent;
  const isSerialized = !isStatic && java.types.isA(field.owner, 'Serializable');
  if (!has(field, 'private') || !declaration || isLockedElsewhere || isSerialized || java.text.includes(name))
    return undefined;
  const gap = startsLine(java, declaration.start) ? lineEnd(java) + indentAt(java, declaration.start) : ' ';
  const documentation = java.comments.findLast(
    ({ end }) => end <= declaration.start && !java.text.slice(end, declaration.start).trim(),
  );
  const start = documentation && startsLine(java, documentation.start) ? documentation.start : declaration.start;
  return {
    title: `Lock on a new final field, ${name}`,
    edits: [
      insert(start, `private ${isStatic ? 'static ' : ''}final Object ${name} = new Object();${gap}`),
      ...asMonitor.map((use) => replace(use.kind === 'name' ? use : use.nameSpan, name)),
    ],
  };
}
