import type { Call, Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has, variableOf } from '../../java/tree';
import type { Rule } from '../rule';
import { carriesThis, constructorOf, stillUnbuilt } from '../state/construction';

const REGISTERS =
  /^(register|subscribe|attach|listen|on[A-Z]|(add|set)\w*(Listener|Observer|Handler|Callback|Subscriber|Hook))/;
const STORES = /^(add|put|offer|push|set$|lazySet|compareAndSet)/;

export const thisEscapesConstructor: Rule = {
  id: 'this-escapes-constructor',
  severity: 'info',
  summary: '`this` is registered or stored where another thread can reach it before construction ends.',
  check(java, report) {
    const check = (value: Expr, site: Expr, how: string) => {
      const constructor = constructorOf(java, site);
      const unbuilt =
        constructor && carriesThis(java, value, constructor.owner) && stillUnbuilt(java, site, constructor);
      if (!unbuilt) return;
      const message = `The object is ${how} ${unbuilt}, so another thread can use it half built. Do this in a factory method, after \`new\`.`;
      report({ at: value, message });
    };
    for (const assignment of java.all('assign')) {
      if (!isInConstructor(assignment)) continue;
      const field = variableOf(assignment.target);
      if (field && has(field, 'static')) check(assignment.value, assignment, `stored in static \`${field.name}\``);
    }
    for (const call of java.all('call')) {
      if (!isInConstructor(call) || !handsToOthers(java, call)) continue;
      for (const argument of call.args) check(argument, call, `passed to \`${call.name}()\``);
    }
  },
};

function isInConstructor({ code }: Expr): boolean {
  return code?.kind === 'method' && code.form !== 'method';
}

/** Whether the call keeps its argument in something that existed before this object did. */
function handsToOthers(java: JavaFile, call: Call): boolean {
  const { receiver, name } = call;
  if (!receiver || (!REGISTERS.test(name) && !STORES.test(name))) return false;
  const value = java.values.of(receiver);
  const root = java.values.identity(receiver);
  if (root.startsWith('static:')) return !java.types.isA(receiver, 'ThreadLocal');
  const isGiven = variableOf(value)?.role === 'parameter' || (root.startsWith('unknown:') && value.kind !== 'new');
  return isGiven && (REGISTERS.test(name) || /^(concurrent|synchronized)$/.test(java.safety.of(receiver) ?? ''));
}
