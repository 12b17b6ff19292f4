import { readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import type { CodeAction, TextDocumentEdit, TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import * as messages from '../../../server/lsp/messages';
import { flawed, folderWith, writeFiles } from '../../unit/lint/folders';
import { startServer } from './client';

const RUN_CALLED = ['thread-run-called'];
const BOSS = 'package a; class Boss { void go(Worker worker) { worker.run(); } }';
const workerThat = (inherits: string) => `package a; abstract class Worker ${inherits} {}`;

describe('the language server', () => {
  it('lints while typing, and offers the fix, the page and the suppressions', async () => {
    const text = `import java.util.concurrent.locks.*;\r\nclass A {\r\n  void f(Lock lock, Runnable job) {\r\n    /* 😀 */ lock.lock();\r\n    job.run();\r\n    lock.unlock();\r\n  }\r\n}`;
    const server = await startServer({ 'A.java': 'class A {}' });
    const uri = server.uriOf('A.java');
    await server.open('A.java');
    await server.shows('A.java', []);
    await server.edit('A.java', text);
    await server.shows('A.java', ['lock-not-released']);

    const [diagnostic] = server.diagnosticsOf('A.java')!;
    expect(diagnostic).toMatchObject({
      source: 'interleave',
      severity: 2,
      range: { start: { line: 3, character: 13 }, end: { line: 3, character: 24 } },
      relatedInformation: [{ location: { range: { start: { line: 4, character: 4 } } } }],
    });
    expect(readFileSync(fileURLToPath(diagnostic!.codeDescription!.href), 'utf8')).toMatch(/^# lock-not-released/);

    const actionsFor = (only?: string[]) =>
      server.connection.sendRequest<CodeAction[]>('textDocument/codeAction', {
        textDocument: { uri },
        range: diagnostic!.range,
        context: { diagnostics: [], only },
      });
    const actions = await actionsFor(['quickfix']);
    expect(actions.map(({ title }) => title)).toEqual([
      'Unlock lock in a finally block',
      'Explain lock-not-released',
      'Suppress lock-not-released on this line',
      'Suppress lock-not-released for f with @SuppressWarnings',
      'Suppress lock-not-released in this file',
    ]);
    expect(await actionsFor(['refactor'])).toEqual([]);
    for (const { edit } of actions.filter((action) => action.edit)) {
      const [{ textDocument, edits }] = edit!.documentChanges as [TextDocumentEdit];
      expect(textDocument).toEqual({ uri, version: 2 });
      await server.edit(
        'A.java',
        TextDocument.applyEdits(TextDocument.create(uri, 'java', 0, text), edits as TextEdit[]),
      );
      await server.shows('A.java', []);
      await server.edit('A.java', text);
      await server.shows('A.java', ['lock-not-released']);
    }
    await server.close('A.java');
    await server.shows('A.java', []);

    expect(JSON.stringify(server.registrations)).toContain('interleave.json');
    await server.connection.sendRequest('shutdown');
    await server.connection.sendNotification('exit');
    expect(await server.exited).toBe(0);
  });

  it('sends only commands to a client that takes no code actions', async () => {
    const server = await startServer({ 'A.java': flawed('A') }, {});
    await server.open('A.java');
    await server.shows('A.java', RUN_CALLED);
    const commands = await server.connection.sendRequest('textDocument/codeAction', {
      textDocument: { uri: server.uriOf('A.java') },
      range: server.diagnosticsOf('A.java')![0]!.range,
      context: { diagnostics: [] },
    });
    expect(commands).toEqual([
      { title: expect.any(String), command: messages.OPEN_RULE_PAGE_COMMAND, arguments: RUN_CALLED },
    ]);
  });

  it('follows what the code of another file does, in a file that is closed', async () => {
    const caller = 'class Left { Right right; synchronized void go() { right.take(); } synchronized void take() {} }';
    const callee = (call: string) =>
      `class Right { Left left; synchronized void go() { ${call} } synchronized void take() {} }`;
    const server = await startServer({ 'Left.java': caller, 'Right.java': callee('') });
    await server.connection.sendRequest(messages.LINT_WORKSPACE_REQUEST);
    await server.open('Right.java');
    await server.edit('Right.java', callee('left.take();'));
    await server.shows('Left.java', ['lock-order-cycle']);
    await server.edit('Right.java', callee(''));
    await server.shows('Left.java', []);
  });

  it('follows other files: unsaved, reverted, changed on disk and moved away', async () => {
    const server = await startServer({ 'Boss.java': BOSS, 'lib/Worker.java': workerThat('extends Thread') });
    await server.open('Boss.java');
    await server.shows('Boss.java', RUN_CALLED);
    await server.open('lib/Worker.java');
    await server.edit('lib/Worker.java', workerThat('implements Runnable'));
    await server.shows('Boss.java', []);
    await server.close('lib/Worker.java');
    await server.shows('Boss.java', RUN_CALLED);

    renameSync(path.join(server.root, 'lib'), path.join(server.root, '.old'));
    await server.touched('lib', '.old');
    await server.shows('Boss.java', []);
    writeFiles(server.root, { 'new/deep/Worker.java': workerThat('extends Thread') });
    await server.touched('new');
    await server.shows('Boss.java', RUN_CALLED);
    writeFiles(server.root, { 'new/deep/Worker.java': workerThat('') });
    await server.touched('new/deep/Worker.java');
    await server.shows('Boss.java', []);
  });

  it('lints the workspace, and keeps closed files up to date', async () => {
    const server = await startServer({
      'pom.xml': '',
      'Boss.java': BOSS,
      'Worker.java': workerThat('extends Thread'),
      'target/B.java': flawed('B'),
    });
    expect(await server.connection.sendRequest(messages.LINT_WORKSPACE_REQUEST)).toEqual({
      files: 2,
      warnings: 1,
      notes: 0,
    });
    await server.shows('Boss.java', RUN_CALLED);
    await server.open('Worker.java');
    await server.edit('Worker.java', workerThat(''));
    await server.shows('Boss.java', []);
    await server.open('target/B.java');
    await server.shows('target/B.java', []);

    const other = folderWith({ 'C.java': flawed('C') });
    const folders = [{ uri: server.uriOf(other), name: 'other' }];
    await server.connection.sendNotification('workspace/didChangeWorkspaceFolders', {
      event: { added: folders, removed: [] },
    });
    await server.shows(path.join(other, 'C.java'), RUN_CALLED);
    await server.connection.sendNotification('workspace/didChangeWorkspaceFolders', {
      event: { added: [], removed: folders },
    });
    await server.shows(path.join(other, 'C.java'), []);
  });

  it('follows interleave.json, and marks a mistake in it', async () => {
    const server = await startServer({ 'A.java': flawed('A') });
    const configure = (text: string) => (
      writeFiles(server.root, { 'interleave.json': text }),
      server.touched('interleave.json')
    );
    await server.open('A.java');
    await server.shows('A.java', RUN_CALLED);
    await configure('{ "lint": { "rules": { "thread-run-called": "off" } } }');
    await server.shows('A.java', []);
    await configure('{\n  "lint": 1 }');
    await server.shows('A.java', RUN_CALLED);
    expect(server.diagnosticsOf('interleave.json')).toMatchObject([
      { severity: 1, range: { start: { line: 1, character: 10 } } },
    ]);
    await configure('{ "lint": { "exclude": ["A.java"] } }');
    await server.shows('A.java', []);
    await server.shows('interleave.json', []);
  });

  it('lints an unsaved document, and gives one notice for one that is too deep', async () => {
    const server = await startServer({});
    await server.open('untitled:Untitled-1', flawed('A'));
    await server.shows('untitled:Untitled-1', RUN_CALLED);
    await server.edit('untitled:Untitled-1', `class A { void f() ${'{'.repeat(2000)}${'}'.repeat(2000)} }`);
    await server.shows('untitled:Untitled-1', [undefined]);
    expect(server.diagnosticsOf('untitled:Untitled-1')![0]!.message).toContain('1,000 levels');
  });

  it('answers an edit before a large workspace is indexed', async () => {
    const filler = (index: number) => `class F${index} { ${'int f(int n) { return n * n + 1; } '.repeat(100)} }`;
    const many = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`a/F${index}.java`, filler(index)]));
    const server = await startServer({ ...many, 'z/Worker.java': workerThat('extends Thread') });
    // The second finding needs the file that is indexed last.
    await server.open('Boss.java', `${BOSS}\n${flawed('A')}`);
    await server.shows('Boss.java', RUN_CALLED);
    await server.shows('Boss.java', [...RUN_CALLED, ...RUN_CALLED]);
  });

  it('lists tests, those inherited from other files too', async () => {
    const base = 'import org.junit.Test; abstract class Base { @Test public void inherited() {} }';
    const server = await startServer({ 'Base.java': base, 'ATest.java': 'class\n  ATest extends Base {}' });
    const [file, ...others] = await server.connection.sendRequest<messages.TestFile[]>(
      messages.WORKSPACE_TESTS_REQUEST,
    );
    const nameRange = { start: { line: 1, character: 2 }, end: { line: 1, character: 7 } };
    expect(others).toEqual([]);
    expect(file!.classes).toMatchObject([
      { binaryName: 'ATest', nameRange, methods: [{ name: 'inherited', framework: 'junit4', nameRange }] },
    ]);
    expect(await server.connection.sendRequest(messages.TESTS_REQUEST, { uri: file!.uri })).toEqual(file!.classes);
    expect(await server.connection.sendRequest(messages.TESTS_REQUEST, { uri: server.uriOf('Gone.java') })).toEqual([]);
  });
});
