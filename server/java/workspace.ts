import type { Method, TypeDecl } from './ast';
import { append } from './memo';
import type { FileSummary } from './summary';
import { wordOf } from './syntax/words';

const LOCK_TAKERS = [
  ...['synchronized', 'Synchronized', 'Locked', 'Read', 'Write', 'lock', 'lockInterruptibly', 'tryLock'],
  ...['readLock', 'readLockInterruptibly', 'tryReadLock', 'writeLock', 'writeLockInterruptibly', 'tryWriteLock'],
];

/** The summaries of all files, through which one file's names resolve to another's declarations. */
export class Workspace {
  private readonly files = new Map<string, FileSummary>();
  /** Modules and source sets may each declare a type of the same name. */
  private readonly types = new Map<string, TypeDecl[]>();
  /** The methods that do something while they hold a lock, by the names that it goes by, and then by file. */
  private readonly holders = new Map<string, Map<string, Method[]>>();
  /** The files that `holders` does not cover yet. Few rules ask, and the answer needs their code analysed. */
  private readonly unsearched = new Set<FileSummary>();
  /** The files whose code has a name, by the name's number. */
  private readonly users: (FileSummary[] | undefined)[] = [];

  /** Adds or replaces a file. */
  set(summary: FileSummary): void {
    this.delete(summary.path);
    this.files.set(summary.path, summary);
    for (const type of summary.types) append(this.types, type.qualifiedName, type);
    for (const name of summary.tokens.vocabulary) {
      // With no gaps, it stays a real array.
      while (this.users.length <= name) this.users.push(undefined);
      (this.users[name] ??= []).push(summary);
    }
    this.unsearched.add(summary);
  }

  delete(path: string): void {
    const summary = this.files.get(path);
    if (!summary) return;
    for (const { qualifiedName } of summary.types) {
      const others = this.types.get(qualifiedName)?.filter(({ unit }) => unit.path !== path) ?? [];
      if (others.length > 0) this.types.set(qualifiedName, others);
      else this.types.delete(qualifiedName);
    }
    for (const name of summary.tokens.vocabulary) {
      const users = this.users[name];
      users?.splice(users.lastIndexOf(summary), 1);
    }
    if (!this.unsearched.delete(summary)) {
      for (const name of holdersIn(summary).keys()) this.holders.get(name)?.delete(path);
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
  filesWith(name: string, from: string): FileSummary[] {
    const others = this.users[wordOf(name)]?.filter(({ path }) => path !== from) ?? [];
    return others.sort((one, other) => (one.path < other.path ? -1 : 1));
  }

  /** The methods of other files that hold a lock whose field or type has this simple name. */
  methodsHolding(name: string, from: string): Method[] {
    // Lombok's locks, such as `$lock`, are not named in the code.
    const word = /^([^$(]+)(\(\))?$/.exec(name)?.[1];
    for (const summary of word === undefined ? this.unsearched : (this.users[wordOf(word)] ?? [])) {
      if (summary.path !== from && this.unsearched.has(summary)) this.search(summary);
    }
    return [...(this.holders.get(name) ?? [])]
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .flatMap(([path, methods]) => (path === from ? [] : methods));
  }

  /** Does now, in short steps, what a later question about this file would have to wait for. */
  *prepare(summary: FileSummary): Generator<void> {
    while (!summary.prepareFurther()) yield;
    if (this.unsearched.has(summary)) this.search(summary);
  }

  private search(summary: FileSummary): void {
    this.unsearched.delete(summary);
    for (const [name, methods] of holdersIn(summary)) {
      this.holders.set(name, (this.holders.get(name) ?? new Map<string, Method[]>()).set(summary.path, methods));
    }
  }

  /** The type of that name in a file other than `from`. Of several, the one in the nearest folder. */
  type(qualifiedName: string, from: string): TypeDecl | undefined {
    let nearest: TypeDecl | undefined;
    for (const type of this.types.get(qualifiedName) ?? []) {
      if (type.unit.path === from) continue;
      if (!nearest || sharedPrefix(type.unit.path, from) > sharedPrefix(nearest.unit.path, from)) nearest = type;
    }
    return nearest;
  }
}

function holdersIn(summary: FileSummary): Map<string, Method[]> {
  const holders = new Map<string, Method[]>();
  if (!LOCK_TAKERS.some((word) => summary.tokens.has(word))) return holders;
  for (const [method, steps] of summary.behaviour().steps) {
    const names = steps.flatMap(({ held }) =>
      held.flatMap(({ path, typeName }) => [path.members.at(-1) ?? path.type, typeName ?? []].flat()),
    );
    for (const name of new Set(names)) append(holders, name.slice(name.lastIndexOf('.') + 1), method);
  }
  return holders;
}

function sharedPrefix(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
