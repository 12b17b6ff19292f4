/* global before, beforeEach, describe, it */
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from '../../../scripts/commands.mjs';
import { until } from '../../../scripts/editor/wait.mjs';
import { useEditor } from './session.mjs';

const fixtures = path.join(root, 'test', 'fixtures', 'editor');

describe('the installed extension', () => {
  const session = useEditor({
    prepare(folder) {
      cpSync(path.join(fixtures, 'ui'), folder, { recursive: true });
      mkdirSync(path.join(folder, 'shop'));
      for (const name of ['Registry.java', 'EndlessTest.java']) {
        cpSync(path.join(fixtures, 'main', 'shop', name), path.join(folder, 'shop', name));
      }
    },
  });
  let ui;
  beforeEach(() => (ui = session.ui));

  const timelineText = (selector) => ui.timeline.locator(selector).first().innerText();

  async function explore(file, row) {
    await ui.startWith(file);
    await ui.clickLens('Explore Interleavings', row);
  }

  it('underlines a lazy singleton, and says why', async () => {
    await ui.startWith('Settings.java');
    await until('the hover', async () => {
      await ui.page.mouse.move(0, 0);
      await ui.editor.locator('.squiggly-warning').first().hover({ force: true });
      await ui.page.locator('.monaco-hover', { hasText: 'unsynchronized-lazy-init' }).waitFor({ timeout: 10_000 });
      return true;
    });
  });

  it('offers a snippet once, and inserts it with its imports', async () => {
    await ui.startWith('BlankTest.java');
    await ui.goTo(4, 3);
    await ui.page.keyboard.type('il-start');
    const rows = ui.page.locator('.suggest-widget .monaco-list-row', { hasText: 'il-start-latch' });
    await until('the suggestion', async () => {
      await ui.page.keyboard.press('Control+Space');
      await rows.first().waitFor({ timeout: 5000 });
      return true;
    });
    assert.equal(await rows.count(), 1);
    await rows.click();
    await ui.line('new CountDownLatch(').waitFor();
    await ui.command('File: Save');
    const saved = () => readFileSync(path.join(session.folder, 'BlankTest.java'), 'utf8');
    await until('the import', () => saved().includes('import java.util.concurrent.CountDownLatch;'));
  });

  describe('after a click on the lens of a test that loses an update', () => {
    before(async () => {
      ui = session.ui;
      await explore('CounterTest.java');
    });

    it('opens the timeline by itself, and puts the result in the lens', async () => {
      assert.match(await timelineText('.cause'), /count[^]*lost/);
      assert.match(await timelineText('.message'), /expected: <2> but was: <1>/);
      assert.match((await ui.timeline.locator('.thread-head').allInnerTexts()).join(), /alice[^]*bob/);
      assert.match(await timelineText('.step.decisive'), /count\+\+/);
      await ui
        .lenses(/Failed in run \d+/)
        .first()
        .waitFor();
    });

    it('goes to the line of a step, and follows the arrow keys', async () => {
      await ui.timeline.locator('.step.decisive').first().click();
      await ui.showing('Counter.java');
      await ui.cursorOn(7);
      const marks = async () => (await ui.marks()).join();
      const first = await until('a mark', async () => /(alice|bob): read count = 0/.test(await marks()) && marks());
      await ui.page.keyboard.press('ArrowDown');
      await until('the next marks', async () => /count = \d/.test(await marks()) && (await marks()) !== first);
    });

    it('replays the same steps', async () => {
      const steps = () => ui.timeline.locator('.step').allInnerTexts();
      await ui.timeline.locator('.step').first().waitFor();
      const before = await steps();
      await ui.timeline.getByRole('button', { name: 'Replay' }).click();
      await ui.timeline.getByText('the same schedule failed in the same way').waitFor();
      assert.deepEqual(await steps(), before);
    });

    it('copies the failure as Markdown', async () => {
      await ui.timeline.getByRole('button', { name: 'Copy as Markdown' }).click();
      await until('the clipboard', async () =>
        /countsEveryView/.test(await ui.page.evaluate('navigator.clipboard.readText()')),
      );
    });

    it('keeps the timeline over a reload of the window, and can still replay it', async () => {
      const cause = await timelineText('.cause');
      await Promise.all([ui.page.waitForEvent('load'), ui.command('Developer: Reload Window')]);
      assert.equal(await timelineText('.cause'), cause);
      await ui.editor.locator('.view-line').first().click();
      await ui.open('CounterTest.java');
      await ui.timeline.getByRole('button', { name: 'Replay' }).click();
      await ui.lenses('Failed again on replay').first().waitFor();
    });
  });

  it('draws a deadlock as its cycle', async () => {
    await explore('AccountTest.java');
    assert.match(await ui.timeline.locator('.cycle').first().textContent(), /save[^]*spend|spend[^]*save/);
    assert.match(await timelineText('.cause'), /holds[^]*waits for/);
    await ui
      .lenses(/Deadlock in run \d+/)
      .first()
      .waitFor();
  });

  it('names both sides of a data race that no assertion sees', async () => {
    await explore('DownloadTest.java');
    assert.match(await timelineText('.cause'), /Download\.(done|content)/);
    await ui
      .lenses(/data race/i)
      .first()
      .waitFor();
  });

  it('shows markup in a name as text, and runs no script but its own', async () => {
    await explore('MarkupTest.java');
    await ui.timeline.locator('.thread-head', { hasText: '<script>alert(1)</script>' }).waitFor();
    const ran = await ui.timeline.locator('body').evaluate((body) => {
      body.append(Object.assign(body.ownerDocument.createElement('script'), { text: 'globalThis.ran = true' }));
      return globalThis.ran;
    });
    assert.equal(ran, undefined);
  });

  it('repeats a test, and says what that rules out', async () => {
    await ui.startWith('AccountTest.java');
    await ui.clickLens('Repeat', 2);
    await ui.timeline.locator('.stress').first().waitFor();
    assert.match(await timelineText('body'), /50 runs[^]*%/);
    await ui.lenses('No failure in 50 runs').first().waitFor();
  });

  it('goes from a warning to its proof, and from the quick fix to a pass', async () => {
    await ui.startWith('Registry.java');
    await ui.editor.locator('.squiggly-warning').first().click({ force: true });
    await ui.codeAction(/^Prove it/);
    assert.match(await timelineText('.cause'), /instance/);
    const test = path.posix.basename(await ui.editor.getAttribute('data-uri'));
    assert.match(test, /^Registry\w*Test\.java$/);

    await ui.open('Registry.java');
    await ui.editor.locator('.squiggly-warning').first().click({ force: true });
    await ui.codeAction(/holder/i);
    await ui.editor.locator('.squiggly-warning').first().waitFor({ state: 'detached' });

    await ui.open(test);
    await ui.clickLens('Explore Interleavings', 0);
    await ui
      .lenses(/No failure in [\d,]+ runs?$/)
      .first()
      .waitFor();
  });

  it('runs a test from the Testing view, and then on each save', async () => {
    const counter = path.join(session.folder, 'Counter.java');
    const broken = readFileSync(counter, 'utf8');
    await ui.startWith('CounterTest.java');
    await ui.command('Testing: Focus on Test Explorer View');
    await ui.actOnTest('CounterTest', 'Run Test');
    assert.match(await timelineText('.cause'), /lost/);
    await ui.testInState('CounterTest', 'Failed').waitFor();

    await ui.actOnTest('CounterTest', 'Turn on Continuous Run');
    await ui.testAction('CounterTest', 'Turn off Continuous Run').waitFor({ state: 'attached' });
    writeFileSync(counter, broken.replace('void increment', 'synchronized void increment'));
    await ui.testInState('CounterTest', 'Passed').waitFor();
    writeFileSync(counter, broken);
    await ui.testInState('CounterTest', 'Failed').waitFor();
    await ui.actOnTest('CounterTest', 'Turn off Continuous Run');
  });

  describe('during a run without end', () => {
    const progress = () => ui.notification(/Exploring EndlessTest\.goesOn: [\d,]+ runs/);

    async function startRun() {
      await explore('EndlessTest.java');
      await progress().waitFor();
      await ui.lenses('Running').first().waitFor();
      assert.equal(session.jvms(), 1);
    }

    before(async () => {
      const settings = {
        'interleave.explore.runs': 1e9,
        'interleave.explore.seconds': 3600,
        'interleave.env': { PID_FILE: path.join(session.profile.dir, 'pid') },
        // Shows when the editor has read this file.
        'window.title': 'endless',
      };
      mkdirSync(path.join(session.folder, '.vscode'), { recursive: true });
      writeFileSync(path.join(session.folder, '.vscode', 'settings.json'), JSON.stringify(settings));
      await until('the settings', async () => (await session.ui.page.title()).includes('endless'));
    });

    it('counts the runs, and Cancel ends the JVM', async () => {
      await startRun();
      await progress().getByRole('button', { name: 'Cancel' }).click();
      await ui.lenses('Running').first().waitFor({ state: 'detached' });
      await ui.lenses('Explore Interleavings').nth(1).waitFor();
      assert.equal(session.jvms(), 0);
    });

    // The last, as it closes the window.
    it('ends the JVM when the window is closed', async () => {
      await startRun();
      await session.window.closeWindow();
      await until('the JVM to end', () => session.jvms() === 0);
    });
  });
});
