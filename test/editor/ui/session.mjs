/* global after, afterEach, before */
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { Profile, REPEATABLE_RUNS } from '../../../scripts/editor/profile.mjs';
import { root } from '../../../scripts/commands.mjs';
import { openWindow } from '../../../scripts/editor/window.mjs';
import { Workbench } from '../../../scripts/editor/workbench.mjs';

const screenshots = path.join(root, '.vscode-test', 'screenshots');

/** One window for the enclosing `describe`, on a copy of the example. A failed test leaves a screenshot. */
export function useEditor({ askForTrust, prepare }) {
  const mark = `-Deditor.session=${randomUUID()}`;
  const session = { jvms: () => commandLines().filter((line) => line.includes(mark)).length };

  before(async () => {
    session.profile = new Profile({
      ...REPEATABLE_RUNS,
      'interleave.jvmArgs': [mark],
      // It would stay open, and leave later tests too little room for a whole timeline.
      'testing.automaticallyOpenTestResults': 'neverOpen',
    });
    session.folder = path.join(session.profile.dir, 'café shop');
    cpSync(path.join(root, 'examples', 'basics'), session.folder, { recursive: true });
    prepare(session.folder, session.profile);
    const vsix = process.env.INTERLEAVE_TEST_VSIX;
    session.window = await openWindow({ profile: session.profile, vsix, workspace: session.folder, askForTrust });
    session.ui = new Workbench(session.window.page);
  });

  afterEach(async function () {
    if (this.currentTest.state !== 'failed') return;
    const file = path.join(screenshots, `${this.currentTest.title.replace(/\W+/g, '-')}.png`);
    mkdirSync(screenshots, { recursive: true });
    await session.window.page.screenshot({ path: file });
    console.log(`      ${this.currentTest.err?.message}\n      The window at that moment: ${file}`);
  });

  after(async () => {
    await session.window?.stop();
    session.profile.remove();
  });

  return session;
}

function commandLines() {
  const [program, ...args] =
    process.platform === 'win32'
      ? ['powershell', '-Command', '(Get-CimInstance Win32_Process).CommandLine']
      : ['ps', '-A', '-ww', '-o', 'args='];
  return execFileSync(program, args, { encoding: 'utf8', maxBuffer: Infinity }).split('\n');
}
