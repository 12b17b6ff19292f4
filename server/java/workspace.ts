import type { Method, TypeDecl } from './ast';
import { append } from './memo';
import type { FileSummary } from './summary';

/** The summaries of all files, through which one file's names resolve to another's declarations. */
export class Workspace {
  private readonly files = new Map<string, FileSummary>();
  /** Modules and source sets may each declare a type of the same name. */
  private readonly types = new Map<string, TypeDecl[]>();
  /** The methods that do something while they hold a lock, by the names that it goes by, and then by file. */
  private readonly holders = new Map<string, Map<string, Method[]>>();

  /** Adds or replaces a file. Returns whether the findings of other files may have changed. */
  set(summary: FileSummary): boolean {
    const previous = this.files.get(summary.path);
    this.delete(summary.path);
    this.files.set(summary.path, summary);
    for (const type of summary.types) append(this.types, type.qualifiedName, type);
    for (const [name, methods] of holdersIn(summary)) {
      this.holders.set(name, (this.holders.get(name) ?? new Map<string, Method[]>()).set(summary.path, methods));
    }
    return previous?.fingerprint !== summary.fingerprint;
  }

  /** Returns whether the file was there. */
  delete(path: string): boolean {
    for (const { qualifiedName } of this.files.get(path)?.types ?? []) {
      const others = this.types.get(qualifiedName)?.filter(({ unit }) => unit.path !== path) ?? [];
      if (others.length > 0) this.types.set(qualifiedName, others);
      else this.types.delete(qualifiedName);
    }
    const summary = this.files.get(path);
    for (const name of summary ? holdersIn(summary).keys() : []) this.holders.get(name)?.delete(path);
    return this.files.delete(path);
  }

  summary(path: string): FileSummary | undefined {
    return this.files.get(path);
  }

  /** The methods of other files that hold a lock whose field or type has this simple name. */
  methodsHolding(name: string, from: string): Method[] {
    return [...(this.holders.get(name) ?? [])].flatMap(([path, methods]) => (path === from ? [] : methods));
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

function holdersIn({ behaviour }: FileSummary): Map<string, Method[]> {
  const holders = new Map<string, Method[]>();
  for (const [method, steps] of behaviour.steps) {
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
