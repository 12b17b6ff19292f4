// The calls that a file makes, as plain data, so that a method's own file can ask how it is called from elsewhere.
import type { Call, Method } from './ast';
import type { JavaFile } from './file';
import { append } from './memo';
import { has, variableOf } from './tree';
import { dottedName } from './types';

export interface CallSite {
  /** The receiver's type as written. Absent where it is not written, as for the result of another call. */
  on?: string;
  /** The method is the calling file's own, so only its overrides in other files are called here. */
  isOwn?: boolean;
  setting: 'locked' | 'class-initializer' | 'start-up' | 'bare';
}

export function signatureOf(name: string, arity: number): string {
  return `${name}/${arity}`;
}

/** One signature stands for all the constructors of a class. */
export function creationOf(typeName: string): string {
  return `new ${typeName.slice(typeName.lastIndexOf('.') + 1)}`;
}

/** The distinct calls of other files' methods and constructors, by signature. A method reference has the arity -1. */
export function callSitesIn(java: JavaFile): Map<string, CallSite[]> {
  const sites = new Map<string, CallSite[]>();
  const add = (signature: string, site: CallSite) => {
    const isSame = ({ on, isOwn, setting }: CallSite) =>
      on === site.on && isOwn === site.isOwn && setting === site.setting;
    if (!sites.get(signature)?.some(isSame)) append(sites, signature, site);
  };
  for (const call of java.all('call')) {
    const own = java.calls.target(call);
    if (own && !isOverridable(own)) continue;
    const callee = own ? { on: own.owner.name, isOwn: true } : { on: receiverTypeOf(call) };
    add(signatureOf(call.name, call.args.length), { ...callee, setting: settingOf(java, call) });
  }
  for (const { type } of java.all('new')) add(creationOf(type.name), { on: type.name, setting: 'bare' });
  for (const { name, receiver } of java.all('method-ref'))
    add(name === 'new' ? creationOf(dottedName(receiver) ?? '') : signatureOf(name, -1), { setting: 'bare' });
  return sites;
}

function isOverridable(method: Method): boolean {
  const isClosed = ['private', 'static', 'final'].some((word) => has(method, word)) || has(method.owner, 'final');
  return method.form === 'method' && !isClosed;
}

function receiverTypeOf({ receiver }: Call): string | undefined {
  return receiver && (variableOf(receiver)?.type?.name ?? dottedName(receiver));
}

export function settingOf(java: JavaFile, call: Call): CallSite['setting'] {
  if (java.locks.heldAt(call).some(({ mode }) => mode !== 'read')) return 'locked';
  if (!java.sharing.isStartUp(call)) return 'bare';
  return call.code === call.code?.owner.classInit ? 'class-initializer' : 'start-up';
}
