import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../../../scripts/editor/wait.mjs';
import type { TestResult } from '../../../server/run/result';
import type { TestAccess } from '../../../src/extension';

export const extension = vscode.extensions.getExtension<TestAccess>('interleave.interleave')!;
export const never = new vscode.CancellationTokenSource().token;

export function shopFile(name: string, folder = 0): vscode.Uri {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders![folder]!.uri, 'shop', `${name}.java`);
}

export function target(id: string, folder = 0) {
  return { path: shopFile(id.split(/[#$]/)[0]!, folder).fsPath, id: `shop.${id}` };
}

export async function open(name: string): Promise<vscode.TextEditor> {
  const editor = await vscode.window.showTextDocument(shopFile(name), { viewColumn: vscode.ViewColumn.One });
  await extension.activate();
  return editor;
}

export async function command(name: string, ...args: unknown[]): Promise<TestResult[]> {
  await extension.activate();
  return vscode.commands.executeCommand(`interleave.${name}`, ...args);
}

/** Edits an open document, and leaves it unsaved. */
export async function replaceIn(uri: vscode.Uri, from: string, to: string): Promise<vscode.TextDocument> {
  const document = await vscode.workspace.openTextDocument(uri);
  const offset = document.getText().indexOf(from);
  assert.ok(offset >= 0, `${from} is not in ${uri.path}`);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(document.positionAt(offset), document.positionAt(offset + from.length)), to);
  assert.ok(await vscode.workspace.applyEdit(edit));
  return document;
}

const cleanUps: (() => unknown)[] = [];

export function afterThisTest(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

export async function editForThisTest(uri: vscode.Uri, from: string, to: string): Promise<vscode.TextDocument> {
  const document = await replaceIn(uri, from, to);
  afterThisTest(async () => (await replaceIn(uri, to, from)).save());
  return document;
}

export async function writeForThisTest(uri: vscode.Uri, text: string): Promise<void> {
  await vscode.workspace.fs.writeFile(uri, Buffer.from(text));
  afterThisTest(() => vscode.workspace.fs.delete(uri).then(undefined, () => undefined));
}

export async function configure(settings: Record<string, unknown>): Promise<void> {
  const update = (key: string, value: unknown) =>
    vscode.workspace.getConfiguration('interleave').update(key, value, vscode.ConfigurationTarget.Workspace);
  for (const [key, value] of Object.entries(settings)) {
    await update(key, value);
    afterThisTest(() => update(key, undefined));
  }
}

function replaceForThisTest<T extends object, K extends keyof T>(owner: T, key: K, value: unknown): void {
  const original = owner[key];
  owner[key] = value as T[K];
  afterThisTest(() => (owner[key] = original));
}

/** The error notifications from now on. The tests share the extension's `vscode` object. */
export function watchErrors(): { text: string; buttons: string[] }[] {
  const shown: { text: string; buttons: string[] }[] = [];
  replaceForThisTest(vscode.window, 'showErrorMessage', async (text: string, ...buttons: string[]) => {
    shown.push({ text, buttons });
  });
  return shown;
}

export interface SeenRun {
  /** The last state and the rest by test id, which starts with the folder's name if it is not the first. */
  states: Record<string, string>;
  messages: Record<string, vscode.TestMessage[]>;
  output: Record<string, string>;
  ended: boolean;
}

/** What the extension tells VS Code's test runs from now on. The calls still go through. */
export function watchRuns(): SeenRun[] {
  const { controller } = extension.exports;
  const create = controller.createTestRun;
  const runs: SeenRun[] = [];
  replaceForThisTest(controller, 'createTestRun', (...args: Parameters<typeof create>) => {
    const seen: SeenRun = { states: {}, messages: {}, output: {}, ended: false };
    runs.push(seen);
    const run = create(...args);
    const real = { ...run };
    for (const state of ['enqueued', 'started', 'passed', 'skipped', 'failed', 'errored'] as const) {
      run[state] = (item: vscode.TestItem, ...rest: unknown[]) => {
        seen.states[nameOf(item)] = state;
        if (Array.isArray(rest[0])) seen.messages[nameOf(item)] = rest[0];
        Reflect.apply(real[state], run, [item, ...rest]);
      };
    }
    run.appendOutput = (text, location, item) => {
      if (item) seen.output[nameOf(item)] = text;
      real.appendOutput(text, location, item);
    };
    run.end = () => {
      seen.ended = true;
      real.end();
    };
    return run;
  });
  return runs;
}

function nameOf(item: vscode.TestItem): string {
  const folder = item.uri && vscode.workspace.getWorkspaceFolder(item.uri);
  return `${folder?.index ? `${folder.name}/` : ''}${item.id.slice(item.id.indexOf('#') + '#shop.'.length)}`;
}

export function allItems(items = extension.exports.controller.items): vscode.TestItem[] {
  return [...items].flatMap(([, item]) => [item, ...allItems(item.children)]);
}

export function findItem(name: string): vscode.TestItem | undefined {
  return allItems().find((item) => item.uri && nameOf(item) === name);
}

export async function item(name: string): Promise<vscode.TestItem> {
  await extension.activate();
  if (!findItem(name)) await extension.exports.controller.resolveHandler!(undefined);
  return until(`the test item ${name}`, () => findItem(name));
}

/** The titles of the lenses, by the line below them, counted from 1. */
export async function lenses(uri: vscode.Uri): Promise<Record<number, string[]>> {
  await vscode.workspace.openTextDocument(uri);
  const byLine: Record<number, string[]> = {};
  for (const lens of await vscode.commands.executeCommand<vscode.CodeLens[]>('vscode.executeCodeLensProvider', uri)) {
    (byLine[lens.range.start.line + 1] ??= []).push(lens.command!.title.replace('\u00a0', ' '));
  }
  return byLine;
}

export function timelineTab(): vscode.Tab | undefined {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .find(({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith('interleave.timeline'));
}

export async function closeTimeline(): Promise<void> {
  const tab = timelineTab();
  if (tab) await vscode.window.tabGroups.close(tab);
}

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
