import type { Call, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { canFollow, has, isResultIgnored, statementOf, variableOf } from '../../java/tree';
import { indentAt, insert, layOut, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';
import { needsSignOfHarm } from '../state/harm';
import { ATOMICS } from '../state/pairs';
import { isOneOfAKind } from '../state/repeatable';

export const putIfAbsentResultIgnored: Rule = {
  id: 'put-if-absent-result-ignored',
  severity: 'warning',
  summary: 'After `putIfAbsent`, the caller goes on with its own value, though another may be in the map.',
  check(java, report) {
    const { types, values } = java;
    for (const call of java.callsNamed('putIfAbsent')) {
      const {
        receiver,
        args: [, value],
      } = call;
      const local = variableOf(value?.kind === 'assign' ? value.target : value);
      if (!receiver || !local || local.role === 'field' || !isResultIgnored(call)) continue;
      if (!/^(concurrent|synchronized)$/.test(java.safety.of(receiver) ?? '') || java.safety.of(local) === 'immutable')
        continue;
      const isReplaced = (before: number) =>
        values.changesOf(local).some(({ start }) => start > call.end && start < before);
      const use = java.accesses
        .of(local)
        .find(({ node, kind }) => kind !== 'write' && canFollow(call, node) && !isReplaced(node.start));
      if (!use || java.locks.heldAt(call).length > 0) continue;
      // A value that was only looked up or handed in has no identity that this code could have relied on.
      const isMade =
        local.role === 'parameter' || values.assignedTo(local).some((made) => isOneOfAKind(java, made, local.owner));
      const isChanged = java.accesses
        .of(local)
        .some(({ kind, node }) => canFollow(call, node) && (kind === 'mutate' || node.parent?.kind === 'synchronized'));
      if (local.role === 'parameter' && !isChanged && use.node.parent?.kind !== 'return') continue;
      const keepsChanges = types.isA(local, 'Collection', 'Map', 'LongAdder', ...ATOMICS);
      const isLoud = needsSignOfHarm(java, call)
        ? (isChanged || isMade) && keepsChanges && !/cache/i.test(java.source(receiver))
        : isMade || isChanged;
      report({
        at: call.nameSpan,
        severity: isLoud ? 'warning' : 'info',
        message: `If another thread put its value first, \`${local.name}\` is not the one in \`${java.source(receiver)}\`, yet it is used afterwards. Go on with the result of \`putIfAbsent\` when that is not null.`,
        variable: variableOf(receiver),
        related: [{ at: use.node, message: `\`${local.name}\` is used here` }],
        fixes: [useWinner(java, call, local)],
      });
    }
  },
};

function useWinner(java: JavaFile, call: Call, local: Variable): Fix | undefined {
  const statement = statementOf(call);
  const stored = java.types.of(call.receiver ?? call)?.args[1];
  const isCaptured = java.referencesTo(local).some(({ code }) => code !== local.code);
  const isTaken = java.all('variable').some(({ name }) => name === 'existing');
  if (statement?.parent?.kind !== 'block' || !local.type || has(local, 'final') || isCaptured || isTaken)
    return undefined;
  if (stored?.name !== java.types.of(local)?.name) return undefined;
  const lines = ['', 'if (existing != null) {', `\t${local.name} = existing;`, '}'];
  const text = startsLine(java, statement.start)
    ? layOut(java, indentAt(java, statement.start), lines)
    : lines.map((line) => line.trim()).join(' ');
  return {
    title: 'Go on with the value that is in the map',
    edits: [insert(statement.start, `${java.source(local.type)} existing = `), insert(statement.end, text)],
  };
}
