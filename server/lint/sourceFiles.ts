// Which files are a project's own Java sources.

import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import path from 'node:path';
import type { ConfigFiles } from './configFiles';

const BUILD_FILES = [
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'settings.gradle',
  'settings.gradle.kts',
  'build.xml',
  '.project',
  '.idea',
];
// These are also common names of packages, so they count as output only beside a build file.
const OUTPUT_FOLDERS = new Set(['target', 'build', 'out', 'bin']);
const FOREIGN_FOLDER = /^(\..+|node_modules|generated-(test-)?sources|bazel-.+)$/;

export function isJavaFile(file: string): boolean {
  return /\.java$/i.test(file);
}

export function hasBuildFile(folder: string): boolean {
  return BUILD_FILES.some((name) => existsSync(path.join(folder, name)));
}

function isOutputFolder(folder: string): boolean {
  const name = path.basename(folder);
  return FOREIGN_FOLDER.test(name) || (OUTPUT_FOLDERS.has(name) && hasBuildFile(path.dirname(folder)));
}

/** Whether `javaFilesUnder(root)` passes over the file for lying in build output. */
export function isBuildOutput(file: string, root: string): boolean {
  for (let folder = path.dirname(file); folder.length > root.length; folder = path.dirname(folder)) {
    if (isOutputFolder(folder)) return true;
  }
  return false;
}

export function isInside(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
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

function linkTarget(link: string): Pick<Dirent, 'isFile' | 'isDirectory'> | undefined {
  try {
    return statSync(link);
  } catch {
    return undefined;
  }
}
