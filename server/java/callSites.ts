// The calls that a file makes, as plain data, so that a method's own file can ask how it is called from elsewhere.
import type { Call, Method, Node, TypeDecl } from './ast';
import type { JavaFile } from './file';
import { append } from './memo';
import { has, variableOf } from './tree';
import { dottedName } from './types';

export interface CallSite {
  /** The receiver's type as written. Absent where it is not written, as for the result of another call. */
  on?: string;
  /** The method is the calling file's own. In other files only its overrides are called here, if it can have any. */
  own?: 'overridable' | 'closed';
  setting: 'locked' | 'class-initializer' | 'start-up' | 'bare';
  /** Absent for a lambda that runs later, and for the methods of a local or anonymous class. */
  from?: Caller;
}

/** A method, by its place in its type. */
export interface Caller {
  type: string;
  member: number | 'classInit' | 'instanceInit';
}

export function signatureOf(name: string, arity: number): string {
  return `${name}/${arity}`;
}

/** One signature stands for all the constructors of a class. */
export function creationOf(typeName: string): string {
  return `new ${typeName.slice(typeName.lastIndexOf('.') + 1)}`;
}

/** The distinct calls and creations, by signature. A method reference has the arity -1. */
export function callSitesIn(java: JavaFile): Map<string, CallSite[]> {
  const sites = new Map<string, CallSite[]>();
  const seen = new Set<string>();
  const add = (signature: string, site: CallSite) => {
    const key = signature + JSON.stringify(site);
    if (!seen.has(key)) append(sites, signature, site);
    seen.add(key);
  };
  const siteAt = (node: Node): CallSite => ({ setting: settingOf(java, node), from: callerAt(java, node) });
  for (const call of java.all('call')) {
    const target = java.calls.target(call);
    const callee: Partial<CallSite> =
      target && java.declares(target)
        ? { on: target.owner.name, own: isOverridable(target) ? 'overridable' : 'closed' }
        : { on: receiverTypeOf(call) };
    add(signatureOf(call.name, call.args.length), { ...callee, ...siteAt(call) });
  }
  for (const node of java.all('new')) add(creationOf(node.type.name), { on: node.type.name, ...siteAt(node) });
  for (const { name, receiver } of java.all('method-ref'))
    add(name === 'new' ? creationOf(dottedName(receiver) ?? '') : signatureOf(name, -1), { setting: 'bare' });
  return sites;
}

export function settingOf(java: JavaFile, node: Node): CallSite['setting'] {
  if (java.locks.heldAt(node).some(({ mode }) => mode !== 'read')) return 'locked';
  if (!java.sharing.isStartUp(node)) return 'bare';
  return node.code === node.code?.owner.classInit ? 'class-initializer' : 'start-up';
}

export function callerAt(java: JavaFile, node: Node): Caller | undefined {
  const runner = java.threads.runnerOf(node);
  if (runner?.kind !== 'method' || runner.owner.code) return undefined;
  const { qualifiedName: type, classInit, instanceInit, methods } = runner.owner;
  if (runner === classInit || runner === instanceInit)
    return { type, member: runner === classInit ? 'classInit' : 'instanceInit' };
  return { type, member: methods.indexOf(runner) };
}

export function methodOf({ type, member }: Caller, types: readonly TypeDecl[]): Method | undefined {
  const owner = types.find(({ qualifiedName }) => qualifiedName === type);
  return typeof member === 'number' ? owner?.methods[member] : owner?.[member];
}

function isOverridable(method: Method): boolean {
  const isClosed = ['private', 'static', 'final'].some((word) => has(method, word)) || has(method.owner, 'final');
  return method.form === 'method' && !isClosed;
}

function receiverTypeOf({ receiver }: Call): string | undefined {
  return receiver && (variableOf(receiver)?.type?.name ?? dottedName(receiver));
}
