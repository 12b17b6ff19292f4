// What must hold in the editor before the user's code runs, and the set-up that it runs with.

import path from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import type { Setup } from '../../server/run/request';
import { ActionableError } from '../notify';
import { javaExtensionSetup } from './javaExtension';
import { javaTestSetup, manualSetup, mergeSetups } from './settings';

export const MANAGE_TRUST = 'workbench.trust.manage';

export function requireTrust(): void {
  if (vscode.workspace.isTrusted) return;
  throw new ActionableError(
    'Interleave runs no test and no build in an untrusted workspace.',
    'Trust the workspace to run its code.',
    { 'Manage Workspace Trust': () => vscode.commands.executeCommand(MANAGE_TRUST) },
  );
}

/** All of them, as a test also depends on build files and resources. */
export async function saveDirtyFiles(): Promise<void> {
  for (const document of vscode.workspace.textDocuments) {
    if (document.isDirty && document.uri.scheme === 'file') await document.save();
    if (document.isDirty && document.uri.scheme === 'file' && document.languageId === 'java') {
      throw new UserError(
        `${path.basename(document.fileName)} could not be saved, so the test would run its old code.`,
        'Save or revert it, and run again.',
      );
    }
  }
}

export async function setupFor(file: vscode.Uri, log: vscode.LogOutputChannel, signal: AbortSignal): Promise<Setup> {
  const folder = vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? path.dirname(file.fsPath);
  const settings = vscode.workspace.getConfiguration('interleave', file);
  const manual = manualSetup(settings, folder);
  if (!settings.get('useJavaExtension')) return manual;
  const project = await javaExtensionSetup(file, !manual.classpath, log, signal);
  const javaTest = javaTestSetup(vscode.workspace.getConfiguration('java.test', file), folder);
  return [project, javaTest, manual].reduce(mergeSetups);
}
