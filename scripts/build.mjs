// Builds all of dist/. It reports on stderr, since `npm pack` runs it and its stdout is read by scripts.
import { installPackages, whenStarted } from './commands.mjs';

export async function build() {
  await installPackages();
  const { buildRunner } = await import('./build-runner.mjs');
  const { bundle } = await import('./bundle.mjs');
  const { writeNotices } = await import('./notices.mjs');
  console.error('Building the Java runner, the extension and the command line');
  buildRunner();
  writeNotices(await bundle());
}

await whenStarted(import.meta.url, build);
