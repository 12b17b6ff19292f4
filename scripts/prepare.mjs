// npm runs this before it packs the project, and when it installs it from git or from a folder.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import path from 'node:path';
import { build } from './build.mjs';
import { root, whenStarted } from './commands.mjs';

/**
 * In a global install from git, npm puts a link to its temporary clone where the package is to go, unpacks the package
 * through that link, and then deletes the clone. So the empty folder that the link replaced is put back.
 */
function undoLinkToClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!prefix || !name || !path.basename(root).startsWith('git-clone')) return;
  const installed = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || !existsSync(installed) || realpathSync(installed) !== realpathSync(root)) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

await whenStarted(import.meta.url, async () => {
  await build();
  undoLinkToClone();
});
