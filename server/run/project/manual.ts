// A classpath that the user gives, in place of a build.

import path from 'node:path';
import { UserError } from '../../errors';
import { unique } from '../collections';
import { ancestors, isFolder, namesIn, statOf } from '../files';
import { classFilesOf, type Source } from './source';

const SOURCE_FOLDERS = ['src/test/java', 'src/main/java', 'src', 'test'];
/** build/classes/java/test is the deepest of the usual output folders. */
const OUTPUT_DEPTH = 4;

/** Absolute paths, with `lib/*` expanded as `java` does. */
export function expandClasspath(entries: string[]): string[] {
  const expanded = entries.flatMap((entry) => {
    if (path.basename(entry) !== '*') return path.resolve(entry);
    const folder = path.resolve(path.dirname(entry));
    return namesIn(folder)
      .filter((name) => /\.jar$/i.test(name))
      .map((name) => path.join(folder, name));
  });
  if (!expanded.some((entry) => statOf(entry))) {
    throw new UserError(
      `Nothing on the classpath exists: ${entries.join(path.delimiter)}`,
      `Name jars and folders of classes, with "${path.delimiter}" between them.`,
    );
  }
  return unique(expanded);
}

/** Where the sources of these classes are likely to be. They are only shown, never compiled. */
export function likelySourceRoots(classpath: string[]): string[] {
  const around = [
    ...classpath.filter(isFolder).flatMap((folder) => ancestors(folder).slice(0, OUTPUT_DEPTH + 1)),
    process.cwd(),
  ];
  return unique(around.flatMap((folder) => [...SOURCE_FOLDERS.map((name) => path.join(folder, name)), folder])).filter(
    isFolder,
  );
}

/** How a source stands to its classes in the first of the folders that has any. */
export function freshness(source: Source, folders: string[]): 'absent' | 'stale' | 'fresh' {
  const classes = folders.map((folder) => classFilesOf(source, folder)).find((files) => files.length > 0);
  if (!classes) return 'absent';
  const builtAt = Math.max(...classes.map((file) => statOf(file)?.mtimeMs ?? 0));
  return builtAt >= (statOf(source.path)?.mtimeMs ?? 0) ? 'fresh' : 'stale';
}
