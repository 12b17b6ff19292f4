// `npm run editor`: opens the example with the extension, in the user's VS Code, a downloaded one, or a browser.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import path from 'node:path';
import { installPackages, root } from './commands.mjs';

await installPackages();
// These need the packages.
const { default: spawn } = await import('cross-spawn');
const { packageExtension } = await import('./package.mjs');
const { installInCodeServer, startCodeServer, workspaceUrl } = await import('./editor/codeServer.mjs');
const { Profile } = await import('./editor/profile.mjs');
const { desktopVSCode, findOnPath, hasDisplay } = await import('./editor/tools.mjs');

const example = path.join(root, 'examples', 'basics');
const HINT = 'Open CounterTest.java, and click "Explore Interleavings" above its test.';

/**
 * As an extension under development, so that nothing is installed among the user's own.
 * @param {string} executable
 */
async function openOnDesktop(executable) {
  console.log(HINT);
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, example, path.join(example, 'CounterTest.java')];
  const [status] = await once(spawn(executable, args, { stdio: 'inherit' }), 'exit');
  process.exitCode = status;
}

/** @param {string} vsix */
async function serveToBrowser(vsix) {
  const profile = new Profile();
  // npm passes Ctrl-C on, so it comes twice, and the second must not cut the clean-up short.
  const stopped = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  try {
    installInCodeServer(profile, vsix);
    // The editor has a terminal, so other users of this machine must not get in.
    const password = randomBytes(9).toString('base64url');
    const args = ['--auth', 'password', '--disable-workspace-trust', example];
    const server = await startCodeServer(profile, args, { PASSWORD: password });
    console.log(
      `\nVS Code is at ${workspaceUrl(server.url, example)}\nIts password is ${password}\n${HINT}\nCtrl-C stops it.`,
    );
    await stopped;
    await server.stop();
  } finally {
    profile.remove();
  }
}

const vsix = await packageExtension();
const desktop = (hasDisplay && findOnPath('code')) || (await desktopVSCode());
await (desktop ? openOnDesktop(desktop) : serveToBrowser(vsix));
