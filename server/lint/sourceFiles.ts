// Which files are a project's own Java sources.

import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import path from 'node:path';
import { readSource } from '../encoding';
import { MAX_CHARACTERS, tooLong } from '../java/syntax/limits';
import type { ConfigFiles } from './configFiles';

const MODULE_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts'];
const BUILD_FILES = [...MODULE_FILES, 'settings.gradle', 'settings.gradle.kts', 'build.xml', '.project', '.idea'];
// These are also common names of packages, so they count as output only beside a build file.
const OUTPUT_FOLDERS = new Set(['target', 'build', 'out', 'bin']);
const FOREIGN_FOLDER = /^(\..+|node_modules|generated-(test-)?sources|bazel-.+)$/;

export function isJavaFile(file: string): boolean {
  return /\.java$/i.test(file);
}

/** Refuses a file that is too long in any encoding before it fills the memory. */
export function readJava(file: string, codePage?: string): string {
  if (statSync(file).size > 4 * MAX_CHARACTERS) throw tooLong();
  return readSource(file, codePage);
}

/** The nearest Maven or Gradle module at or above the path. */
export function moduleRootOf(start: string): string | undefined {
  if (holdsAny(start, MODULE_FILES)) return start;
  return path.dirname(start) === start ? undefined : moduleRootOf(path.dirname(start));
}

function holdsAny(folder: string, names: string[]): boolean {
  return names.some((name) => existsSync(path.join(folder, name)));
}

function isOutputFolder(folder: string): boolean {
  const name = path.basename(folder);
  return FOREIGN_FOLDER.test(name) || (OUTPUT_FOLDERS.has(name) && holdsAny(path.dirname(folder), BUILD_FILES));
}

/** Whether `javaFilesUnder(root)` passes over the file for lying in build output. */
export function isBuildOutput(file: string, root: string): boolean {
  for (let folder = path.dirname(file); folder.length > root.length; folder = path.dirname(folder)) {
    if (isOutputFolder(folder)) return true;
  }
  return false;
}

/**
 * The sources below a folder, in a stable order, without build output and excluded paths. Links are followed, and each
 * folder is read once. It yields `undefined` after each folder, so that a caller can pause in a tree without Java.
 */
export function* javaFilesUnder(
  root: string,
  configs: ConfigFiles,
  onUnreadable: (folder: string, error: Error) => void,
): Generator<string | undefined> {
  const seen = new Set<string>();
  const pending = [root];
  for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
    let entries: Dirent[];
    try {
      const real = realpathSync.native(folder);
      if (seen.has(real)) continue;
      seen.add(real);
      entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      onUnreadable(folder, error as Error);
      continue;
    }
    const config = configs.forFolder(folder);
    const below: string[] = [];
    for (const entry of entries) {
      const child = path.join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? linkTarget(child) : entry;
      if (kind?.isFile() && isJavaFile(child) && !config.excludes(child)) yield child;
      if (!kind?.isDirectory() || isOutputFolder(child) || config.excludes(child)) continue;
      // Links come last, so that a folder is reported under its own name.
      if (entry.isSymbolicLink()) pending.unshift(child);
      else below.push(child);
    }
    pending.push(...below.reverse());
    yield undefined;
  }
}

/** The sources directly in a folder; none if it cannot be read. */
export function javaFilesIn(folder: string, configs: ConfigFiles): string[] {
  const files: string[] = [];
  for (const file of javaFilesUnder(folder, configs, () => undefined)) {
    if (file === undefined) break;
    files.push(file);
  }
  return files;
}

function linkTarget(link: string): Pick<Dirent, 'isFile' | 'isDirectory'> | undefined {
  try {
    return statSync(link);
  } catch {
    return undefined;
  }
}
