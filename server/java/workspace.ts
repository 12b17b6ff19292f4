import type { Method, TypeDecl } from './ast';
import { append, NONE } from './memo';
import type { FileSummary } from './summary';
import { wordOf } from './syntax/words';

/** The summaries of all files, through which one file's names resolve to another's declarations. */
export class Workspace {
  private readonly files = new Map<string, FileSummary>();
  /** Modules and source sets may each declare a type of the same name. */
  private readonly types = new Map<string, TypeDecl[]>();
  /** The files that `types` covers. A file is parsed only once a name that it may declare is looked up. */
  private readonly listed = new Set<FileSummary>();
  private readonly unlistedByName = new Map<string, FileSummary[]>();
  /** The files whose code has a name, by the name's number. */
  private readonly users: (FileSummary[] | undefined)[] = [];

  /** Adds or replaces a file. */
  set(summary: FileSummary): void {
    this.delete(summary.path);
    this.files.set(summary.path, summary);
    for (const name of summary.possibleTypeNames) append(this.unlistedByName, name, summary);
    for (const name of summary.tokens.vocabulary) {
      // With no gaps, it stays a real array.
      while (this.users.length <= name) this.users.push(undefined);
      (this.users[name] ??= []).push(summary);
    }
  }

  delete(path: string): void {
    const summary = this.files.get(path);
    if (!summary) return;
    for (const name of summary.possibleTypeNames) keepOnly(this.unlistedByName, name, (each) => each !== summary);
    for (const { qualifiedName } of this.listed.delete(summary) ? summary.types : NONE)
      keepOnly(this.types, qualifiedName, ({ unit }) => unit.path !== path);
    for (const name of summary.tokens.vocabulary) {
      const users = this.users[name];
      users?.splice(users.lastIndexOf(summary), 1);
    }
    this.files.delete(path);
  }

  summary(path: string): FileSummary | undefined {
    return this.files.get(path);
  }

  summaries(): Iterable<FileSummary> {
    return this.files.values();
  }

  /** The files other than `from` whose code, outside comments and strings, has this name. In the order of their paths. */
  filesWith(name: string, from: string, isWanted: (file: FileSummary) => boolean = () => true): FileSummary[] {
    const others = this.users[wordOf(name)]?.filter((file) => file.path !== from && isWanted(file)) ?? [];
    return others.sort((one, other) => (one.path < other.path ? -1 : 1));
  }

  /** The methods that hold a lock whose field or type has this simple name, in those other files that may matter. */
  methodsHolding(name: string, from: string, mayMatter: (file: FileSummary) => boolean): Method[] {
    // Lombok's locks, such as `$lock`, are not named in the code.
    const words = name.startsWith('$') ? ['Synchronized', 'Locked'] : [name.replace('()', '')];
    return words
      .flatMap((word) => this.filesWith(word, from, (file) => file.mayTakeLocks() && mayMatter(file)))
      .flatMap((file) => file.lockHolders().get(name) ?? NONE);
  }

  /** The type of that name in a file other than `from`. Of several, the one in the nearest folder. */
  type(qualifiedName: string, from: string): TypeDecl | undefined {
    this.listTypesNamed(qualifiedName.slice(qualifiedName.lastIndexOf('.') + 1));
    let nearest: TypeDecl | undefined;
    for (const type of this.types.get(qualifiedName) ?? NONE) {
      if (type.unit.path === from) continue;
      if (!nearest || isNearer(type.unit.path, nearest.unit.path, from)) nearest = type;
    }
    return nearest;
  }

  private listTypesNamed(name: string): void {
    const unlisted = this.unlistedByName.get(name);
    if (!unlisted) return;
    this.unlistedByName.delete(name);
    for (const summary of unlisted) {
      if (this.listed.has(summary)) continue;
      this.listed.add(summary);
      for (const type of summary.types) append(this.types, type.qualifiedName, type);
    }
  }
}

function keepOnly<Value>(groups: Map<string, Value[]>, key: string, isKept: (value: Value) => boolean): void {
  const kept = groups.get(key)?.filter(isKept) ?? NONE;
  if (kept.length > 0) groups.set(key, kept);
  else groups.delete(key);
}

/** The path settles a tie, so that the answer does not depend on which file was parsed first. */
function isNearer(one: string, other: string, from: string): boolean {
  const lead = sharedPrefix(one, from) - sharedPrefix(other, from);
  return lead > 0 || (lead === 0 && one < other);
}

function sharedPrefix(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
