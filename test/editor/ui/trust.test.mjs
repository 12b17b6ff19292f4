/* global describe, it */
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { useEditor } from './session.mjs';

describe('an untrusted workspace', () => {
  let evidence;
  const session = useEditor({
    askForTrust: true,
    settings: { 'interleave.explore.runs': 1 },
    prepare(folder) {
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
    assert.equal(await ui.lenses('Explore Interleavings').count(), 0);
    await ui.editor.locator('.testing-run-glyph').first().click();
    await ui.notification('untrusted workspace').or(ui.page.locator('.monaco-dialog-box')).waitFor();
    assert.equal(existsSync(evidence), false);
  });
});
