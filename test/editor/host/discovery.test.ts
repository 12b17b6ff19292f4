import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../../../scripts/editor/wait.mjs';
import { configure, editForThisTest, extension, findItem, item, lenses, shopFile, writeForThisTest } from './support';

const RUN = ['Explore Interleavings', 'Repeat'];
const labels = (items: vscode.TestItemCollection) => [...items].map(([, each]) => each.label).sort();

describe('lenses', () => {
  it('stand on each test class and method, and nowhere else', async () => {
    await extension.activate();
    const lines = [11, 14, 23, 30, 34, 40, 42, 48, 49];
    assert.deepEqual(await lenses(shopFile('CounterTest')), Object.fromEntries(lines.map((line) => [line, RUN])));
    assert.deepEqual(await lenses(shopFile('App')), { 4: RUN });
    assert.deepEqual(await lenses(shopFile('Counter')), {});
  });

  it('can be limited to tests that use threads, or turned off', async () => {
    await configure({ codeLens: 'threads' });
    assert.deepEqual(await lenses(shopFile('CounterTest')), { 11: RUN, 14: RUN });
    await configure({ codeLens: 'none' });
    assert.deepEqual(await lenses(shopFile('CounterTest')), {});
  });
});

describe('the test tree', () => {
  it('goes from folder to package to class to method, and holds no main method', async () => {
    await item('second/CounterTest');
    const testClass = await item('CounterTest');
    assert.deepEqual(labels(extension.exports.controller.items), ['café shop', 'second']);
    assert.equal(testClass.parent!.label, 'shop');
    assert.deepEqual(labels(testClass.parent!.children), ['CounterTest', 'EndlessTest', 'FlagTest', 'PoolTest']);
    assert.deepEqual(labels(testClass.children), ['Apart', 'WhenNew', 'alone', 'later', 'startsAt', 'together']);
    assert.equal((await item('CounterTest$WhenNew#isZero')).range!.start.line, 42);
  });

  it('follows an edit, and keeps the items that stay', async () => {
    const together = await item('CounterTest#together');
    await editForThisTest(shopFile('CounterTest'), 'void alone', 'void solo');
    await until('the new name', () => findItem('CounterTest#solo') && !findItem('CounterTest#alone'));
    assert.equal(findItem('CounterTest#together'), together);
  });

  it('follows files that come and go on disk', async () => {
    await item('second/CounterTest');
    const file = shopFile('NewTest');
    await writeForThisTest(file, 'package shop; class NewTest { @org.junit.jupiter.api.Test void works() {} }');
    await until('the new test', () => findItem('NewTest#works'));
    await vscode.workspace.fs.delete(file);
    await until('the test to go', () => !findItem('NewTest'));
  });
});
