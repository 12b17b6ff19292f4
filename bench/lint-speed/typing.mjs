// Types into a file of a workspace through the real language server, and times each keystroke's diagnostics.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { root } from '../support/interleave.mjs';

const TYPED =
  'synchronized (this) { if (hashCode() > 0) notifyAll(); } Thread worker = new Thread(() -> size()); worker.start();';

/** @param {string} workspace */
export async function startServer(workspace) {
  const child = spawn(process.execPath, [path.join(root, 'dist', 'server.js'), '--stdio'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const connection = createMessageConnection(child.stdout, child.stdin);
  /** @type {Map<string, () => void>} */
  const awaited = new Map();
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, version }) =>
    awaited.get(`${uri} ${version}`)?.(),
  );
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: pathToFileURL(workspace).href,
    capabilities: {},
    initializationOptions: { debounceMillis: 0 },
  });
  await connection.sendNotification('initialized', {});

  /**
   * @param {string} method
   * @param {{ textDocument: { uri: string, version: number } & Record<string, unknown> } & Record<string, unknown>} params
   */
  const millisToDiagnostics = async (method, params) => {
    const { uri, version } = params.textDocument;
    const started = performance.now();
    await Promise.all([
      new Promise((resolve) => awaited.set(`${uri} ${version}`, () => resolve(0))),
      connection.sendNotification(method, params),
    ]);
    return performance.now() - started;
  };

  return {
    indexed: () => connection.sendRequest('interleave/workspaceTests'),
    stop: () => child.kill(),

    /**
     * Types a line into `size()`, so that most versions are half-typed. A pause between keystrokes lets the server go
     * back to its background work, which the next keystroke must then interrupt.
     * @param {string} file
     * @param {{ keystrokes?: number, pauseMillis?: number }} options
     */
    async type(file, { keystrokes = TYPED.length, pauseMillis = 0 } = {}) {
      const [uri, text] = [pathToFileURL(file).href, fs.readFileSync(file, 'utf8')];
      const lines = text.split('\n');
      const line = lines.findIndex((each) => each.includes('public int size() {'));
      const column = lines[line]?.length;
      if (column === undefined) throw new Error(`${file} has no size() to type into.`);
      await millisToDiagnostics('textDocument/didOpen', {
        textDocument: { uri, version: 0, languageId: 'java', text },
      });
      const millis = [];
      for (const [index, character] of [...TYPED.slice(0, keystrokes)].entries()) {
        await new Promise((resolve) => setTimeout(resolve, pauseMillis));
        const at = { line, character: column + index };
        const contentChanges = [{ range: { start: at, end: at }, text: character }];
        millis.push(
          await millisToDiagnostics('textDocument/didChange', {
            textDocument: { uri, version: index + 1 },
            contentChanges,
          }),
        );
      }
      await connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
      return { lines: lines.length, millis };
    },
  };
}
