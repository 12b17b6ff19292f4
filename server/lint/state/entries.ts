// Follows the calls that lead to a race back through the workspace, to see whether two threads can come that way.
import type { Method, Node, TypeDecl } from '../../java/ast';
import { callerAt, callSitesIn, methodOf, type CallSite } from '../../java/callSites';
import type { JavaFile } from '../../java/file';
import { isMain } from '../../java/sharing';
import { annotation, contains, has, outermostType } from '../../java/tree';
import type { Problem, Rule } from '../rule';
import { callsIn, MAX_CALLING_FILES, possibleCallers, signaturesOf } from './callSearch';
import { withDoubt, type Doubt } from './doubt';
import { inLargerCode } from './harm';

/** Each file has to be analysed once, which the user waits for. */
const MAX_FILES = 24;

/** A call, with the types of the file that makes it. */
interface Found {
  site: CallSite;
  types: readonly TypeDecl[];
}

/** Done last, and only for the warnings about a field, since it analyses other files. */
export function withEntriesWeighed(java: JavaFile, rule: Rule, problem: Problem): Problem {
  const { variable, at, severity = rule.severity } = problem;
  // Where a file takes locks or starts tasks, other threads can meet the one that we follow.
  const expectsThreads = () => java.threads.tasks.length > 0 || java.locks.acquisitions.length > 0;
  if (severity !== 'warning' || variable?.role !== 'field' || expectsThreads()) return problem;
  const node = java.accesses.of(variable).find((use) => contains(use.node, at))?.node;
  return node
    ? withDoubt(
        problem,
        inLargerCode(java, node, () => soleThread(java, node)),
      )
    : problem;
}

function soleThread(java: JavaFile, node: Node): Doubt {
  const leading = methodsLeadingTo(java, node) ?? [];
  const initializers = leading.filter((method) => method === method.owner.classInit);
  // Two classes can be initialised at once.
  if (initializers.length > 1) return undefined;
  if (leading.some(isMain)) return 'the workspace gets here only from `main`, on its thread';
  const [initializer] = initializers;
  return initializer && !leading.some(isOffered)
    ? `the workspace gets here only while ${initializer.owner.name} is initialised`
    : undefined;
}

/** Absent as soon as one chain of calls may start on any thread, or when there are too many to follow. */
function methodsLeadingTo(java: JavaFile, node: Node): Method[] | undefined {
  const caller = callerAt(java, node);
  const start = caller && methodOf(caller, java.all('type'));
  if (!start) return undefined;
  const files = new Set<string>();
  const methods = new Set([start]);
  for (const method of methods) {
    if (method === method.owner.classInit || isMain(method)) continue;
    const callers = possibleCallers(java, method);
    for (const { path } of callers) files.add(path);
    if (callers.length > MAX_CALLING_FILES || files.size > MAX_FILES || isCalledFromOutside(java, method))
      return undefined;
    const found = callsOf(java, method);
    if (found.length === 0 && isOffered(method)) return undefined;
    for (const { site, types } of found) {
      const from = site.from && methodOf(site.from, types);
      if (!from) return undefined;
      methods.add(from);
    }
  }
  return [...methods];
}

function callsOf(java: JavaFile, method: Method): Found[] {
  const elsewhere = possibleCallers(java, method).flatMap((file) => {
    const types = file.path === java.path ? java.all('type') : file.types;
    return callsIn(java, file, method).map((site) => ({ site, types }));
  });
  const summary = java.declares(method) ? undefined : java.summaryOf(method.owner);
  const sites = (summary ? summary.remember(callSitesIn) : java.remember(callSitesIn)) ?? new Map<string, CallSite[]>();
  const own = signaturesOf(method, sites)
    .flatMap((signature) => sites.get(signature) ?? [])
    .filter(({ on, own }) =>
      own === 'closed' ? on === method.owner.name : own !== undefined || !has(method, 'static'),
    );
  return [...own.map((site) => ({ site, types: summary?.types ?? java.all('type') })), ...elsewhere];
}

/** A library, a framework or a subclass's constructor makes such calls where we do not see them. */
function isCalledFromOutside(java: JavaFile, method: Method): boolean {
  const { owner, form, name } = method;
  if (form !== 'method')
    return (
      owner.form === 'enum' ||
      has(owner, 'abstract') ||
      possibleCallers(java, method).some(({ types }) => types.some((type) => type.superclass?.name === owner.name))
    );
  const isSetting = isOffered(method) && /^(set|add|register)/.test(name);
  const overridesLibrary = annotation(method, 'Override') && !java.calls.overridden(method);
  const isTask = /^(run|call)$/.test(name) && method.parameters.length === 0;
  return isSetting || isTask || !!overridesLibrary || java.calls.mayBeCalledByFramework(method);
}

/** Whether code outside the workspace can call it, directly or through a supertype. */
function isOffered(method: Method): boolean {
  const { owner } = method;
  const isInherited = !has(method, 'static') && (owner.superclass !== undefined || owner.interfaces.length > 0);
  const isVisible = has(method, 'public') || has(method, 'protected') || method === owner.instanceInit;
  return isVisible && (has(outermostType(owner), 'public') || isInherited);
}
