// The user's cache folder. An entry is built aside and renamed into place, so two runs need no lock, and it lists
// its files, so a damaged one is noticed and built again.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../../errors';

const LAYOUT = 'v1';
const MANIFEST = '.entry.json';
export const SCRATCH_AREA = 'scratch';

/** A file's size and time of change, by its path inside the entry. */
type Manifest = Record<string, string>;

/** The cache folder, which only its user can enter. */
export function cacheRoot(): string {
  const root = path.resolve(process.env.INTERLEAVE_CACHE || defaultLocation(), LAYOUT);
  try {
    fs.mkdirSync(root, { recursive: true, mode: 0o700 });
    makePrivate(root);
  } catch (error) {
    throw new UserError(
      `Cannot use the cache folder ${root}: ${(error as Error).message}`,
      'Set INTERLEAVE_CACHE to a folder of your own that has free space.',
    );
  }
  return root;
}

function defaultLocation(): string {
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library', 'Caches', 'interleave');
  if (process.platform === 'win32') {
    return path.join(process.env.LOCALAPPDATA || path.join(os.homedir(), 'AppData', 'Local'), 'interleave', 'cache');
  }
  return path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'interleave');
}

// What is in the cache gets run, so nobody else may be able to put it there.
function makePrivate(folder: string): void {
  if (!process.getuid) return;
  const { uid, mode } = fs.statSync(folder);
  if (uid !== process.getuid()) throw new Error('it belongs to another user');
  if (mode & 0o077) fs.chmodSync(folder, 0o700);
}

/** A short name that changes when any of the parts, which are plain data, does. */
export function fingerprint(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 20);
}

/** Changes when the file is written, replaced or removed. */
export function fileStamp(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = fs.statSync(file);
    return `${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'absent';
  }
}

/** A new, empty folder. Its maker removes it; one that a crash left behind is pruned. */
export function scratchFolder(): string {
  const area = path.join(cacheRoot(), SCRATCH_AREA);
  fs.mkdirSync(area, { recursive: true });
  return fs.mkdtempSync(path.join(area, `${process.pid}-`));
}

export function removeFolder(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** The folder of a whole entry, which must not be written to. Undefined if there is none. */
export function findEntry(area: string, key: string): string | undefined {
  const folder = path.join(cacheRoot(), area, key);
  if (!isWhole(folder)) return undefined;
  markUsed(folder);
  return folder;
}

/** The entry's folder. If it is missing or damaged, `build` first fills an empty one, which is then moved there. */
export async function cachedFolder(
  area: string,
  key: string,
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const found = findEntry(area, key);
  if (found) return found;
  const draft = scratchFolder();
  try {
    await build(draft);
    return publishEntry(area, key, draft);
  } finally {
    removeFolder(draft);
  }
}

/** Turns a scratch folder into an entry, unless another run got there first, and returns the entry's folder. */
export function publishEntry(area: string, key: string, draft: string): string {
  const folder = path.join(cacheRoot(), area, key);
  const files = manifestOf(draft);
  fs.writeFileSync(path.join(draft, MANIFEST), JSON.stringify({ files }));
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  if (fs.existsSync(folder) && !isWhole(folder)) discardEntry(folder);
  try {
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!isWhole(folder)) throw error;
  }
  return folder;
}

/** Takes an entry away in one step, so that no other run sees half of it. */
export function discardEntry(folder: string): void {
  const bin = scratchFolder();
  try {
    fs.renameSync(folder, path.join(bin, 'entry'));
  } catch (error) {
    if (fs.existsSync(folder)) throw error;
  } finally {
    removeFolder(bin);
  }
}

/** Pruning takes what was used longest ago. */
export function markUsed(entry: string): void {
  const now = new Date();
  try {
    fs.utimesSync(entry, now, now);
  } catch {
    // At worst it is pruned early.
  }
}

function manifestOf(folder: string): Manifest {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => name !== MANIFEST && fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, contentStamp(path.join(folder, name))]));
}

function contentStamp(file: string): string {
  const { size, mtimeMs } = fs.statSync(file);
  return `${size} ${mtimeMs}`;
}

function isWhole(folder: string): boolean {
  try {
    const { files } = JSON.parse(fs.readFileSync(path.join(folder, MANIFEST), 'utf8')) as { files: Manifest };
    return Object.entries(files).every(([name, stamp]) => contentStamp(path.join(folder, name)) === stamp);
  } catch {
    return false;
  }
}
