import type { Catch, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { alwaysExits, ancestorsInCode, find, statementsAfter, walk } from '../../java/tree';
import { indentAt, indentUnit, insert, lineEnd, startsLine } from '../edits';
import type { Fix, Rule } from '../rule';
import { isLogging } from '../support/logging';
import { catches } from '../support/throwing';

const RESTORE = 'Thread.currentThread().interrupt();';

export const interruptSwallowed: Rule = {
  id: 'interrupt-swallowed',
  severity: 'info',
  summary: 'An interruption is caught and forgotten.',
  check(java, report) {
    for (const clause of java.all('catch')) {
      if (!catches(clause, 'InterruptedException') || isHandled(java, clause) || endsThread(java, clause)) continue;
      report({
        at: clause.types.find(({ name }) => name.endsWith('InterruptedException')) ?? clause,
        message: `Catching this clears the interrupt, so the request to stop is lost. Rethrow it, or call \`${RESTORE.slice(0, -1)}\`.`,
        fixes: [restoreFlag(java, clause)],
      });
    }
  },
};

/** It throws, sets the flag, notes the event in a variable, or passes it to something other than a log. */
function isHandled(java: JavaFile, { body, parameter, code }: Catch): boolean {
  let handles = false;
  walk(body, (node) => {
    handles ||=
      node.kind === 'throw' ||
      (node.kind === 'assign' && node.value.kind !== 'literal') ||
      (node.kind === 'assign' && /^(true|false)$/.test(java.source(node.value)));
    if (node.kind !== 'call') return;
    const passesOn =
      !isLogging(node) &&
      node.args.some(
        (argument) => argument.kind === 'new' || (argument.kind === 'name' && argument.variable === parameter),
      );
    handles ||= passesOn || /interrupt|^(fail|exit|set|cancel|stop|shutdown)/i.test(node.name);
  });
  return handles || (!!code && find(code, 'call').some(({ name, start }) => name === 'interrupt' && start > body.end));
}

function endsThread(java: JavaFile, clause: Catch): boolean {
  const { code } = clause;
  const isEntry =
    code?.kind === 'lambda' ? java.threads.timing(code) === 'thread' : code?.name === 'run' || code?.name === 'main';
  if (!isEntry) return false;
  return alwaysExits(clause.body)
    ? find(clause.body, 'continue').length === 0
    : !isInLoop(clause) && statementsAfter(clause).length === 0;
}

function isInLoop(node: Node): boolean {
  return ancestorsInCode(node).some(({ kind }) => kind === 'loop');
}

/** In a loop that goes on, the flag would make each further wait throw at once. */
function restoreFlag(java: JavaFile, clause: Catch): Fix | undefined {
  const { body, types } = clause;
  const goesOn = !alwaysExits(body) || find(body, 'continue').length > 0;
  if (types.length > 1 || (isInLoop(clause) && goesOn)) return undefined;
  const [first] = body.statements;
  const [outer, eol] = [indentAt(java, body.start), lineEnd(java)];
  const title = 'Set the interrupt flag again';
  if (first)
    return {
      title,
      edits: [insert(first.start, RESTORE + (startsLine(java, first.start) ? eol + indentAt(java, first.start) : ' '))],
    };
  const brace = body.end - 1;
  const text = startsLine(java, brace)
    ? indentUnit(java) + RESTORE + eol + indentAt(java, brace)
    : eol + outer + indentUnit(java) + RESTORE + eol + outer;
  return { title, edits: [insert(brace, text)] };
}
