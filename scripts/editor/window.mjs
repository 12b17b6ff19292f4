// A real editor window with the packaged extension installed, to be driven as a user would.
import { resolveCliArgsFromVSCodeExecutablePath } from '@vscode/test-electron';
import spawn from 'cross-spawn';
import { _electron } from 'playwright-core';
import { installInCodeServer, launchBrowser, startCodeServer, workspaceUrl } from './codeServer.mjs';
import { canRunCodeServer, desktopVSCode } from './tools.mjs';

/** @import { Profile } from './profile.mjs' */
/** @typedef {{ page: import('playwright-core').Page, closeWindow(): Promise<void>, stop(): Promise<void> }} Window */
/**
 * @typedef {object} WindowOptions
 * @property {Profile} profile
 * @property {string} vsix
 * @property {string} workspace
 * @property {boolean} [askForTrust]
 * @property {{ width: number, height: number }} [viewport]
 * @property {number} [scale]
 */

/**
 * @param {WindowOptions} options
 * @returns {Promise<Window>}
 */
export function openWindow(options) {
  const args = options.askForTrust ? [] : ['--disable-workspace-trust'];
  return canRunCodeServer ? openInBrowser(options, args) : openOnDesktop(options, args);
}

/**
 * @param {WindowOptions} options
 * @param {string[]} args
 */
async function openInBrowser({ profile, vsix, workspace, viewport = { width: 1500, height: 950 }, scale }, args) {
  installInCodeServer(profile, vsix);
  const [server, browser] = await Promise.all([startCodeServer(profile, ['--auth', 'none', ...args]), launchBrowser()]);
  const page = await browser.newPage({
    viewport,
    deviceScaleFactor: scale,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  await page.goto(workspaceUrl(server.url, workspace), { timeout: 180_000 });
  return {
    page,
    async closeWindow() {
      await page.goto('about:blank');
    },
    async stop() {
      await browser.close();
      await server.stop();
    },
  };
}

/**
 * @param {WindowOptions} options
 * @param {string[]} args
 */
async function openOnDesktop({ profile, vsix, workspace }, args) {
  const executablePath = await desktopVSCode();
  if (!executablePath) throw new Error('Desktop VS Code is needed on this platform.');
  const [cli = ''] = resolveCliArgsFromVSCodeExecutablePath(executablePath, { reuseMachineInstall: true });
  const install = spawn.sync(cli, [...profile.args, '--install-extension', vsix], { stdio: 'inherit' });
  if (install.status !== 0) throw new Error(`VS Code could not install ${vsix}.`);
  const app = await _electron.launch({
    executablePath,
    args: ['--skip-welcome', '--skip-release-notes', '--disable-updates', ...profile.args, ...args, workspace],
  });
  const close = () => app.close();
  return { page: await app.firstWindow(), closeWindow: close, stop: close };
}
