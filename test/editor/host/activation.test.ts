import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../../../scripts/editor/wait.mjs';
import { extension, shopFile } from './support';

describe('activation', () => {
  it('waits for a Java file, though the workspace is full of them', async () => {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: 'markdown' }));
    assert.equal(extension.isActive, false);

    await vscode.window.showTextDocument(shopFile('Counter'));
    await until('the language server', () => extension.isActive && extension.exports.server.pid);
  });

  it('registers just the commands that package.json offers', async () => {
    await extension.activate();
    const registered = (await vscode.commands.getCommands(true)).filter((id) => id.startsWith('interleave.'));
    const offered = extension.packageJSON.contributes.commands.map(({ command }: { command: string }) => command);
    assert.deepEqual(registered.sort(), offered.sort());
  });
});
