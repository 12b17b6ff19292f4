// A warning must nearly always be right. Where a race is more likely harmless, or ruled out by code that we cannot
// see, the finding is only information, and says why.
import type { Access } from '../../java/accesses';
import type { Method, Node, Variable } from '../../java/ast';
import { hasPublicApi } from '../../java/calls';
import type { JavaFile } from '../../java/file';
import { isRaceSaidToBeHarmless } from '../../java/remarks';
import { annotation, enclosingMethod, has, outermostType, variableOf } from '../../java/tree';
import type { Problem } from '../rule';
import { perFileAndKey } from '../support/perFile';
import { isUnguarded } from './exclusion';
import { inLargerCode, internalPackage, isInLargerCode, onlyDiagnostic } from './harm';
import { racyChanges } from './uses';

/** In a class with no more fields than this, whatever says that it is shared speaks for all of them. */
const FEW_FIELDS = 4;

export function isInLargeClass({ owner }: Variable): boolean {
  return owner.fields.length > FEW_FIELDS;
}

/** A clause that follows "since". */
export type Doubt = string | undefined;

export function withDoubt(problem: Problem, doubt: Doubt): Problem {
  if (!doubt || problem.severity === 'info') return problem;
  return { ...problem, severity: 'info', message: `${problem.message} This may be safe, since ${doubt}.` };
}

/** The author has seen the race and says that it does no harm, or it can only spoil a log. */
export function acceptedRace(java: JavaFile, node: Node, variable: Variable | Method): Doubt {
  const method = enclosingMethod(node);
  if (annotation(variable, 'Stable', 'LazyInit')) return `\`${variable.name}\` is marked as set once, by any thread`;
  const isAccepted = isRaceSaidToBeHarmless(java, variable) || (method && isRaceSaidToBeHarmless(java, method));
  if (isAccepted) return 'a comment or annotation says so';
  return variable.kind === 'variable' && isInLargerCode(java, node) ? onlyDiagnostic(java, variable) : undefined;
}

export function isInSetter({ code, value, kind }: Access): boolean {
  return (
    kind !== 'update' &&
    code.kind === 'method' &&
    /^(set|with)[A-Z]/.test(code.name) &&
    (code.parameters.length === 1 || variableOf(value)?.role === 'parameter')
  );
}

const unprotectedFields = perFileAndKey((java, { fields }: Variable['owner']) =>
  fields.flatMap((field) => {
    const changes = has(field, 'static') ? [] : racyChanges(java, field).filter((use) => isUnguarded(java, use));
    return changes.length > 0 ? { field, isSetting: changes.every(isInSetter) } : [];
  }),
);

/**
 * Whether the field is the exception in a class that takes care of its state. A lock or a volatile field says little
 * about a class that has many unprotected fields: those are settings, or belong to one thread.
 */
export function protectsItsOtherState(java: JavaFile, field: Variable): boolean {
  const others = field.owner.fields.filter((other) => other !== field && !has(other, 'static'));
  const unprotected = unprotectedFields(java, field.owner).filter((other) => other.field !== field);
  return unprotected.length <= (others.length <= 3 ? 1 : 0);
}

/** Nothing but a lock or a volatile field says that the object is shared, and its other fields say that it is not. */
export function weakSharing(java: JavaFile, field: Variable): Doubt {
  const evidence = java.sharing.evidence(field)?.kind;
  if (evidence === 'static' || evidence === 'singleton') return undefined;
  if (java.sharing.hasEventLoop(field.owner)) return 'the class keeps its state on an event loop';
  if (evidence === 'annotation') return undefined;
  const internal = evidence === 'thread' ? undefined : inLargerCode(java, field, () => internalPackage(java));
  if (internal) return internal;
  const top = outermostType(field.owner);
  if (field.owner !== top && evidence !== 'thread' && hasPublicApi(top))
    return `${top.name} decides which threads use this nested class`;
  const fields = field.owner.fields.filter((other) => !has(other, 'static'));
  if (fields.filter((other) => has(other, 'volatile')).length > FEW_FIELDS)
    return 'the class makes most things volatile, as if it were handed from thread to thread';
  if (fields.length <= FEW_FIELDS) return undefined;
  const working = unprotectedFields(java, field.owner).filter((other) => other.field !== field && !other.isSetting);
  return working.length > 1
    ? 'the class changes several other fields with no lock, as if one thread at a time used it'
    : undefined;
}
