import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { browserExecutable, codeServerLauncher } from './tools.mjs';

/** @import { Profile } from './profile.mjs' */

/** @param {Profile} profile */
const profileArgs = (profile) => ['--config', path.join(profile.dir, 'config.yaml'), ...profile.args];

/**
 * @param {Profile} profile
 * @param {string} vsix
 */
export function installInCodeServer(profile, vsix) {
  execFileSync(codeServerLauncher(), [...profileArgs(profile), '--install-extension', vsix], { stdio: 'pipe' });
}

/**
 * Serves the editor on a free loopback port.
 * @param {Profile} profile
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
export async function startCodeServer(profile, args, env = {}) {
  const child = spawn(codeServerLauncher(), [...profileArgs(profile), '--bind-addr', '127.0.0.1:0', ...args], {
    env: { ...process.env, ...env },
    // A process group of its own, so that its extension hosts end with it.
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const kill = () => {
    try {
      if (child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The whole group has ended already.
    }
  };
  // Before its profile is removed.
  process.prependOnceListener('exit', kill);

  let log = '';
  /** @type {string} */
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        log += chunk;
        const address = /listening on (http:\S+)/.exec(log)?.[1];
        if (address) resolve(address);
      });
    }
    exited.then(() => reject(new Error(`code-server did not start:\n${log}`)), reject);
  });
  return {
    url,
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}

export function launchBrowser() {
  return chromium.launch({ executablePath: browserExecutable(), args: ['--disable-gpu', '--disable-quic'] });
}

/**
 * @param {string} url
 * @param {string} workspace a folder or a `.code-workspace` file
 * @param {[string, string][]} [payload]
 */
export function workspaceUrl(url, workspace, payload) {
  const query = [[workspace.endsWith('.code-workspace') ? 'workspace' : 'folder', workspace]];
  if (payload) query.push(['payload', JSON.stringify(payload)]);
  return `${url}?${query.map(([key, value = '']) => `${key}=${encodeURIComponent(value)}`).join('&')}`;
}
