import assert from 'node:assert/strict';
import path from 'node:path';
import * as vscode from 'vscode';
import { isAlive, pidIn, until } from '../../../scripts/editor/wait.mjs';
import {
  closeTimeline,
  command,
  configure,
  editForThisTest,
  extension,
  item,
  lenses,
  never,
  open,
  shopFile,
  target,
  timelineTab,
  watchRuns,
} from './support';

const TOGETHER = 'CounterTest#together';

async function runProfile(name: 'explore' | 'repeat' | 'sweep', include: string[], exclude: string[] = []) {
  const [included, excluded] = await Promise.all([include, exclude].map((names) => Promise.all(names.map(item))));
  const runs = watchRuns();
  const profile = extension.exports.profiles[name];
  await profile.runHandler(new vscode.TestRunRequest(included, excluded, profile), never);
  assert.deepEqual(
    runs.map(({ ended }) => ended),
    [true],
  );
  return runs[0]!;
}

describe('running', () => {
  it('explores the test at the cursor, opens the timeline beside it, and replays the same steps', async () => {
    await closeTimeline();
    const editor = await open('CounterTest');
    editor.selection = new vscode.Selection(17, 0, 17, 0);
    const [found, ...others] = await command('explore');
    assert.deepEqual([found!.id, found!.verdict, others], [`shop.${TOGETHER}`, 'failed', []]);
    assert.equal((await until('the timeline', timelineTab)).group.viewColumn, vscode.ViewColumn.Two);
    assert.equal(vscode.window.activeTextEditor?.document, editor.document);
    const titles = (await lenses(editor.document.uri))[14]!;
    assert.deepEqual(titles.slice(2, 5), [`$(error) Failed in run ${found!.runs}`, 'Show', 'Replay']);

    const [replayed] = await command('replay', target(TOGETHER));
    assert.equal(replayed!.replayed!.status, 'reproduced');
    assert.deepEqual(replayed!.failure!.steps, found!.failure!.steps);
  });

  it('saves a fix before it runs, and then claims no more than it saw', async () => {
    await command('explore', target(TOGETHER));
    const counter = await editForThisTest(shopFile('Counter'), 'void increment', 'synchronized void increment');
    assert.match((await lenses(shopFile('CounterTest')))[14]![2]!, /Failed in run \d+, before an edit/);

    await command('explore', target(TOGETHER));
    assert.equal(counter.isDirty, false);
    const titles = (await lenses(shopFile('CounterTest')))[14]!;
    assert.match(titles.slice(2).join('|'), /^\$\(pass\) No failure in \d+ runs?\|Show$/);
    assert.equal(extension.exports.panel.tests[0]!.verdict, 'passed');
  });

  it('reports each test of a class, with expected, actual, stack and output', async () => {
    const run = await runProfile('explore', ['CounterTest']);
    // VS Code gives a parameterized test the worst state of its invocations.
    delete run.states['CounterTest#startsAt'];
    assert.deepEqual(run.states, {
      [TOGETHER]: 'failed',
      'CounterTest#alone': 'passed',
      'CounterTest#later': 'skipped',
      'CounterTest#startsAt[1]': 'passed',
      'CounterTest#startsAt[2]': 'failed',
      'CounterTest$WhenNew#isZero': 'passed',
      'CounterTest$Apart#isZeroToo': 'passed',
    });
    const [message] = run.messages[TOGETHER]!;
    assert.deepEqual([message!.expectedOutput, message!.actualOutput], ['2', '1']);
    assert.equal(message!.location!.uri.fsPath, shopFile('CounterTest').fsPath);
    assert.equal(message!.location!.range.start.line, 19);
    assert.ok(message!.stackTrace!.some((frame) => frame.label.endsWith('.together') && frame.position?.line === 19));
    assert.match(run.output['CounterTest#alone']!, /first line\r\nsecond line\r\n/);
    assert.doesNotMatch(run.output[TOGETHER]!, /first line/);

    const again = await runProfile('explore', ['CounterTest#startsAt[2]']);
    assert.deepEqual(again.states, { 'CounterTest#startsAt[2]': 'failed' });
  });

  it('leaves out excluded tests', async () => {
    const excluded = [TOGETHER, 'CounterTest#startsAt', 'CounterTest#later', 'CounterTest$Apart'];
    const run = await runProfile('explore', ['CounterTest'], excluded);
    assert.deepEqual(run.states, { 'CounterTest#alone': 'passed', 'CounterTest$WhenNew#isZero': 'passed' });
  });

  it('fails a test for a data race, unless races are turned off', async () => {
    const run = await runProfile('explore', ['FlagTest']);
    assert.equal(run.states['FlagTest#races'], 'failed');
    assert.match(String(run.messages['FlagTest#races']![0]!.message), /Data race on FlagTest\.done/);
    await configure({ 'explore.races': false });
    assert.deepEqual((await runProfile('explore', ['FlagTest'])).states, { 'FlagTest#races': 'passed' });
  });

  it('runs tests of the same name in two folders, each with its own settings', async () => {
    const run = await runProfile('explore', [TOGETHER, `second/${TOGETHER}`]);
    assert.deepEqual(run.states, { [TOGETHER]: 'failed', [`second/${TOGETHER}`]: 'passed' });
  });

  it('repeats, and sweeps thread counts', async () => {
    await configure({ 'repeat.runs': 20, 'sweep.threads': [1, 4] });
    const run = await runProfile('repeat', ['PoolTest']);
    assert.match(run.output['PoolTest#holdsTwoThreads']!, /No failure in 20 runs\r\n.*%/);

    const [swept] = await command('sweep', target('PoolTest'));
    assert.deepEqual(
      swept!.sweep!.map(({ threads, failures }) => [threads, failures]),
      [
        [1, 0],
        [4, 20],
      ],
    );
    assert.equal((await lenses(shopFile('PoolTest')))[8]![2], '$(error) 20 of 40 runs failed');
  });

  it('runs again on each save in a continuous run, until that is stopped', async () => {
    const { explore } = extension.exports.profiles;
    const request = new vscode.TestRunRequest([await item(TOGETHER)], undefined, explore, true);
    const runs = watchRuns();
    const stop = new vscode.CancellationTokenSource();
    const watching = explore.runHandler(request, stop.token);
    await (await editForThisTest(shopFile('Counter'), 'void increment', 'synchronized void increment')).save();
    await until('a passing run', () => runs.some((run) => run.ended && run.states[TOGETHER] === 'passed'));
    stop.cancel();
    await watching;
  });

  it('ends the JVM on Cancel, and drops the run that waited', async () => {
    const pidFile = path.join(path.dirname(vscode.workspace.workspaceFile!.fsPath), 'pid');
    await configure({ 'explore.runs': 1e9, 'explore.seconds': 3600, env: { PID_FILE: pidFile } });
    const runs = watchRuns();
    const running = command('explore', target('EndlessTest'));
    const pid = await pidIn(pidFile);
    const waiting = command('explore', target(TOGETHER));
    await until('the second run to wait', () => runs.length === 2);
    assert.deepEqual((await lenses(shopFile('EndlessTest')))[9], ['$(loading~spin) Running…', 'Cancel']);

    await command('cancel');
    assert.deepEqual(await Promise.all([running, waiting]), [[], []]);
    assert.equal(isAlive(pid), false);
    assert.notEqual(runs[0]!.states['EndlessTest#goesOn'], 'errored');
    assert.deepEqual(
      runs.map(({ ended }) => ended),
      [true, true],
    );
    assert.deepEqual((await lenses(shopFile('EndlessTest')))[9], ['Explore Interleavings', 'Repeat']);
  });
});
