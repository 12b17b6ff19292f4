// Runs test/editor/host/ inside an extension host: desktop VS Code's where it can be had, and else code-server's.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { root } from '../commands.mjs';
import { launchBrowser, startCodeServer, workspaceUrl } from './codeServer.mjs';
import { Profile, REPEATABLE_RUNS } from './profile.mjs';
import { desktopVSCode } from './tools.mjs';

const TIME_LIMIT_MS = 30 * 60_000;
const fixtures = path.join(root, 'test', 'fixtures', 'editor');
const suiteFile = path.join(root, '.vscode-test', 'host-suite.js');

/**
 * @param {string} [grep] runs only the tests whose full title matches
 * @returns {Promise<{ passed: number, failed: number }>}
 */
export async function runHostSuite(grep = '') {
  await build({
    entryPoints: [path.join(root, 'test', 'editor', 'host', 'index.ts')],
    outfile: suiteFile,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  const profile = new Profile(REPEATABLE_RUNS);
  try {
    const workspace = createWorkspace(profile.dir);
    cpSync(path.join(fixtures, 'java-extensions'), path.join(profile.extensions, 'redhat.java-0.0.0'), {
      recursive: true,
    });
    const countsFile = path.join(profile.dir, 'counts.json');
    const env = { INTERLEAVE_TEST_COUNTS: countsFile, INTERLEAVE_TEST_GREP: grep };
    const desktop = await desktopVSCode();
    await (desktop ? runOnDesktop(desktop, profile, workspace, env) : runInCodeServer(profile, workspace, env));
    if (!existsSync(countsFile)) throw new Error('The extension host ended before its tests did.');
    return JSON.parse(readFileSync(countsFile, 'utf8'));
  } finally {
    profile.remove();
  }
}

/**
 * Two roots, one of them with a space and an accent in its name.
 * @param {string} dir
 */
function createWorkspace(dir) {
  const roots = { main: 'café shop', second: 'second' };
  for (const [fixture, name] of Object.entries(roots)) {
    cpSync(path.join(fixtures, fixture), path.join(dir, name), { recursive: true });
  }
  const file = path.join(dir, 'both.code-workspace');
  writeFileSync(file, JSON.stringify({ folders: Object.values(roots).map((name) => ({ path: name })) }));
  return file;
}

/**
 * @param {string} vscodeExecutablePath
 * @param {Profile} profile
 * @param {string} workspace
 * @param {Record<string, string>} env
 */
async function runOnDesktop(vscodeExecutablePath, profile, workspace, env) {
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: root,
    extensionTestsPath: suiteFile,
    extensionTestsEnv: env,
    launchArgs: [workspace, ...profile.args],
  });
}

/**
 * @param {Profile} profile
 * @param {string} workspace
 * @param {Record<string, string>} env
 */
async function runInCodeServer(profile, workspace, env) {
  // Without the smoke test driver, the workbench reports neither the log nor the end of the tests.
  const args = ['--auth', 'none', '--disable-workspace-trust', '--vscode-option', 'enable-smoke-test-driver'];
  const [server, browser] = await Promise.all([startCodeServer(profile, args, env), launchBrowser()]);
  try {
    const page = await browser.newPage();
    /** @param {string} file */
    const remote = (file) => `vscode-remote://${new URL(server.url).host}${encodeURI(file)}`;
    /** @type {[string, string][]} */
    const payload = [
      ['extensionDevelopmentPath', remote(root)],
      ['extensionTestsPath', remote(suiteFile)],
    ];

    await page.exposeFunction('codeAutomationLog', printSuiteOutput);
    await new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error('The extension-host tests did not end in time.')), TIME_LIMIT_MS).unref();
      page
        .exposeFunction('codeAutomationExit', resolve)
        .then(() => page.goto(workspaceUrl(server.url, workspace, payload), { timeout: 180_000 }))
        .catch(reject);
    });
  } finally {
    await browser.close();
    await server.stop();
  }
}

/**
 * Leaves out the workbench's own chatter.
 * @param {string} _level
 * @param {unknown[]} args
 */
function printSuiteOutput(_level, args) {
  if (String(args[0]).startsWith('host|')) console.log(...args);
}
