import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { until } from '../../../scripts/editor/wait.mjs';
import { afterThisTest, command, editForThisTest, extension, open, shopFile, writeForThisTest } from './support';

const ruleOf = ({ code }: vscode.Diagnostic) => (typeof code === 'object' ? code.value : code);
const lazyInitIn = (uri: vscode.Uri) =>
  vscode.languages.getDiagnostics(uri).find((each) => ruleOf(each) === 'unsynchronized-lazy-init');
const lazyClass = (name: string) =>
  `class ${name} { static ${name} it; static ${name} get() { if (it == null) it = new ${name}(); return it; } }`;

describe('the language server', () => {
  it('warns, and follows unsaved edits', async () => {
    const { uri } = (await open('Registry')).document;
    await until('the warning', () => lazyInitIn(uri));
    await editForThisTest(uri, 'static Registry getInstance', 'static synchronized Registry getInstance');
    await until('the warning to go', () => !lazyInitIn(uri));
  });

  it('warns in a file that was never saved', async () => {
    const { uri } = await vscode.workspace.openTextDocument({ language: 'java', content: lazyClass('Draft') });
    await until('the warning', () => lazyInitIn(uri));
  });

  it("links a warning to its rule's page", async () => {
    const { uri } = (await open('Registry')).document;
    const { target } = (await until('the warning', () => lazyInitIn(uri))).code as { target: vscode.Uri };
    await vscode.commands.executeCommand(target.path, ...JSON.parse(target.query));
    const tab = await until('the page', () =>
      vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).find(({ label }) => /Preview.*lazy-init/.test(label)),
    );
    await vscode.window.tabGroups.close(tab);
  });

  it('lints files that are not open, in every workspace folder', async () => {
    const closed = shopFile('Closed', 1);
    await writeForThisTest(closed, lazyClass('Closed'));
    await until('the warning', async () => (await command('lintWorkspace')) && lazyInitIn(closed));
  });

  it('comes back after a crash', async () => {
    const { uri } = (await open('Registry')).document;
    await until('the warning', () => lazyInitIn(uri));
    const { server } = extension.exports;
    const crashed = server.pid!;
    process.kill(crashed, 'SIGKILL');
    await until('a new server', () => server.pid && server.pid !== crashed);

    const draft = await vscode.workspace.openTextDocument({ language: 'java', content: lazyClass('AfterCrash') });
    await until('a warning from the new server', () => lazyInitIn(draft.uri) && lazyInitIn(uri));
  });

  it('inserts a snippet with its imports, as one step to undo', async () => {
    const editor = await open('PoolTest');
    const before = editor.document.getText();
    afterThisTest(() => vscode.commands.executeCommand('workbench.action.files.revert'));
    editor.selection = new vscode.Selection(11, 3, 11, 3);
    await command('insertSnippet', 'il-barrier');
    assert.match(editor.document.getText(), /import java\.util\.concurrent\.CyclicBarrier;[^]*new CyclicBarrier\(/);

    await vscode.commands.executeCommand('undo');
    await until('the undo', () => editor.document.getText() === before);
  });
});
