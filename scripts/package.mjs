// Builds everything, and leaves the .vsix in the root.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { build } from './build.mjs';
import { root, whenStarted } from './commands.mjs';

const MOST_BYTES = 15_000_000;

/** @returns {Promise<string>} the path of the .vsix */
export async function packageExtension() {
  await build();
  const { name, version } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  const file = path.join(root, `${name}-${version}.vsix`);
  const { createVSIX } = await import('@vscode/vsce');
  await createVSIX({
    cwd: root,
    packagePath: file,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
  const { size } = statSync(file);
  if (size >= MOST_BYTES) throw new Error(`${file} is ${size} bytes, and must stay under ${MOST_BYTES / 1e6} MB.`);
  return file;
}

await whenStarted(import.meta.url, packageExtension);
