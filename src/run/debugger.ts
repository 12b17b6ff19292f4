import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import { ActionableError } from '../notify';

const DEBUGGER_EXTENSION = 'vscjava.vscode-java-debug';

interface Manifest {
  contributes?: { debuggers?: { type?: string }[] };
}

export function hasJavaDebugger(): boolean {
  return vscode.extensions.all.some(({ packageJSON }) =>
    (packageJSON as Manifest).contributes?.debuggers?.some(({ type }) => type === 'java'),
  );
}

export function requireJavaDebugger(): void {
  if (hasJavaDebugger()) return;
  throw new ActionableError(
    'Debugging a replay needs a Java debugger, and none is installed.',
    'Install "Debugger for Java". Replay works without it.',
    { 'Show Extension': () => vscode.commands.executeCommand('workbench.extensions.search', DEBUGGER_EXTENSION) },
  );
}

/** Attaches the Java debugger to a JVM that waits on `port`. When it detaches, the replay runs on to its end. */
export async function attachDebugger(port: number, file: vscode.Uri, testRun: vscode.TestRun): Promise<void> {
  const configuration = {
    type: 'java',
    request: 'attach',
    name: 'Interleave Replay',
    hostName: '127.0.0.1',
    port,
    stepFilters: { skipClasses: ['$JDK', 'dev.interleave.*'], skipSynthetics: true },
  };
  if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), configuration, { testRun })) return;
  throw new UserError(
    'The Java debugger did not attach to the replay.',
    'Wait until the Java extension has imported the project in Standard mode, and try again.',
  );
}
