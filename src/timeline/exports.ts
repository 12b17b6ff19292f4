// Commands that turn the panel's result into a file to keep: a replay to commit, or a report to attach.

import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import { renderReport } from '../../server/run/htmlReport';
import { RESULT_VERSION } from '../../server/run/result';
import type { Commands } from '../commands';
import { shortName } from '../tests/target';
import type { TimelinePanel } from './panel';

export function exportCommands(panel: TimelinePanel): Commands {
  async function saveReport(): Promise<void> {
    const { tests } = panel;
    if (tests.length === 0) throw new UserError('There is no result to save yet.', 'Explore or repeat a test first.');
    await saveAs('interleave-report.html', Buffer.from(renderReport({ version: RESULT_VERSION, tests })));
  }

  async function saveReplay(): Promise<void> {
    const choices = panel.tests.flatMap(({ id, failure }) =>
      failure?.replay ? [{ label: shortName(id), file: failure.replay }] : [],
    );
    if (choices.length === 0) {
      throw new UserError('The timeline shows no failing interleaving.', 'Explore a test until it fails.');
    }
    const choice = choices.length === 1 ? choices[0] : await vscode.window.showQuickPick(choices);
    if (!choice) return;
    const content = await readFile(choice.file).catch(() => {
      throw new UserError('The replay file is no longer in the cache.', 'Explore the test again.');
    });
    await saveAs(path.basename(choice.file), content);
  }

  return { 'interleave.saveReport': saveReport, 'interleave.saveReplay': saveReplay };
}

async function saveAs(name: string, content: Uint8Array): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
  const file = await vscode.window.showSaveDialog({ defaultUri: vscode.Uri.joinPath(folder, name) });
  if (!file) return;
  await vscode.workspace.fs.writeFile(file, content).then(undefined, (error: Error) => {
    throw new UserError(`${file.fsPath} could not be written: ${error.message}.`, 'Choose another place.');
  });
}
