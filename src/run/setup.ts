import path from 'node:path';
import * as vscode from 'vscode';
import type { Setup } from '../../server/run/request';
import { javaExtensionSetup } from './javaExtension';
import { javaTestSetup, manualSetup, mergeSetups } from './settings';

/** What the Java extension, its test settings and Interleave's own say, the last of which wins. */
export async function setupFor(file: vscode.Uri, log: vscode.LogOutputChannel, signal: AbortSignal): Promise<Setup> {
  const folder = vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? path.dirname(file.fsPath);
  const settings = vscode.workspace.getConfiguration('interleave', file);
  const manual = manualSetup(settings, folder);
  if (!settings.get('useJavaExtension')) return manual;
  const project = await javaExtensionSetup(file, !manual.classpath, log, signal);
  const javaTest = javaTestSetup(vscode.workspace.getConfiguration('java.test', file), folder);
  return [project, javaTest, manual].reduce(mergeSetups);
}
