// Bundles the TypeScript into dist/. `node scripts/bundle.mjs` does only this, and leaves the runner alone.
import { cpSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { root } from './commands.mjs';

const nodeEntries = {
  extension: 'src/extension.ts',
  server: 'server/lsp/main.ts',
  cli: 'server/cli/main.ts',
  'cli-all': 'server/cli/allCommands.ts',
  'cli-run': 'server/cli/runCommands.ts',
  'lint-worker': 'server/lint/worker.ts',
};
const browserEntries = { timeline: 'media/main.ts' };
const copied = ['server/lint/interleave.schema.json', 'server/run/project/gradle/describe.init.gradle', 'docs/rules'];

/** @returns {Promise<string[]>} the files that went into dist/, from the root */
export async function bundle() {
  mkdirSync(path.join(root, 'dist'), { recursive: true });
  for (const file of copied)
    cpSync(path.join(root, file), path.join(root, 'dist', path.basename(file)), { recursive: true });
  const common = { absWorkingDir: root, bundle: true, outdir: 'dist' };
  const forNode = await build({
    ...common,
    metafile: true,
    entryPoints: nodeEntries,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['vscode'],
  });
  const forBrowser = await build({ ...common, metafile: true, entryPoints: browserEntries, minify: true });
  return [...copied, ...Object.keys({ ...forNode.metafile.inputs, ...forBrowser.metafile.inputs })];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundle();
