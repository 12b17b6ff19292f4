// Small values in the cache that are replaced as a whole. One that is damaged reads as missing.

import fs from 'node:fs';
import path from 'node:path';
import { cacheRoot, fingerprint, markUsed } from './entries';
import { writeAtomically } from '../files';

export function readRecord<T>(area: string, key: string): T | undefined {
  const file = fileOf(area, key);
  try {
    const { check, value } = JSON.parse(fs.readFileSync(file, 'utf8')) as { check: string; value: T };
    markUsed(file);
    return check === fingerprint(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord<T>(area: string, key: string, value: T): void {
  writeAtomically(fileOf(area, key), JSON.stringify({ check: fingerprint(value), value }));
}

function fileOf(area: string, key: string): string {
  return path.join(cacheRoot(), area, `${key}.json`);
}
