// Finds the sources that loose files refer to, without walking the tree around them, which may be a home folder.

import path from 'node:path';
import { unique } from '../collections';
import { isFile, namesIn } from '../files';
import { isJavaFile, packageFolder, readSource, sourceRootsAround, type Source } from './source';

export class Neighbours {
  private readonly declarations = new Map<string, Map<string, Source[]>>();
  private readonly named = new Map<string, Source[]>();

  /** The seeds, then each source that declares a type that one of them names, and so on. Each type has one source. */
  closureOf(seeds: Source[]): Source[] {
    const roots = unique(seeds.flatMap(sourceRootsAround));
    const taken = new Set(seeds.flatMap(qualifiedTypes));
    const closure = [...seeds];
    for (const source of closure) {
      for (const other of this.namedBy(source, roots)) {
        if (qualifiedTypes(other).some((type) => taken.has(type))) continue;
        qualifiedTypes(other).forEach((type) => taken.add(type));
        closure.push(other);
      }
    }
    return closure;
  }

  private namedBy(source: Source, roots: string[]): Source[] {
    const key = [source.path, ...roots].join('\0');
    const named = this.named.get(key) ?? this.search(source, roots);
    this.named.set(key, named);
    return named;
  }

  private search(source: Source, roots: string[]): Source[] {
    const packages = unique([source.packageName, ...source.qualifiers]);
    const folders = packages.flatMap((name) => roots.map((root) => path.join(root, packageFolder(name))));
    const indexes = unique([path.dirname(source.path), ...folders]).map((folder) => this.declaredIn(folder));
    return indexes
      .filter((index) => index.size > 0)
      .flatMap((index) => [...source.words].flatMap((word) => index.get(word) ?? []))
      .filter((other) => other.packageName === source.packageName || source.qualifiers.has(other.packageName));
  }

  /** By type name, with the file of that name first. */
  private declaredIn(folder: string): Map<string, Source[]> {
    let index = this.declarations.get(folder);
    if (index) return index;
    this.declarations.set(folder, (index = new Map<string, Source[]>()));
    for (const source of readableSources(folder)) {
      for (const type of source.types) {
        const others = index.get(type) ?? [];
        index.set(type, path.basename(source.path, '.java') === type ? [source, ...others] : [...others, source]);
      }
    }
    return index;
  }
}

function readableSources(folder: string): Source[] {
  const files = namesIn(folder)
    .filter(isJavaFile)
    .map((name) => path.join(folder, name));
  return files.filter(isFile).flatMap((file) => {
    try {
      return [readSource(file)];
    } catch {
      // If it is needed, the compiler says which type is missing.
      return [];
    }
  });
}

export function qualifiedTypes({ packageName, types }: Source): string[] {
  return types.map((type) => (packageName ? `${packageName}.${type}` : type));
}
