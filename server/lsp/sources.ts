// The Java sources that the server knows: the open documents as they are now, and the rest as they are on disk.

import path from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { UserError } from '../errors';
import { summarize, type FileSummary } from '../java/summary';
import { tokenize, type Tokens } from '../java/syntax/tokens';
import { Workspace } from '../java/workspace';
import { DEFAULT_CONFIG, type Config } from '../lint/config';
import { ConfigFiles } from '../lint/configFiles';
import { isBuildOutput, javaFilesIn, javaFilesUnder, readJava } from '../lint/sourceFiles';
import { isInside } from '../run/files';
import { isOnDisk } from './convert';
import { neighboursOf } from './neighbours';

/** One version of an open document. */
export interface OpenSource {
  document: TextDocument;
  /** Absent until the document's present text is needed. */
  tokens?: Tokens;
}

export class Sources {
  readonly workspace = new Workspace();
  readonly open = new Map<string, OpenSource>();
  /** The files of the workspace's folders, whether or not they could be parsed. */
  readonly files = new Set<string>();
  roots: string[] = [];
  /** How each changed file was when `takeAffected` last spoke of it. */
  private readonly former = new Map<string, FileSummary | undefined>();
  private configs: ConfigFiles;

  constructor(
    private readonly onBrokenConfig: (error: UserError, file: string) => void,
    private readonly log: (text: string) => void,
  ) {
    this.configs = new ConfigFiles(onBrokenConfig);
  }

  rereadConfig(): void {
    this.configs = new ConfigFiles(this.onBrokenConfig);
  }

  configOf(file: string): Config {
    return isOnDisk(file) ? this.configs.forFile(file) : DEFAULT_CONFIG;
  }

  /** Whether the path is build output or excluded. */
  isSkipped(file: string): boolean {
    if (!isOnDisk(file)) return false;
    const roots = this.roots.filter((root) => isInside(root, file));
    const isOutput = roots.length > 0 && roots.every((root) => isBuildOutput(file, root));
    return isOutput || this.configs.forFile(file).excludes(file);
  }

  belongsToWorkspace(file: string): boolean {
    return isOnDisk(file) && this.roots.some((root) => isInside(root, file)) && !this.isSkipped(file);
  }

  /** Parses the file's present text and tells the workspace of it. Throws when it cannot be read or is past a limit. */
  load(file: string): Tokens {
    const open = this.open.get(file);
    if (open?.tokens) return open.tokens;
    try {
      const text = open?.document.getText() ?? readJava(file, this.configOf(file).encoding);
      const known = this.workspace.summary(file)?.tokens;
      const tokens = known?.text === text ? known : tokenize(text);
      if (tokens !== known && !this.isSkipped(file)) {
        this.remember(file);
        this.workspace.set(summarize(file, tokens));
      }
      if (open) open.tokens = tokens;
      return tokens;
    } catch (error) {
      this.unindex(file);
      throw error;
    }
  }

  /** As `load`, but a failure is only logged: the user hears of it when the file is linted. */
  tryToLoad(file: string): Tokens | undefined {
    try {
      return this.load(file);
    } catch (error) {
      this.log(`${file} is not indexed: ${String(error)}`);
      return undefined;
    }
  }

  /** Loads the file, and does ahead of time what a keystroke in another file would otherwise wait for. */
  *index(file: string): Generator<void> {
    const summary = this.tryToLoad(file) && this.workspace.summary(file);
    if (!summary) return;
    yield;
    try {
      while (!summary.prepareFurther()) yield;
    } catch (error) {
      this.log(`${file} is not indexed: ${String(error)}`);
      if (this.workspace.summary(file) === summary) this.unindex(file);
    }
  }

  /** The files to which this one has come to look different, since this was last asked. */
  takeAffected(file: string): Iterable<string> {
    const [former, present] = [this.former.get(file), this.workspace.summary(file)];
    if (!this.former.delete(file) || former?.fingerprint() === present?.fingerprint()) return [];
    return neighboursOf([former ?? [], present ?? []].flat(), this.workspace);
  }

  /** For when every file is about to be linted. */
  forgetChanges(): void {
    this.former.clear();
  }

  forget(file: string): void {
    this.files.delete(file);
    if (!this.open.has(file)) this.unindex(file);
  }

  /** Indexes the new files below a folder. */
  *scan(folder: string, onNew: (file: string) => void): Generator<void> {
    const onUnreadable = (unread: string, error: Error) => this.log(`${unread} is not indexed: ${error.message}`);
    for (const file of javaFilesUnder(folder, this.configs, onUnreadable)) {
      if (file && !this.files.has(file) && this.belongsToWorkspace(file)) {
        this.files.add(file);
        yield* this.index(file);
        onNew(file);
      }
      yield;
    }
  }

  /** A file from outside the workspace is linted with those beside it known. */
  *scanBeside(file: string): Generator<void> {
    for (const sibling of javaFilesIn(path.dirname(file), this.configs)) yield* this.index(sibling);
  }

  private unindex(file: string): void {
    this.remember(file);
    this.workspace.delete(file);
  }

  private remember(file: string): void {
    if (!this.former.has(file)) this.former.set(file, this.workspace.summary(file));
  }
}
