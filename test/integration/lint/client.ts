import { spawn } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { createMessageConnection, type Diagnostic, type PublishDiagnosticsParams } from 'vscode-languageserver/node';
import { assetPath } from '../../../server/assets';
import { fileOf } from '../../../server/lsp/convert';
import { folderWith, type Files } from '../../unit/lint/folders';

const TAKES_ACTIONS = { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } } };

/** The built server over stdio, in a workspace with these files. */
export async function startServer(files: Files, textDocument: object = TAKES_ACTIONS) {
  const root = folderWith(files);
  const child = spawn(process.execPath, [assetPath('server.js'), '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const connection = createMessageConnection(child.stdout, child.stdin);
  onTestFinished(() => {
    connection.dispose();
    child.kill();
  });

  const published = new Map<string, Diagnostic[]>();
  const registrations: unknown[] = [];
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }: PublishDiagnosticsParams) => {
    published.set(fileOf(uri), diagnostics);
  });
  connection.onRequest('client/registerCapability', (params) => void registrations.push(params));
  connection.listen();

  const uriOf = (name: string) => (name.startsWith('untitled:') ? name : pathToFileURL(path.resolve(root, name)).href);
  const workspace = {
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true },
    didChangeWatchedFiles: { dynamicRegistration: true },
  };
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: null,
    workspaceFolders: [{ uri: uriOf('.'), name: 'root' }],
    capabilities: { workspace, textDocument },
    initializationOptions: { debounceMillis: 10 },
  });
  await connection.sendNotification('initialized', {});

  let version = 0;
  const diagnosticsOf = (name: string) => published.get(fileOf(uriOf(name)));
  return {
    root,
    connection,
    exited,
    registrations,
    uriOf,
    diagnosticsOf,
    open: (name: string, text = String(files[name])) =>
      connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri: uriOf(name), languageId: 'java', version: ++version, text },
      }),
    edit: (name: string, text: string) =>
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri: uriOf(name), version: ++version },
        contentChanges: [{ text }],
      }),
    close: (name: string) =>
      connection.sendNotification('textDocument/didClose', { textDocument: { uri: uriOf(name) } }),
    touched: (...names: string[]) =>
      connection.sendNotification('workspace/didChangeWatchedFiles', {
        changes: names.map((name) => ({ uri: uriOf(name), type: 2 })),
      }),
    /** Waits until the file's diagnostics are those of these rules. */
    shows: (name: string, rules: (string | undefined)[]) =>
      expect
        .poll(() => diagnosticsOf(name)?.map(({ code }) => code), { timeout: 240_000, interval: 10 })
        .toEqual(rules),
  };
}
