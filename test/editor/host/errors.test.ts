import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { command, configure, editForThisTest, item, shopFile, target, watchErrors, watchRuns } from './support';

const ALONE = 'CounterTest#alone';
const compileErrorsIn = (uri: vscode.Uri) =>
  vscode.languages.getDiagnostics(uri).filter(({ source }) => source === 'javac');

describe('a run that cannot start', () => {
  it('links a compile error to its line', async () => {
    await item(ALONE);
    const [errors, runs] = [watchErrors(), watchRuns()];
    await editForThisTest(shopFile('Counter'), 'count++', 'cuont++');
    assert.deepEqual(await command('explore', target(ALONE)), []);

    assert.deepEqual(
      errors.map(({ buttons }) => buttons),
      [['Go to Counter.java:7', 'Show Log']],
    );
    const [problem] = compileErrorsIn(shopFile('Counter'));
    assert.equal(problem!.range.start.line, 6);
    assert.match(problem!.message, /cannot find symbol/);
    assert.equal(runs[0]!.states[ALONE], 'errored');
    assert.equal(runs[0]!.messages[ALONE]![0]!.location!.uri.fsPath, shopFile('Counter').fsPath);
  });

  it('says that a file has no test, once the compile error is gone', async () => {
    const errors = watchErrors();
    await command('explore', shopFile('Counter'));
    assert.match(errors[0]!.text, /no test/i);
    assert.deepEqual(compileErrorsIn(shopFile('Counter')), []);
  });

  it('says that there is no JDK, and leads to the setting', async () => {
    await configure({ javaHome: 'no-jdk-here' });
    const errors = watchErrors();
    await command('explore', target(ALONE));
    assert.match(errors[0]!.text, /no-jdk-here/);
    assert.match(errors[0]!.text, /JDK/);
    assert.deepEqual(errors[0]!.buttons, ['Open Setting', 'Show Log']);
  });

  it('names a setting with a wrong value', async () => {
    await configure({ 'explore.runs': 0 });
    const errors = watchErrors();
    await command('explore', target(ALONE));
    assert.equal(errors[0]!.text, 'The setting interleave.explore.runs is 0. Make it a whole number above 0.');
  });

  it('says that there is nothing to replay', async () => {
    const errors = watchErrors();
    await command('replay', target('PoolTest'));
    assert.match(errors[0]!.text, /no failing interleaving/);
  });
});
