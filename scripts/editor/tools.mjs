// Finds, or installs once, the editors and the browser that the editor tests and `npm run editor` need.
import { execFileSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { chromium } from 'playwright-core';
import { root } from '../commands.mjs';

const toolsDir = path.join(homedir(), '.cache', 'interleave-dev');
const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];

export const canRunCodeServer = process.platform === 'linux' && process.arch === 'x64';
export const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);

/** @param {string} name */
export function findOnPath(name) {
  const names = process.platform === 'win32' ? [`${name}.exe`, `${name}.cmd`] : [name];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((dir) => names.map((file) => path.join(dir, file)))
    .find(isExecutable);
}

/** @param {string} file */
function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The executable of desktop VS Code, or undefined where code-server has to stand in for it. */
export async function desktopVSCode() {
  if (canRunCodeServer && !hasDisplay) return undefined;
  try {
    return await downloadAndUnzipVSCode({ cachePath: path.join(toolsDir, 'vscode') });
  } catch (error) {
    if (!canRunCodeServer) throw new Error('VS Code could not be downloaded. Check the network.', { cause: error });
    console.log(`VS Code could not be downloaded (${error}), so code-server is used.`);
    return undefined;
  }
}

/** The launcher of code-server: the same editor and extension host, served to a browser. */
export function codeServerLauncher() {
  const installer = path.join(root, 'scripts', 'editor', 'install-code-server.sh');
  return execFileSync('bash', [installer, toolsDir], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
}

export function browserExecutable() {
  const found = findBrowser();
  if (found) return found;
  for (const install of [installWithApt, installWithPlaywright]) {
    try {
      install();
    } catch (error) {
      console.log(`Could not install a browser that way: ${error}`);
    }
    const installed = findBrowser();
    if (installed) return installed;
  }
  throw new Error('No browser was found or could be installed. Install Chromium, or name one in INTERLEAVE_BROWSER.');
}

function findBrowser() {
  const candidates = [process.env.INTERLEAVE_BROWSER, ...BROWSERS.map(findOnPath), chromium.executablePath()];
  return candidates.find((file) => file && existsSync(file));
}

function installWithApt() {
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const [program = '', ...args] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  console.log('Installing Chromium with apt-get.');
  execFileSync(program, [...args, 'update'], { stdio: 'inherit' });
  execFileSync(program, [...args, 'install', '-y', '--no-install-recommends', 'chromium', 'fonts-dejavu-core'], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

function installWithPlaywright() {
  const cli = path.join(root, 'node_modules', 'playwright-core', 'cli.js');
  execFileSync(process.execPath, [cli, 'install', 'chromium'], { stdio: 'inherit' });
}

/** The .vsix that `npm run package` leaves in the root. */
export function packagedExtension() {
  const { name, version } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  const vsix = path.join(root, `${name}-${version}.vsix`);
  if (!existsSync(vsix)) throw new Error(`${vsix} is missing. Run "npm run package" first.`);
  return vsix;
}
