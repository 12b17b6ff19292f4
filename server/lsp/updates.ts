// Decides what is indexed and linted when. The edited document comes first; all else waits for a pause in the typing.

import { statSync } from 'node:fs';
import path from 'node:path';
import { DiagnosticSeverity, type CancellationToken } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { CONFIG_FILE } from '../lint/config';
import { isJavaFile } from '../lint/sourceFiles';
import type { Background } from './background';
import { fileOf, isOnDisk } from './convert';
import type { Diagnostics } from './diagnostics';
import type { LintWorkspaceResult } from './messages';
import type { Sources } from './sources';

const TYPING_PAUSE_MILLIS = 200;

export class Updates {
  debounceMillis = 120;
  /** Settles when the changes on disk that are known so far are indexed. */
  indexed: Promise<void> = Promise.resolve();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  /** Files that changed, whose effect on others is not worked out yet; then the files to lint again. */
  private readonly changed = new Set<string>();
  private readonly stale = new Set<string>();
  private isRefreshing = false;
  private showsClosedFiles = false;

  constructor(
    private readonly sources: Sources,
    private readonly diagnostics: Diagnostics,
    private readonly background: Background,
    private readonly events: { onIndexChanged(): void; onError(error: unknown): void },
  ) {}

  edited(document: TextDocument): void {
    const file = fileOf(document.uri);
    const isNew = !this.sources.open.has(file);
    this.sources.open.set(file, { document });
    if (isNew && isOnDisk(file) && !this.sources.belongsToWorkspace(file)) this.reindex(this.sources.scanBeside(file));
    const delay = isNew ? 0 : this.debounceMillis;
    this.background.pause(isNew ? 0 : delay + TYPING_PAUSE_MILLIS);
    clearTimeout(this.timers.get(file));
    const check = () => {
      this.timers.delete(file);
      this.diagnostics.current(file);
      this.refreshAround(file);
    };
    this.timers.set(file, setTimeout(check, delay));
  }

  /** Unsaved edits are gone, so the file on disk counts again. */
  closed(document: TextDocument): void {
    const file = fileOf(document.uri);
    clearTimeout(this.timers.get(file));
    this.timers.delete(file);
    this.sources.open.delete(file);
    if (!this.isShown(file)) this.diagnostics.clear(file);
    this.changedOnDisk([file]);
  }

  /** Files or folders that were created, changed or deleted. Events can be merged or late, so the disk decides which. */
  changedOnDisk(paths: string[]): void {
    if (paths.some((changed) => path.basename(changed) === CONFIG_FILE)) this.setRoots(this.sources.roots);
    this.reindex(this.reread(paths));
  }

  setRoots(roots: string[]): void {
    this.sources.roots = roots;
    this.diagnostics.clearBrokenConfigs();
    this.sources.rereadConfig();
    this.reindex(this.rescan());
  }

  async lintWorkspace(token: CancellationToken): Promise<LintWorkspaceResult> {
    const result = { files: 0, warnings: 0, notes: 0 };
    await this.indexed;
    this.showsClosedFiles = true;
    this.sources.forgetChanges();
    await this.background.run(this.lintAll(result, token));
    return result;
  }

  private *lintAll(result: LintWorkspaceResult, token: CancellationToken): Generator<void> {
    for (const file of new Set([...this.sources.open.keys(), ...this.sources.files])) {
      if (token.isCancellationRequested) return;
      if (!this.isShown(file)) continue;
      const { linted, diagnostics } = this.diagnostics.check(file);
      if (linted && !linted.isGenerated) result.files++;
      const loud = diagnostics.filter(({ severity }) => severity && severity <= DiagnosticSeverity.Warning).length;
      result.warnings += loud;
      result.notes += diagnostics.length - loud;
      yield;
    }
  }

  private *rescan(): Generator<void> {
    const { sources } = this;
    for (const file of sources.files) if (!sources.belongsToWorkspace(file)) this.remove(file);
    for (const open of sources.open.values()) open.tokens = undefined;
    for (const root of sources.roots) yield* sources.scan(root, () => undefined);
    if (this.showsClosedFiles) for (const file of sources.files) this.stale.add(file);
  }

  private *reread(paths: string[]): Generator<void> {
    const { sources } = this;
    const gone = new Set<string>();
    for (const changed of paths) {
      const kind = isOnDisk(changed) ? kindOf(changed) : undefined;
      if (kind === undefined && !sources.isSkipped(changed)) gone.add(changed);
      else if (kind === 'folder' && sources.belongsToWorkspace(path.join(changed, CONFIG_FILE))) {
        yield* sources.scan(changed, (file) => this.changed.add(file));
      } else if (kind === 'file' && isJavaFile(changed) && !sources.isSkipped(changed)) {
        if (sources.belongsToWorkspace(changed)) sources.files.add(changed);
        yield* sources.index(changed);
        this.changed.add(changed);
      }
      yield;
    }
    if (gone.size === 0) return;
    // The removal of a folder is one event, with none for the files in it.
    const isGone = (file: string): boolean =>
      gone.has(file) || (path.dirname(file) !== file && isGone(path.dirname(file)));
    for (const file of new Set([...gone, ...[...sources.files].filter(isGone)])) {
      this.changed.add(file);
      yield this.remove(file);
    }
  }

  private remove(file: string): void {
    this.sources.forget(file);
    if (!this.sources.open.has(file)) this.diagnostics.clear(file);
  }

  private reindex(steps: Generator<unknown>): void {
    this.indexed = this.indexed
      .then(() => this.background.run(steps))
      .then(() => this.refreshAround())
      .catch(this.events.onError);
  }

  /** Open documents are few, so all of them are linted again. Of the others, only those near a change are. */
  private refreshAround(edited?: string): void {
    if (edited) this.changed.add(edited);
    for (const file of this.sources.open.keys()) if (file !== edited) this.stale.add(file);
    if (this.isRefreshing) return;
    this.isRefreshing = true;
    this.background.run(this.refresh()).catch(this.events.onError);
  }

  private *refresh(): Generator<void> {
    try {
      while (this.changed.size + this.stale.size > 0) {
        const open = [...this.sources.open.keys()].find((file) => this.stale.has(file));
        const [changed] = this.changed;
        const [file] = open === undefined ? this.stale : [open];
        if (open === undefined && changed !== undefined) {
          this.changed.delete(changed);
          yield* this.markAround(changed);
        } else if (file !== undefined) {
          this.stale.delete(file);
          if (this.isShown(file)) this.diagnostics.check(file);
        }
        yield;
      }
      this.events.onIndexChanged();
    } finally {
      this.isRefreshing = false;
    }
  }

  private *markAround(file: string): Generator<void> {
    if (this.sources.open.has(file)) yield* this.sources.index(file);
    if (!this.showsClosedFiles) return;
    for (const near of [file, ...this.sources.takeAffected(file), ...this.diagnostics.linkedTo(file)]) {
      if (!this.sources.open.has(near)) this.stale.add(near);
    }
  }

  private isShown(file: string): boolean {
    return this.sources.open.has(file) || (this.showsClosedFiles && this.sources.files.has(file));
  }
}

function kindOf(file: string): 'file' | 'folder' | undefined {
  try {
    return statSync(file).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}
