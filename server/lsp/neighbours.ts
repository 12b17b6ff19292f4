// A cheap superset of the files whose findings an edit can change, for choosing what to lint again.

import type { TypeDecl } from '../java/ast';
import type { FileSummary } from '../java/summary';
import { wordOf } from '../java/syntax/words';
import type { Workspace } from '../java/workspace';

/** The files that some version of a file names, and those that name it or a subtype of one of its types. */
export function neighboursOf(versions: FileSummary[], workspace: Workspace): Set<string> {
  const all = [...workspace.summaries()];
  const family = new Set(versions.flatMap(({ types }) => types.map(({ name }) => name)));
  const inherits = ({ superclass, interfaces }: TypeDecl) =>
    [superclass, ...interfaces].some((parent) => parent?.name.split('.').some((name) => family.has(name)));
  for (let size = 0; size < family.size;) {
    size = family.size;
    for (const { types } of all) if (types.some(inherits)) for (const { name } of types) family.add(name);
  }
  const used = new Set(versions.flatMap(({ tokens }) => tokens.vocabulary));
  const named = all.filter(({ types }) => types.some(({ name }) => used.has(wordOf(name))));
  const naming = [...family].flatMap((name) => workspace.filesWith(name, ''));
  return new Set([...named, ...naming].map(({ path }) => path));
}
