import type { Code, Method, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Lock } from '../../java/lock';
import { enclosingType, has, placeInBlock } from '../../java/tree';
import { wrapStatements } from '../edits';
import type { Fix, Rule } from '../rule';
import { areDistinct, asSeenByCaller } from '../support/lockNames';
import { balancesOf, lockUses } from '../support/lockUses';
import { catches, catchesAround } from '../support/throwing';
import { signallings, type Signalling } from '../support/waits';

const PROMISE =
  /\b(?:holds?|holding|held|locked|owns?|under)\b.{0,40}\b(?:lock|monitor|mutex)|\b(?:lock|monitor|mutex)\b.{0,40}\b(?:held|acquired)|\b(?:must|should|caller|called|assum\w+)\b.{0,60}(?:synchroniz|lock)/is;

const MAX_CALLERS_FOLLOWED = 200;

export const waitNotifyWithoutMonitor: Rule = {
  id: 'wait-notify-without-monitor',
  severity: 'warning',
  summary: '`wait`, `notify`, `await` or `signal` is called without the lock that it belongs to.',
  supersedes: ['wait-not-in-loop', 'notify-one'],
  check(java, report) {
    for (const signalling of signallings(java)) {
      const { call, lock } = signalling;
      if (!lock || catchesAround(call).some((clause) => catches(clause, 'IllegalMonitorStateException'))) continue;
      const bare = bareSite(java, call, lock, new Set());
      if (!bare || enclosingType(call)?.qualifiedName === 'java.lang.Object') continue;
      const other = java.locks.heldAt(call).at(-1);
      const needed = lock.kind === 'monitor' ? `the monitor of \`${lock.name}\`` : `\`${lock.name}\``;
      report({
        at: call,
        message: `\`${call.name}\` needs ${needed}, ${other ? `and the lock held here is \`${other.name}\`` : 'which is not held here'}. It throws IllegalMonitorStateException.`,
        related: bare === call ? [] : [{ at: bare, message: 'It is called from here without the lock' }],
        fixes: [takeLock(java, signalling, lock)],
      });
    }
  },
};

/** The call, or a call that leads to it, at which the lock is certainly missing. */
function bareSite(java: JavaFile, site: Node, lock: Lock, seen: Set<Code>): Node | undefined {
  const { code } = site;
  const held = java.locks.heldAt(site);
  if (!code || seen.has(code) || held.some((other) => mayServeAs(java, other, lock)) || mayBeTaken(java, site, lock))
    return undefined;
  if (seen.add(code).size > MAX_CALLERS_FOLLOWED) return undefined;
  if (code.kind === 'lambda') {
    const timing = java.threads.timing(code);
    return timing === 'thread' ? site : timing === 'now' ? bareSite(java, code, lock, seen) : undefined;
  }
  if (isPromised(java, code)) return undefined;
  const callers = java.calls.callersOf(code);
  if (callers.length === 0) {
    // A utility that only wraps the call leaves the lock to its callers.
    const isUtility = has(code, 'static') || /wait|notify/i.test(code.name);
    const isCallersObject = isUtility && code.parameters.some(({ name }) => lock.object.startsWith(`local:${name}@`));
    const isHook =
      (has(code, 'protected') || !!java.calls.overridden(code)) && !lock.variable?.modifiers.includes('private');
    return (isCallersObject || isHook) && held.length === 0 ? undefined : site;
  }
  const bare = callers.map((call) => {
    if (call.kind !== 'call')
      return call.kind === 'method-ref' && java.threads.timing(call) === 'thread' ? call : undefined;
    return bareSite(java, call, asSeenByCaller(java, call, code, lock), seen);
  });
  return bare.find(Boolean);
}

function mayServeAs(java: JavaFile, held: Lock, needed: Lock): boolean {
  if (held.key === needed.key) return held.mode !== 'read' || needed.mode !== 'write';
  // A parameter or an element could only by accident be the object that the same code locks under another name.
  const { variable } = needed;
  const isGiven =
    variable?.role === 'parameter' || (variable?.parent?.kind === 'loop' && variable.parent.variable === variable);
  return !(isGiven && held.origin === 'here') && !areDistinct(java, held, needed);
}

/** The analysis knows what is held on every path. A `Lock` may also be held on just the paths that matter. */
function mayBeTaken(java: JavaFile, site: Node, lock: Lock): boolean {
  return lockUses(java).some((use) => {
    if (use.lock.key !== lock.key || use.lock.mode === 'read') return false;
    if (use.code !== site.code)
      return use.code.kind === 'method' && !has(use.code, 'private') && balancesOf(use).some((holds) => holds > 0);
    const last = [...use.steps]
      .filter(([call]) => call.end <= site.start)
      .sort(([one], [other]) => one.end - other.end)
      .at(-1);
    return !use.paths || (!!last && last[1] !== 'unlock');
  });
}

/** By its name, or by a comment on it or at its start. */
function isPromised(java: JavaFile, method: Method): boolean {
  const first = method.body?.statements[0]?.start ?? method.end;
  const says = java.comments.some((comment) => {
    const isOn =
      comment.end <= method.start
        ? method.start - comment.end < 40 && !java.text.slice(comment.end, method.start).trim()
        : comment.end <= first;
    return isOn && PROMISE.test(java.source(comment));
  });
  return says || /(Locked|UnderLock|WithLock|Unsafe|NoLock|Unsynchronized)$/.test(method.name);
}

/** A wait has to share its lock with the test before it, which one statement's wrapping cannot give. */
function takeLock(java: JavaFile, { call, action }: Signalling, lock: Lock): Fix | undefined {
  const statement = placeInBlock(call)?.statement;
  if (!statement || action === 'wait' || lock.kind !== 'monitor' || java.locks.heldAt(call).length > 0)
    return undefined;
  const opening = `synchronized (${call.receiver ? java.source(call.receiver) : 'this'}) {`;
  return { title: `Synchronize on ${lock.name}`, edits: wrapStatements(java, statement, statement, opening) };
}
