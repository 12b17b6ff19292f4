// What must hold in the editor before the user's code runs.

import path from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import { ActionableError } from '../notify';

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
