// The Test Explorer's ways to run: Explore, Repeat, Thread Sweep and Debug, and continuous runs.

import * as vscode from 'vscode';
import { describeError } from '../notify';
import type { Origin, Runner } from '../run/runner';
import type { Action } from '../run/settings';
import type { Discovery } from './discovery';
import type { Target } from './target';
import { childrenOf, withDescendants, type TestTree } from './tree';

const SETTLE_MS = 500;
const SOURCES = '**/{*.java,pom.xml,*.gradle,*.gradle.kts}';
/** A build writes generated sources here, and a run must not set off the next one. */
const BUILD_OUTPUT = /(?<!\/src\/.*)\/(target|build)\//;

export function createProfiles(tree: TestTree, discovery: Discovery, runner: Runner, log: vscode.LogOutputChannel) {
  const { Run, Debug } = vscode.TestRunProfileKind;
  const warn = (error: unknown) => log.warn(`A continuous run could not start. ${describeError(error)}`);

  async function selection(request: vscode.TestRunRequest): Promise<Target[]> {
    if (!request.include) await discovery.findAll();
    return selectedTargets(tree, request);
  }

  function runProfile(label: string, action: Action, settings: string): vscode.TestRunProfile {
    const run = async (origin: Required<Origin>) => {
      await runner.run(action, await selection(origin.request), origin);
    };
    const handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken) =>
      request.continuous
        ? runOnChanges(token, (each) => run({ request: copyOf(request), token: each }).catch(warn))
        : run({ request, token });
    const profile = tree.controller.createRunProfile(label, Run, handler, action === 'explore', undefined, true);
    profile.configureHandler = () => void vscode.commands.executeCommand('workbench.action.openSettings', settings);
    return profile;
  }

  const debug = async (request: vscode.TestRunRequest, token: vscode.CancellationToken) => {
    await runner.debug(await selection(request), { request, token });
  };

  return {
    explore: runProfile('Explore', 'explore', 'interleave.explore'),
    repeat: runProfile('Repeat', 'repeat', 'interleave.repeat'),
    sweep: runProfile('Thread Sweep', 'sweep', 'interleave.sweep'),
    debug: tree.controller.createRunProfile('Debug', Debug, debug, true),
  };
}

/** The fewest targets that cover the included items and none of the excluded ones. */
export function selectedTargets(tree: TestTree, request: Pick<vscode.TestRunRequest, 'include' | 'exclude'>): Target[] {
  const excluded = new Set(request.exclude?.flatMap(withDescendants));
  const targetsIn = (item: vscode.TestItem): Target[] => {
    if (excluded.has(item)) return [];
    const target = tree.targetOf(item);
    const whole = target && !withDescendants(item).some((each) => excluded.has(each));
    return whole ? [target] : childrenOf(item.children).flatMap(targetsIn);
  };
  return (request.include ?? childrenOf(tree.controller.items)).flatMap(targetsIn);
}

/** VS Code groups the runs of one request, and would add each new run to the first, which has ended. */
function copyOf({ include, exclude, profile, continuous }: vscode.TestRunRequest): vscode.TestRunRequest {
  return new vscode.TestRunRequest(include, exclude, profile, continuous, true);
}

/** Runs after each change on disk until `stop`. A change cancels the run before it, whose code is out of date. */
function runOnChanges(stop: vscode.CancellationToken, run: (token: vscode.CancellationToken) => Promise<void>) {
  const watcher = vscode.workspace.createFileSystemWatcher(SOURCES);
  let current: vscode.CancellationTokenSource | undefined;
  let timer: NodeJS.Timeout | undefined;

  const onChange = (uri: vscode.Uri) => {
    if (BUILD_OUTPUT.test(`/${vscode.workspace.asRelativePath(uri, false)}`)) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      current?.cancel();
      current = new vscode.CancellationTokenSource();
      void run(current.token);
    }, SETTLE_MS);
  };
  for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(onChange);

  return new Promise<void>((resolve) => {
    stop.onCancellationRequested(() => {
      clearTimeout(timer);
      current?.cancel();
      watcher.dispose();
      resolve();
    });
  });
}
