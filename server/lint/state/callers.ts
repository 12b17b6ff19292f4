// What the callers of a method may do to make it safe: hold a lock, come before any thread, or be tests.
import type { Code, Method, Node } from '../../java/ast';
import { settingOf, type CallSite } from '../../java/callSites';
import type { JavaFile } from '../../java/file';
import { isSaidToBeForTests } from '../../java/remarks';
import { isMain } from '../../java/sharing';
import { has, outermostType } from '../../java/tree';
import { callsIn, MAX_CALLING_FILES, possibleCallers } from './callSearch';
import type { Doubt } from './doubt';
import { isInPublicMethod, needsSignOfHarm, switchedOff } from './harm';

/** Whether every way to the node, in this file, leads through a method that passes the test. */
export function isOnlyReachedFrom(
  java: JavaFile,
  node: Node,
  test: (method: Method) => boolean,
  seen = new Set<Method>(),
): boolean {
  const runner = java.threads.runnerOf(node);
  if (runner?.kind !== 'method') return false;
  if (seen.has(runner) || test(runner)) return true;
  if (seen.add(runner).size > 12 || !java.calls.isHelper(runner)) return false;
  const callers = java.calls.callersOf(runner).filter((call) => !java.sharing.isConstruction(call, runner));
  return callers.length > 0 && callers.every((call) => isOnlyReachedFrom(java, call, test, seen));
}

const STARTS = /^(do|on|engine)?(init|start|config|prepare|set[uU]p|activate|boot|bind)(ial|ure|[A-Z]|Internal|$)/i;

export function isInStartUp(java: JavaFile, node: Node): boolean {
  return isOnlyReachedFrom(java, node, ({ name }) => STARTS.test(name));
}

export function onlyForTests(java: JavaFile, node: Node): Doubt {
  return isOnlyReachedFrom(java, node, (method) => isSaidToBeForTests(java, method))
    ? 'only tests call this code'
    : undefined;
}

/** Only the class's own package or subclasses get here, and they may well hold a lock, or come before any thread. */
export function unseenCallers(java: JavaFile, node: Node): Doubt {
  // A field's initialiser has no callers of its own: it runs for whoever makes an object.
  const isCalledUnseen = (method: Method) =>
    method !== method.owner.instanceInit &&
    (java.calls.isInternal(method) || java.calls.allCallersKnown(method)) &&
    java.calls.callersOf(method).length === 0;
  const internal = isOnlyReachedFrom(java, node, isCalledUnseen)
    ? 'this code is internal, and its callers may see to it'
    : undefined;
  return (
    onlyForTests(java, node) ??
    switchedOff(java, node) ??
    internal ??
    singleThreadedProgram(java, node) ??
    carefulCallers(java, node)
  );
}

/** Each call in the workspace holds a lock, or is part of start-up. */
export function carefulCallers(java: JavaFile, node: Node): Doubt {
  if (isCalledOnlyWhen(java, node, 'locked')) return 'each caller in the workspace holds a lock';
  if (
    isCalledOnlyWhen(java, node, 'class-initializer') &&
    isOnlyReachedFrom(java, node, ({ name }) => name.startsWith('set'))
  )
    return 'the workspace calls it only while a class is initialised';
  if (!needsSignOfHarm(java, node) && isOnlyReachedFrom(java, node, isOpenToAll)) return undefined;
  return isCalledOnlyWhen(java, node, 'locked', 'class-initializer', 'start-up') &&
    !isOnlyReachedFrom(java, node, isSetter)
    ? 'the workspace calls it only at start-up'
    : undefined;
}

function isCalledOnlyWhen(java: JavaFile, node: Node, ...settings: CallSite['setting'][]): boolean {
  return isOnlyReachedFrom(java, node, (method) => {
    const own = java.calls.callersOf(method).map((call) => (call.kind === 'call' ? settingOf(java, call) : 'bare'));
    let isSeen = own.length > 0 && !has(method, 'public') && !has(method, 'private') && needsSignOfHarm(java, method);
    if (!own.every((setting) => settings.includes(setting))) return false;
    for (const setting of callsFromOtherFiles(java, method)) {
      if (!settings.includes(setting)) return false;
      isSeen = true;
    }
    return isSeen;
  });
}

function isOpenToAll(method: Method): boolean {
  return has(method, 'public') || !has(outermostType(method.owner), 'public');
}

function isSetter({ name, modifiers }: Method): boolean {
  return modifiers.includes('public') && /^(set|add|register)/.test(name);
}

/** A command-line tool or a window, in which no task gets to this code. */
export function singleThreadedProgram(java: JavaFile, node: Node): Doubt {
  const { code } = node;
  if (!code || !needsSignOfHarm(java, node) || java.threads.reaching(code).length > 0) return undefined;
  if (java.unit.imports.some(({ name }) => /^(javax\.swing|java\.awt\.event|javafx)\b/.test(name)))
    return 'a window does its work on the event thread';
  return isInPublicMethod(java, node) ? undefined : inProgram(java, code);
}

/** The class has a `main` of its own, and no task gets to this code. */
export function inProgram(java: JavaFile, code: Code): Doubt {
  const isProgram = outermostType(code.owner).methods.some(isMain) && java.threads.reaching(code).length === 0;
  return isProgram ? 'this is a program, whose main thread may be the only one here' : undefined;
}

/** One by one, since each further file has to be analysed. */
function* callsFromOtherFiles(java: JavaFile, method: Method): Generator<CallSite['setting']> {
  const files = possibleCallers(java, method);
  if (files.length > MAX_CALLING_FILES) return yield 'bare';
  for (const file of files) for (const { setting } of callsIn(java, file, method)) yield setting;
}
