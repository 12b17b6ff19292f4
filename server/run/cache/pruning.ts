import fs from 'node:fs';
import path from 'node:path';
import { cacheRoot, discardEntry, removeFolder, SCRATCH_AREA } from './entries';
import { filesUnder, namesIn, statOf } from '../files';
import { isRunning } from '../processes';

const MINUTE = 60_000;
const DEFAULT_MEGABYTES = 1024;
/** Measuring the cache means a look at each file, which is not worth doing for each run. */
const PRUNE_EVERY = 10 * MINUTE;
/** Another run may still be reading an entry that it took this recently. */
const IN_USE_FOR = 10 * MINUTE;
const BLOCK_BYTES = 4096;

/** Removes what dead processes left, then what was used longest ago, until the cache is within its limit. */
export function pruneCache(now = Date.now()): void {
  const root = cacheRoot();
  const entriesOf = (area: string) => namesIn(path.join(root, area)).map((name) => path.join(root, area, name));
  for (const folder of entriesOf(SCRATCH_AREA)) {
    if (!isRunning(parseInt(path.basename(folder)))) removeFolder(folder);
  }

  const marker = path.join(root, 'pruned');
  if (Math.abs(now - (statOf(marker)?.mtimeMs ?? 0)) < PRUNE_EVERY) return;
  fs.writeFileSync(marker, '');
  const entries = namesIn(root)
    .filter((area) => area !== SCRATCH_AREA)
    .flatMap(entriesOf)
    .map((entry) => ({ entry, usedAt: statOf(entry)?.mtimeMs ?? 0, bytes: sizeOf(entry) }))
    .sort((a, b) => b.usedAt - a.usedAt);
  let room = limitInBytes();
  for (const { entry, usedAt, bytes } of entries) {
    room -= bytes;
    if (room < 0 && now - usedAt > IN_USE_FOR) discardEntry(entry);
  }
}

/** Whether an entry that runs can do without would leave most of the cache, and of the disk, to others. */
export function hasRoomFor(bytes: number): boolean {
  try {
    const { bavail, bsize } = fs.statfsSync(cacheRoot());
    return Math.min(limitInBytes(), bavail * bsize) >= 3 * bytes;
  } catch {
    return false;
  }
}

function limitInBytes(): number {
  return (Number(process.env.INTERLEAVE_CACHE_MB) || DEFAULT_MEGABYTES) * 2 ** 20;
}

function sizeOf(entry: string): number {
  return filesUnder(entry).reduce((sum, file) => sum + Math.max(statOf(file)?.size ?? 0, BLOCK_BYTES), 0);
}
