// One lock under several names.
import type { Call, Method } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { withObject, type Lock } from '../../java/lock';
import { has } from '../../java/tree';

/** A lock that a method knows as `this`, a field or a parameter, as the call names it. */
export function asSeenByCaller(java: JavaFile, call: Call, method: Method, lock: Lock): Lock {
  const isReceiver = lock.object === java.values.self(method.owner) && !has(method, 'static');
  const named = isReceiver ? call.receiver : lock.variable && call.args[method.parameters.indexOf(lock.variable)];
  if (!named) return withObject(lock, java.values.asSeenBy(call, lock.object));
  if (lock.kind === 'monitor') return java.locks.monitorOf(named);
  const whole = java.locks.lockOf(named, call);
  return lock.mode === 'exclusive' ? whole : { ...whole, mode: lock.mode };
}

/** Whether the two are certainly different objects, and not perhaps one object under two names. */
export function areDistinct(java: JavaFile, one: Lock, other: Lock): boolean {
  if (one.object === other.object) return one.kind !== other.kind;
  return one.kind !== other.kind || (hasOneName(java, one) && hasOneName(java, other));
}

function hasOneName(java: JavaFile, { object, variable }: Lock): boolean {
  if (/^(this:[^.]*|class:.*|.*\.\$(lock|LOCK))$/.test(object)) return true;
  const values = variable && variable.role !== 'parameter' ? java.values.assignedTo(variable) : [];
  return values.length > 0 && values.every((value) => value.kind === 'new' || value.kind === 'new-array');
}
