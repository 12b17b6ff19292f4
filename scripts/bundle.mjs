// Bundles the TypeScript into dist/. `node scripts/bundle.mjs` does only this, and leaves the runner alone.
import { copyFileSync, cpSync, existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const nodeEntries = { extension: 'src/extension.ts', server: 'server/lsp/main.ts', cli: 'server/cli/main.ts' };
const browserEntries = { timeline: 'media/main.ts' };
const parserFiles = ['web-tree-sitter/web-tree-sitter.wasm', 'tree-sitter-java/tree-sitter-java.wasm'];

/** @param {Record<string, string>} entries */
const present = (entries) =>
  Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(path.join(root, file))));

export async function bundle() {
  mkdirSync(path.join(root, 'dist'), { recursive: true });
  for (const file of parserFiles) {
    copyFileSync(path.join(root, 'node_modules', file), path.join(root, 'dist', path.basename(file)));
  }
  copyFileSync(path.join(root, 'server/lint/interleave.schema.json'), path.join(root, 'dist/interleave.schema.json'));
  cpSync(path.join(root, 'docs/rules'), path.join(root, 'dist/rules'), { recursive: true });
  const common = { absWorkingDir: root, bundle: true, outdir: 'dist' };
  await build({
    ...common,
    entryPoints: present(nodeEntries),
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['vscode'],
    // web-tree-sitter reads import.meta.url, which CommonJS lacks.
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: { js: "const importMetaUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  await build({ ...common, entryPoints: present(browserEntries), minify: true });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundle();
