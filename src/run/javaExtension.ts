// The classpath and JDK of Red Hat's Java extension. Whenever it cannot vouch for them, Interleave builds by itself.

import * as vscode from 'vscode';
import { findJdk } from '../../server/run/jdk';
import type { Setup } from '../../server/run/request';
import { buildFileThatSetsUpTests } from './buildFiles';

interface JavaApi {
  serverMode: 'Standard' | 'Hybrid' | 'LightWeight';
  serverReady(): Promise<boolean>;
  getClasspaths(
    uri: string,
    options: { scope: 'test' },
  ): Promise<{ projectRoot: string; classpaths: string[]; modulepaths: string[] }>;
  getProjectSettings(uri: string, keys: string[]): Promise<Record<string, unknown>>;
}

const VM_LOCATION = 'org.eclipse.jdt.ls.core.vm.location';
const BUILD_SUCCEEDED = 1;
/** `serverReady` stays pending for as long as projects are imported, which can be minutes. */
const READY_WAIT_MS = 300;

/** The JDK of the project of `file` and, if `withClasses`, its freshly compiled classes: as much as can be had. */
export async function javaExtensionSetup(
  file: vscode.Uri,
  withClasses: boolean,
  log: vscode.LogOutputChannel,
  signal: AbortSignal,
): Promise<Setup> {
  const extension = vscode.extensions.getExtension<JavaApi | undefined>('redhat.java');
  const api = extension?.isActive ? extension.exports : undefined;
  const setup: Setup = {};
  if (!api) return setup;
  try {
    await requireReady(api);
    Object.assign(setup, await unlessAborted(jdkOf(api, file), signal));
    if (withClasses) Object.assign(setup, await unlessAborted(compileProject(api, file), signal));
  } catch (error) {
    log.info(`Not using the Java extension's classpath: ${error instanceof Error ? error.message : String(error)}`);
  }
  return setup;
}

async function requireReady(api: JavaApi): Promise<void> {
  if (api.serverMode !== 'Standard') throw new Error(`it is in ${api.serverMode} mode.`);
  await unlessAborted(api.serverReady(), AbortSignal.timeout(READY_WAIT_MS)).catch(() => {
    throw new Error('it is still importing projects.');
  });
}

/** A project for Java 8 or 11 often has that JDK, on which the runner cannot start. Its classes run on a later one. */
async function jdkOf(api: JavaApi, file: vscode.Uri): Promise<Setup> {
  const javaHome = (await api.getProjectSettings(file.toString(), [VM_LOCATION]))[VM_LOCATION];
  try {
    return typeof javaHome === 'string' ? { javaHome: findJdk({ chosen: javaHome }).home } : {};
  } catch {
    return {};
  }
}

async function compileProject(api: JavaApi, file: vscode.Uri): Promise<Setup> {
  const { projectRoot, classpaths, modulepaths } = await api.getClasspaths(file.toString(), { scope: 'test' });
  const workingDir = vscode.Uri.parse(projectRoot).fsPath;
  const buildFile = buildFileThatSetsUpTests(workingDir);
  if (buildFile) throw new Error(`${buildFile} has settings for tests, which only the build tool can tell.`);
  // The whole workspace, as the test may use sibling modules. `false` asks for an incremental build.
  const status = await vscode.commands.executeCommand('java.workspace.compile', false);
  if (status !== BUILD_SUCCEEDED) throw new Error('its build did not succeed.');
  // On the class path, a module needs no `opens` for its tests.
  return { classpath: [...classpaths, ...modulepaths], built: true, workingDir };
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
    work.then(resolve, reject);
  });
}
