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
  if (form !== 'method' || has(method, 'private') || !java.workspace) return [];
  const named = java.workspace.filesWith(name, java.path);
  if (named.length <= MAX_CALLING_FILES) return named;
  const family = [owner, ...java.types.ancestors(owner)];
  return named.filter(({ tokens }) => family.some((type) => tokens.has(type.name)));
});

/** The calls in another file that may run the method or constructor. */
export function callsIn(java: JavaFile, file: FileSummary, { form, name, owner, parameters }: Method): CallSite[] {
  const signatures =
    form === 'method' ? [signatureOf(name, parameters.length), signatureOf(name, -1)] : [creationOf(owner.name)];
  return signatures
    .flatMap((signature) => file.remember(callSitesIn)?.get(signature) ?? [])
    .filter((site) => mayBeOn(java, site, file, owner));
}

function mayBeOn({ types }: JavaFile, { on, isOwn }: CallSite, file: FileSummary, owner: TypeDecl): boolean {
  if (on === undefined) return true;
  const type = types.resolveName(on, file.types[0]);
  if (isOwn) return type?.decl !== undefined && types.isSubtype(owner, type.decl);
  if (!type) return true;
  if (type.decl) return types.isSubtype(type.decl, owner) || types.isSubtype(owner, type.decl);
  return type.library !== undefined && types.isA(owner, type.library);
}
