// Locks that a caller holds while a method that it calls, directly or not, does something.
import type { Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Lock } from '../../java/lock';
import { asSeenByCaller } from './lockNames';
import { lockUses } from './lockUses';

const MAX_CALL_DEPTH = 4;

export interface Reach {
  /** The node itself, or a call that leads to it. */
  site: Node;
  /** The lock that the node is about, as the site would name it. */
  lock: Lock;
  /** The locks that the site's own code has taken, or promises to have. */
  held: Lock[];
}

/** The node and the calls in this file that lead to it on the same thread, nearest first. */
export function reachesOf(java: JavaFile, node: Node, lock: Lock): Reach[] {
  const reaches: (Reach & { depth: number })[] = [];
  const seen = new Set<Node>();
  const add = (site: Node, seenAs: Lock, depth: number) => {
    const held = java.locks.heldAt(site).filter(({ origin }) => origin === 'here' || origin === 'declared');
    if (!seen.has(site)) reaches.push({ site, lock: seenAs, held, depth });
    seen.add(site);
  };
  add(node, lock, 0);
  for (const { site, lock: inner, depth } of reaches) {
    const code = java.threads.runnerOf(site);
    if (code?.kind !== 'method' || depth === MAX_CALL_DEPTH || releasesCallersLock(java, site)) continue;
    for (const call of java.calls.callersOf(code)) {
      if (call.kind === 'call') add(call, asSeenByCaller(java, call, code, inner), depth + 1);
      const runsOnThis =
        call.kind === 'method-ref' && call.receiver.kind === 'this' && java.threads.timing(call) === 'now';
      if (runsOnThis) add(call, inner, depth + 1);
    }
  }
  return reaches;
}

function releasesCallersLock(java: JavaFile, site: Node): boolean {
  const strays = lockUses(java).flatMap(({ code, paths }) =>
    code === site.code ? [...(paths?.strays.keys() ?? [])] : [],
  );
  return strays.some((unlock) => unlock.end <= site.start);
}
