import type { Expr, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has } from '../../java/tree';
import { hasComment, isDeclaredAlone, remove, replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { areOnOneThread, capturedLocals, soleRunners } from '../state/overlap';

export const sharedThreadLocalRandom: Rule = {
  id: 'shared-thread-local-random',
  severity: 'warning',
  summary: 'A `ThreadLocalRandom` is kept where other threads use it.',
  supersedes: ['exposed-mutable-static'],
  check(java, report) {
    const currents = java.callsNamed('current').filter((call) => java.types.isStaticCall(call, 'ThreadLocalRandom'));
    if (currents.length === 0) return;
    for (const variable of [...java.all('type').flatMap(({ fields }) => fields), ...capturedLocals(java)]) {
      const value = java.values
        .assignedTo(variable)
        .find((each) => currents.some((call) => call === java.values.throughLocals(each)));
      if (!value || (variable.role === 'field' && !isUsedByOthers(java, variable, value))) continue;
      report({
        at: value,
        message: `\`${variable.name}\` keeps one thread's ThreadLocalRandom for other threads, whose seeds are then never set, so their numbers are predictable. Call \`ThreadLocalRandom.current()\` at each use.`,
        variable,
        fixes: [callEachTime(java, variable, value)],
      });
    }
  },
};

function isUsedByOthers(java: JavaFile, field: Variable, value: Expr): boolean {
  if (has(field, 'static')) return true;
  const uses = java.accesses.of(field).filter(({ kind }) => kind !== 'write');
  const isSetOnOwnThread = soleRunners(java, value) !== undefined && areOnOneThread(java, java.accesses.of(field));
  const isUsedOnThread = uses.some(({ node }) => soleRunners(java, node) !== undefined);
  return !isSetOnOwnThread && (java.sharing.evidence(field) !== undefined || isUsedOnThread);
}

function callEachTime(java: JavaFile, variable: Variable, value: Expr): Fix | undefined {
  const declaration = variable.parent;
  const isHidden = variable.role === 'local' || has(variable, 'private');
  if (!declaration || !isHidden || variable.initializer !== value || !isDeclaredAlone(java, variable)) return undefined;
  if (java.values.changesOf(variable).length > 0 || hasComment(java, declaration)) return undefined;
  const edits = java.referencesTo(variable).map((use) => replace(use, java.source(value)));
  return { title: 'Call `current()` at each use', edits: [remove(java, declaration), ...edits] };
}
