import fs from 'node:fs';
import path from 'node:path';
import { decodeSource } from '../../encoding';
import { UserError } from '../../errors';
import { unique } from '../collections';
import { isFolder, namesIn } from '../files';
import { outlineOf, type Outline } from './outline';

export interface Source extends Outline {
  path: string;
  text: string;
}

export function readSource(file: string): Source {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${(error as Error).message}`, 'Check its permissions.');
  }
  const text = decodeSource(bytes);
  const outline = outlineOf(text);
  // A compact source file declares its class by its name alone.
  const types = outline.words.has('main') ? unique([...outline.types, path.basename(file, '.java')]) : outline.types;
  return { ...outline, types, path: file, text };
}

export function isJavaFile(file: string): boolean {
  return file.endsWith('.java');
}

export function packageFolder(packageName: string): string {
  return packageName.replaceAll('.', path.sep);
}

/** The folder that the file's package starts from, or its own folder if the two do not agree. */
export function sourceRootOf({ path: file, packageName }: Source): string {
  const folder = path.dirname(file);
  const tail = path.sep + packageFolder(packageName);
  return packageName && folder.endsWith(tail) ? path.resolve(folder.slice(0, -tail.length) + path.sep) : folder;
}

/** A file's source root, and those that by custom hold the code that it tests. */
export function sourceRootsAround(source: Source): string[] {
  const root = sourceRootOf(source);
  const [name, parent] = [path.basename(root), path.dirname(root)];
  const others =
    name === 'java' && path.basename(parent) === 'test'
      ? [path.join(parent, '..', 'main', 'java')]
      : /^tests?$/.test(name)
        ? [path.join(parent, 'src'), path.join(parent, 'main')]
        : [];
  return [root, ...others.filter(isFolder)];
}

/** The class files in `folder` that were compiled from the source, nested and anonymous ones too. */
export function classFilesOf(source: Pick<Source, 'packageName' | 'types'>, folder: string): string[] {
  const home = path.join(folder, packageFolder(source.packageName));
  const isOwn = (name: string) =>
    name.endsWith('.class') && source.types.some((type) => name === `${type}.class` || name.startsWith(`${type}$`));
  return namesIn(home)
    .filter(isOwn)
    .map((name) => path.join(home, name));
}

/** False for anonymous and local classes, which no other file can name. */
export function isNamedClass(classFile: string): boolean {
  return !/\$\d/.test(path.basename(classFile));
}

/** Those of `sources` that name one of the types, or a type of another such source: all that a change could affect. */
export function dependentsOf(types: string[], sources: Source[]): Source[] {
  const users = new Map<string, Source[]>(
    [...types, ...sources.flatMap((source) => source.types)].map((type) => [type, []]),
  );
  for (const source of sources) for (const word of source.words) users.get(word)?.push(source);
  const affected = new Set(types);
  const dependents = new Set<Source>();
  for (const type of affected) {
    for (const user of users.get(type) ?? []) {
      dependents.add(user);
      user.types.forEach((own) => affected.add(own));
    }
  }
  return [...dependents];
}
