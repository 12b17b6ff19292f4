import fs from 'node:fs';
import path from 'node:path';

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() ?? false;
}

export function isFolder(file: string): boolean {
  return statOf(file)?.isDirectory() ?? false;
}

/** Undefined for whatever cannot be reached, for any reason. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The names in a folder, sorted. None if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The folder itself, then each one above it. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** True for the folder itself too. */
export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** One spelling for each file, whatever links and letter case it was named with. */
export function canonical(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return path.resolve(file);
  }
}

/** Every file at or under `start`, but for those in the folders that `skip` names. Links are followed once. */
export function filesUnder(start: string, skip: (folder: string) => boolean = () => false): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  const visit = (entry: string): void => {
    const stat = statOf(entry);
    if (stat?.isFile()) files.push(entry);
    if (!stat?.isDirectory() || (entry !== start && skip(entry))) return;
    const real = canonical(entry);
    if (seen.has(real)) return;
    seen.add(real);
    for (const name of namesIn(entry)) visit(path.join(entry, name));
  };
  visit(start);
  return files;
}

/** A reader sees the old text or the new, and a full disk leaves the old. */
export function writeAtomically(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** The path of a program on the PATH. The working folder is never searched, as Windows would. */
export function findOnPath(program: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd', '.bat'] : [''];
  const folders = (env.PATH ?? '').split(path.delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  return folders
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => endings.map((ending) => path.join(folder, program + ending)))
    .find(isFile);
}

/**
 * The folder and those above it that may hold its build. One that anyone can write to, such as /tmp, does not count,
 * since a build file there would run a stranger's code.
 */
export function projectFolders(folder: string): string[] {
  const isShared = (candidate: string) =>
    process.platform !== 'win32' && ((statOf(candidate)?.mode ?? 0) & 0o1002) === 0o1002;
  return ancestors(folder).filter((candidate) => candidate === folder || !isShared(candidate));
}
