/* global describe, it */
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { until } from '../../../scripts/editor/wait.mjs';
import { useEditor } from './session.mjs';

describe('an untrusted workspace', () => {
  let evidence;
  const session = useEditor({
    askForTrust: true,
    prepare(folder, profile) {
      // Menus hide the command, but a key can still call it.
      profile.bindKey('f7', 'interleave.repeat');
      evidence = path.join(folder, '..', 'ran');
      const write = `java.nio.file.Files.writeString(java.nio.file.Path.of(${JSON.stringify(evidence)}), "")`;
      writeFileSync(
        path.join(folder, 'WitnessTest.java'),
        `class WitnessTest {\n  @org.junit.jupiter.api.Test\n  void runs() throws Exception {\n    ${write};\n  }\n}\n`,
      );
    },
  });

  it('gets warnings and snippets', async () => {
    const { ui } = session;
    await ui.open('Settings.java');
    await ui.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor();
    await ui.editor.locator('.squiggly-warning').first().waitFor();
    await ui.command('Interleave: Insert Concurrency Test Snippet...');
    await ui.page.locator('.quick-input-widget .monaco-list-row', { hasText: 'il-start-latch' }).waitFor();
    await ui.page.keyboard.press('Escape');
  });

  it('runs no test until it is trusted', async () => {
    const { ui } = session;
    await ui.open('WitnessTest.java');
    await ui.lenses('Trust this workspace').waitFor();
    assert.equal(await ui.lenses(/^Explore Interleavings/).count(), 0);
    await ui.page.keyboard.press('F7');
    await ui.notification('untrusted workspace').waitFor();
    assert.equal(existsSync(evidence), false);

    await ui.lenses('Trust this workspace').click();
    await ui.page
      .locator('.workspace-trust-editor')
      .getByRole('button', { name: /^Trust/ })
      .click();
    await ui.page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor({ state: 'detached' });
    await ui.startWith('WitnessTest.java');
    await ui.clickLens('Repeat');
    await until('the test to run', () => existsSync(evidence));
  });

  // Here, as it needs a window to close.
  it('ends the JVM that waits for the next run when the window is closed', async () => {
    await session.ui.lenses('No failure in').first().waitFor();
    await until('a JVM to wait', () => session.jvms() === 1);
    await session.window.closeWindow();
    await until('the JVM to end', () => session.jvms() === 0);
  });
});
