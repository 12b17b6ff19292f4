import { existsSync } from 'node:fs';
import path from 'node:path';

// Every bundle sits directly in dist/. Unit tests load this file from server/ instead.
const distDir = existsSync(path.join(__dirname, 'assets.ts')) ? path.join(__dirname, '..', 'dist') : __dirname;

/** The path of a file that the build puts in dist/, wherever the product is installed. */
export function assetPath(...segments: string[]): string {
  return path.join(distDir, ...segments);
}
