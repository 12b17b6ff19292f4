// Against test/fixtures/editor/java-extensions, which has the API of Red Hat's extension and speaks JDWP.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { command, configure, extension, item, never, shopFile, target, watchRuns, writeForThisTest } from './support';

const java = vscode.extensions.getExtension('redhat.java')!;
const POOL = 'PoolTest#holdsTwoThreads';

describe("Red Hat's Java extension", () => {
  const project = path.dirname(vscode.workspace.workspaceFile!.fsPath);
  const classes = path.join(project, 'bin');
  const whoseClassesRan = async () => (await command('explore', target(POOL)))[0]!.output?.trim();

  before(async () => {
    const lib = path.join(extension.extensionPath, 'dist', 'runner', 'lib');
    const jars = readdirSync(lib).map((name) => path.join(lib, name));
    const source = path.join(project, 'PoolTest.java');
    const body = 'System.out.println("theirs, in " + new java.io.File("").getAbsoluteFile().getName());';
    writeFileSync(
      source,
      `package shop; class PoolTest { @org.junit.jupiter.api.Test void holdsTwoThreads() { ${body} } }`,
    );
    const javac = process.env.JAVA_HOME ? path.join(process.env.JAVA_HOME, 'bin', 'javac') : 'javac';
    execFileSync(javac, ['-proc:none', '-d', classes, '-cp', jars.join(path.delimiter), source]);
    await java.activate();
    java.exports.project = {
      projectRoot: vscode.Uri.file(classes).toString(),
      classpaths: jars,
      modulepaths: [classes],
    };
  });

  beforeEach(async () => {
    Object.assign(java.exports, { serverMode: 'Standard', ready: Promise.resolve(true), buildStatus: 1 });
    await configure({ 'explore.runs': 1 });
  });
  after(() => (java.exports.serverMode = 'LightWeight'));

  it('gives the classpath and the working folder when it is ready', async () => {
    assert.equal(await whoseClassesRan(), 'theirs, in bin');
  });

  const reasons = {
    'in LightWeight mode': () => Object.assign(java.exports, { serverMode: 'LightWeight' }),
    'while it imports': () => Object.assign(java.exports, { ready: new Promise(() => undefined) }),
    'when its build has errors': () => Object.assign(java.exports, { buildStatus: 2 }),
    'when the build has settings for tests': () =>
      writeForThisTest(vscode.Uri.file(path.join(classes, 'pom.xml')), '<argLine>-Xmx1g</argLine>'),
    'when the user says so': () => configure({ useJavaExtension: false }),
  };
  for (const [reason, arrange] of Object.entries(reasons)) {
    it(`is passed over ${reason}`, async () => {
      await arrange();
      assert.equal(await whoseClassesRan(), 'ours');
    });
  }
});

describe('the Debug profile', () => {
  it('finds a failure, and replays it in a JVM that the debugger attaches to', async () => {
    await java.activate();
    const { debug } = extension.exports.profiles;
    await vscode.workspace.openTextDocument(shopFile('CounterTest'));
    const request = new vscode.TestRunRequest([await item('CounterTest#together')], undefined, debug);
    const runs = watchRuns();
    await debug.runHandler(request, never);

    assert.deepEqual(java.exports.handshakes, ['JDWP-Handshake']);
    assert.deepEqual(runs[0]!.states, { 'CounterTest#together': 'failed' });
    assert.match(runs[0]!.output['CounterTest#together']!, /Failed again on replay/);
  });
});
