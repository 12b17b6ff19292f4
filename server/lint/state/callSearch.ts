// Finds the calls of a method in other files. They are matched by name, arity and the receiver's type as written.
import type { Method, TypeDecl } from '../../java/ast';
import { callSitesIn, creationOf, signatureOf, type CallSite } from '../../java/callSites';
import type { JavaFile } from '../../java/file';
import type { FileSummary } from '../../java/summary';
import { has } from '../../java/tree';
import { perFileAndKey } from '../support/perFile';

/** A method that more files than this may call is taken to be called in every way. */
export const MAX_CALLING_FILES = 8;

/** The files, other than its own, that may call the method. */
export const possibleCallers = perFileAndKey((java, method: Method): FileSummary[] => {
  const { owner, form, name } = method;
  if (has(method, 'private') || !java.workspace) return [];
  const named = java.workspace.filesWith(form === 'method' ? name : owner.name, owner.unit.path);
  if (named.length <= MAX_CALLING_FILES) return named;
  const family = [owner, ...java.types.ancestors(owner)];
  return named.filter(({ tokens }) => family.some((type) => tokens.has(type.name)));
});

export function signaturesOf(
  { form, name, owner, parameters, isVarargs }: Method,
  sites: Map<string, CallSite[]>,
): string[] {
  if (form !== 'method') return [creationOf(owner.name)];
  if (isVarargs) return [...sites.keys()].filter((signature) => signature.startsWith(`${name}/`));
  return [signatureOf(name, parameters.length), signatureOf(name, -1)];
}

/** The calls in another file that may run the method. */
export function callsIn(java: JavaFile, file: FileSummary, method: Method): CallSite[] {
  const sites = file.remember(callSitesIn) ?? new Map<string, CallSite[]>();
  return signaturesOf(method, sites)
    .flatMap((signature) => sites.get(signature) ?? [])
    .filter((site) => mayBeOn(java, site, file, method.owner));
}

function mayBeOn({ types }: JavaFile, { on, own }: CallSite, file: FileSummary, owner: TypeDecl): boolean {
  if (own === 'closed') return false;
  if (on === undefined) return true;
  const type = types.resolveName(on, file.types[0]);
  if (own) return type?.decl !== undefined && types.isSubtype(owner, type.decl);
  if (!type) return true;
  if (type.decl) return types.isSubtype(type.decl, owner) || types.isSubtype(owner, type.decl);
  return type.library !== undefined && types.isA(owner, type.library);
}
