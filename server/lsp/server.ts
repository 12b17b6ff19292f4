// Connects the protocol's messages to the parts that answer them.

import {
  CodeActionKind,
  DidChangeWatchedFilesNotification,
  LSPErrorCodes,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
  WatchKind,
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  type ServerCapabilities,
  type TextEdit,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import { CONFIG_FILE } from '../lint/config';
import { authoringCapabilities, proveItActions, registerAuthoring } from './authoring';
import { Background } from './background';
import { codeActions } from './codeActions';
import { fileOf, isOnDisk } from './convert';
import { Diagnostics } from './diagnostics';
import * as messages from './messages';
import { Sources } from './sources';
import { collectTests, testsOf } from './tests';
import { Updates } from './updates';

const CAPABILITIES: ServerCapabilities = {
  ...authoringCapabilities,
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

const WATCHERS = [
  { globPattern: `**/{*.java,${CONFIG_FILE}}`, kind: WatchKind.Change },
  // A folder that is moved or deleted is reported under its own name only.
  { globPattern: '**/*', kind: WatchKind.Create | WatchKind.Delete },
];

export function serve(connection: Connection): void {
  const documents = new TextDocuments(TextDocument);
  const background = new Background();
  const sources: Sources = new Sources(
    (error, file) => diagnostics.showBrokenConfig(error, file),
    (text) => connection.console.warn(text),
  );
  const diagnostics = new Diagnostics(connection, sources);
  const onError = (error: unknown) => connection.console.error(String(error instanceof Error ? error.stack : error));
  const updates = new Updates(sources, diagnostics, background, {
    onIndexChanged: () => void connection.sendNotification(messages.TESTS_CHANGED_NOTIFICATION).catch(onError),
    onError,
  });
  const foldersOf = (folders: { uri: string }[]) => folders.map(({ uri }) => fileOf(uri)).filter(isOnDisk);
  let client: ClientCapabilities = {};
  // Any other client may be sent only commands.
  const takesActions = () => !!client.textDocument?.codeAction?.codeActionLiteralSupport;

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
    client = capabilities;
    sources.roots = foldersOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []));
    const options: messages.InitializationOptions = initializationOptions ?? {};
    updates.debounceMillis = options.debounceMillis ?? updates.debounceMillis;
    const codeActionProvider = takesActions() ? { codeActionKinds: [CodeActionKind.QuickFix] } : true;
    return { capabilities: { ...CAPABILITIES, codeActionProvider }, serverInfo: { name: 'Interleave', version } };
  });

  connection.onInitialized(() => {
    updates.setRoots(sources.roots);
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }).catch(onError);
    }
    if (client.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = sources.roots.filter((root) => !foldersOf(removed).includes(root));
        updates.setRoots([...kept, ...foldersOf(added)]);
      });
    }
  });

  documents.onDidChangeContent(({ document }) => updates.edited(document));
  documents.onDidClose(({ document }) => updates.closed(document));
  // For clients that watch no files.
  documents.onDidSave(({ document }) => updates.changedOnDisk([fileOf(document.uri)]));
  connection.onDidChangeWatchedFiles(({ changes }) => updates.changedOnDisk(foldersOf(changes)));

  connection.onCodeAction((params) => {
    const document = documents.get(params.textDocument.uri);
    if (!document) return [];
    const { uri, version } = document;
    // With a version, the editor refuses a fix that was worked out for an earlier text.
    const asEdit = (edits: TextEdit[]) =>
      client.workspace?.workspaceEdit?.documentChanges
        ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
        : { changes: { [uri]: edits } };
    const actions = codeActions(params, diagnostics.current(fileOf(uri)), asEdit, (here) => proveItActions(uri, here));
    return takesActions() ? actions : actions.flatMap(({ command }) => command ?? []);
  });

  connection.onRequest(messages.TESTS_REQUEST, ({ uri }: messages.TestsParams) => testsOf(fileOf(uri), sources));

  connection.onRequest(messages.WORKSPACE_TESTS_REQUEST, async () => {
    const found: messages.TestFile[] = [];
    await updates.indexed;
    await background.run(collectTests(sources, found));
    return found;
  });

  connection.onRequest(messages.LINT_WORKSPACE_REQUEST, async (...args: unknown[]) => {
    // The token comes last, whether or not the client sent parameters.
    const token = args.at(-1) as CancellationToken;
    const result = await updates.lintWorkspace(token);
    return token.isCancellationRequested ? new ResponseError(LSPErrorCodes.RequestCancelled, 'Cancelled.') : result;
  });

  registerAuthoring(connection, documents, {
    openText: (file) => sources.open.get(file)?.document.getText(),
    findings: (file) => diagnostics.current(file).linted?.findings ?? [],
  });
  documents.listen(connection);
  connection.listen();
}
