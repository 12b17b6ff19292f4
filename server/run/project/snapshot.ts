import path from 'node:path';
import { fileStamp } from '../cache/entries';
import { filesUnder, statOf } from '../files';
import { REPLAY_SUFFIX } from '../replay/format';
import { REPORT_NAME } from '../outputs';

/** A stamp for each file, by its path. */
export type Snapshot = Record<string, string>;

const NOISE = new Set(['.git', '.gradle', '.idea', '.svn', '.hg', '.kotlin', 'node_modules']);

/** A file written after `settledAt` gets a stamp that matches nothing: the build may have read it before. */
export function takeSnapshot(places: string[], settledAt = Infinity): Snapshot {
  const files = places.flatMap((place) => filesUnder(place, isNoise)).filter((file) => !isOurs(file));
  const settled = (file: string) => settledAt === Infinity || (statOf(file)?.ctimeMs ?? 0) < settledAt;
  return Object.fromEntries(files.map((file) => [file, settled(file) ? fileStamp(file) : 'unsettled']));
}

/** The files that were edited, added or removed. */
export function differences(before: Snapshot, after: Snapshot): string[] {
  return Object.keys({ ...before, ...after }).filter((file) => before[file] !== after[file]);
}

function isNoise(folder: string): boolean {
  return NOISE.has(path.basename(folder)) || isBuildOutput(folder);
}

/** `target` or `build` beside a build file, as against a package of that name. */
export function isBuildOutput(folder: string): boolean {
  const markers = { target: ['pom.xml'], build: ['build.gradle', 'build.gradle.kts', 'src'] }[path.basename(folder)];
  return Array.isArray(markers) && markers.some((marker) => statOf(path.join(folder, '..', marker)));
}

function isOurs(file: string): boolean {
  return file.endsWith(REPLAY_SUFFIX) || path.basename(file) === REPORT_NAME;
}
