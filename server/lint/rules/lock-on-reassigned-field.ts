import type { Expr, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { annotation, contains, has, isNull, variableOf } from '../../java/tree';
import { indentAt, insert, lineEnd, replace, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';

export const lockOnReassignedField: Rule = {
  id: 'lock-on-reassigned-field',
  severity: 'warning',
  summary: "The monitor's field is reassigned, or may be null.",
  check(java, report) {
    const reported = new Set<Variable>();
    for (const block of java.all('synchronized')) {
      const field = variableOf(block.monitor);
      if (field?.role !== 'field' || has(field, 'final') || !java.declares(field) || reported.has(field)) continue;
      const changes = java.values.changesOf(field);
      const late = changes.filter(
        (change) => !java.sharing.isConstruction(change, field) && !isOnNewObject(java, change),
      );
      const isSetEarly = (field.initializer && !isNull(field.initializer)) || late.length < changes.length;
      const isInside = (change: Expr) => contains(block, change);
      const change =
        late.find(isInside) ??
        (isSetEarly ? late[0] : late.find((each) => !setsOnce(java, each, field) && mayReplace(each, late)));
      const isNeverSet = !isSetEarly && changes.length === 0 && has(field, 'private') && !isInjected(field);
      if (!change && !isNeverSet) continue;
      reported.add(field);
      const isNullFirst = !isSetEarly && (!change || (isInside(change) && setsOnce(java, change, field)));
      report({
        at: block.monitor,
        variable: field,
        severity: isNeverSet ? 'error' : undefined,
        message: isNullFirst
          ? `\`${field.name}\` is still null here, so locking on it throws NullPointerException. Lock on a final field.`
          : `\`${field.name}\` is reassigned, so two threads can lock different objects and be inside at once. Lock on a final field.`,
        related: change ? [{ at: change, message: `\`${field.name}\` is assigned here` }] : [],
        fixes: [dedicatedLock(java, field)],
      });
    }
  },
};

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

/** A field's only assignment, in a method such as `start` or a setter, is usually made once before it is used. */
function mayReplace(change: Expr, all: Expr[]): boolean {
  const name = change.code?.kind === 'method' ? change.code.name : '';
  return all.length > 1 || !/^(init|start|open|set|config|create|connect|load|on[A-Z]|do[A-Z])/.test(name);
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
    java.types.safetyOf(field) === 'synchronized' ||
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
