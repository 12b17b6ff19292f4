// The tests build a real Gradle project, so they need a Gradle.
import { chmodSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { check, root } from './commands.mjs';

const VERSION = '9.1.0';
const TOOLS = path.join(root, 'build', 'tools');

/** Puts a Gradle on this process's PATH: the machine's own, the system's package, or else a download. */
export async function provideGradle() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  if (folders.some((folder) => existsSync(path.join(folder, 'gradle')))) return;
  if (process.getuid?.() === 0 && existsSync('/usr/bin/apt-get')) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    await check('apt-get', ['update', '-qq'], { env });
    await check('apt-get', ['install', '-qq', '--yes', '--no-install-recommends', 'gradle'], { env });
    return;
  }
  const home = path.join(TOOLS, `gradle-${VERSION}`);
  if (!existsSync(home)) await download(`https://services.gradle.org/distributions/gradle-${VERSION}-bin.zip`, home);
  process.env.PATH = [path.join(home, 'bin'), ...folders].join(path.delimiter);
}

/**
 * @param {string} url of a zip file that holds one folder
 * @param {string} home what that folder becomes
 */
async function download(url, home) {
  const { unzipSync } = await import('fflate');
  console.error(`Downloading ${url}`);
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Error(`Cannot download ${url}. Install Gradle, and put it on the PATH.`);
  const draft = `${home}.part`;
  rmSync(draft, { recursive: true, force: true });
  for (const [name, bytes] of Object.entries(unzipSync(new Uint8Array(await response.arrayBuffer())))) {
    const parts = name.split('/').slice(1);
    if (name.endsWith('/') || parts.includes('..')) continue;
    mkdirSync(path.join(draft, ...parts.slice(0, -1)), { recursive: true });
    writeFileSync(path.join(draft, ...parts), bytes);
  }
  chmodSync(path.join(draft, 'bin', 'gradle'), 0o755);
  renameSync(draft, home);
}
