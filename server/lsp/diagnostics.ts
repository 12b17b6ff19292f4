// Lints one file at a time and publishes the result.

import { DiagnosticSeverity, type Connection, type Diagnostic } from 'vscode-languageserver';
import type { UserError } from '../errors';
import { lintTokens, locate, whyNotLinted, type LintedFile } from '../lint/project';
import { diagnosticOf, fileOf, noticeOf, uriOf } from './convert';
import type { OpenSource, Sources } from './sources';

export interface Checked {
  /** Absent when the file was skipped or could not be linted. */
  linted?: LintedFile;
  /** One for each finding, in the same order; or the notice of why there are none. */
  diagnostics: Diagnostic[];
}

export class Diagnostics {
  private readonly published = new Map<string, Diagnostic[]>();
  private readonly latest = new WeakMap<OpenSource, Checked>();
  private readonly brokenConfigs = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly sources: Sources,
  ) {}

  check(file: string): Checked {
    const checked = this.lint(file);
    const open = this.sources.open.get(file);
    if (open) this.latest.set(open, checked);
    this.publish(file, checked.diagnostics);
    return checked;
  }

  /** The result for an open document's present text. */
  current(file: string): Checked {
    const open = this.sources.open.get(file);
    return (open && this.latest.get(open)) ?? this.check(file);
  }

  clear(file: string): void {
    this.publish(file, []);
  }

  /** The files that share a finding with this one, whichever of them shows it. */
  linkedTo(file: string): string[] {
    return [...this.published].flatMap(([other, diagnostics]) => {
      const related = diagnostics
        .flatMap((one) => one.relatedInformation ?? [])
        .map(({ location }) => fileOf(location.uri));
      if (other === file) return related;
      return related.includes(file) ? other : [];
    });
  }

  showBrokenConfig({ message, remedy, problems: [problem] }: UserError, file: string): void {
    const text = `${problem?.message ?? message} ${remedy} Until then the defaults apply.`;
    this.brokenConfigs.add(file);
    this.publish(file, [noticeOf(text, DiagnosticSeverity.Error, problem?.line, problem?.column)]);
  }

  clearBrokenConfigs(): void {
    for (const file of this.brokenConfigs) this.clear(file);
    this.brokenConfigs.clear();
  }

  private lint(file: string): Checked {
    const { sources } = this;
    if (sources.isSkipped(file)) return { diagnostics: [] };
    const logFault = (where: string, error: unknown) =>
      this.connection.console.error(`${where} failed on ${file}: ${error instanceof Error ? error.stack : error}`);
    try {
      const linted = lintTokens(file, sources.load(file), sources.workspace, sources.configOf(file), logFault);
      return {
        linted,
        diagnostics: linted.findings.map((one) => diagnosticOf(locate(one, linted, sources.workspace))),
      };
    } catch (error) {
      logFault('Lint', error);
      return { diagnostics: [noticeOf(whyNotLinted(error), DiagnosticSeverity.Information)] };
    }
  }

  private publish(file: string, diagnostics: Diagnostic[]): void {
    const document = this.sources.open.get(file)?.document;
    if (!document && diagnostics.length === 0 && !this.published.has(file)) return;
    if (diagnostics.length > 0) this.published.set(file, diagnostics);
    else this.published.delete(file);
    void this.connection.sendDiagnostics({
      uri: document?.uri ?? uriOf(file),
      version: document?.version,
      diagnostics,
    });
  }
}
