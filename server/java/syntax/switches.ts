import type { Expr, Stmt, Switch, SwitchCase, Variable } from '../ast';
import { NONE } from '../memo';
import type { Cursor } from './cursor';
import { conditional } from './expressions';
import { parenthesized } from './operands';
import { addStatement, simpleStatement } from './statements';
import { code, parent } from './unlinked';
import { pattern, startsPattern } from './variables';

export function switchOf(cursor: Cursor): Switch {
  const { start } = cursor;
  cursor.next();
  cursor.enter();
  const subject = parenthesized(cursor);
  const cases: SwitchCase[] = [];
  if (cursor.take('{')) {
    while (!cursor.is('}')) cases.push(switchCase(cursor));
    cursor.next();
  }
  return cursor.leave({ kind: 'switch', start, end: cursor.end, parent, code, subject, cases });
}

/** One label, and the statements up to the next. Its constants are not kept. */
function switchCase(cursor: Cursor): SwitchCase {
  const { start } = cursor;
  let isDefault = cursor.take('default');
  let bindings: Variable[] = NONE;
  let guard: Expr | undefined;
  if (!isDefault && cursor.take('case')) {
    do {
      if (cursor.take('default')) isDefault = true;
      else if (startsPattern(cursor)) bindings = bindings.concat(pattern(cursor));
      else conditional(cursor);
    } while (cursor.take(','));
    if (cursor.take('when')) guard = conditional(cursor);
  }
  const isArrow = !cursor.take(':') && cursor.take('->');
  const statements: Stmt[] = [];
  if (isArrow && cursor.is('switch')) statements.push(simpleStatement(cursor));
  while (!cursor.is('}') && !cursor.is('case') && !cursor.is('default')) addStatement(cursor, statements);
  return { kind: 'case', start, end: cursor.end, parent, code, isDefault, isArrow, bindings, guard, statements };
}
