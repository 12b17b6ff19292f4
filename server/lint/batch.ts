// Lints many files in two passes: all are indexed, and then each is linted with the others known.

import { parse } from '../java/parse';
import { summarize, type FileSummary } from '../java/summary';
import type { Syntax } from '../java/syntax';
import { Workspace } from '../java/workspace';
import { ConfigFiles } from './configFiles';
import { lintSyntax, locate, whyNotLinted, type LintedFile } from './project';
import type { LintReport } from './report';
import { readJava } from './sourceFiles';

export interface Input {
  file: string;
  /** `named` is the user's own choice, `found` is in a folder that they named, and `context` is only indexed. */
  role: 'named' | 'found' | 'context';
}

/** Needs `loadParser()` to have finished. */
export class Batch {
  readonly summaries: FileSummary[] = [];
  private readonly report: LintReport = { files: 0, findings: [], notices: [] };
  private readonly configs = new ConfigFiles();
  private readonly parsed = new Map<Input, Syntax>();

  index(input: Input): void {
    const { file, role } = input;
    try {
      const syntax = parse(readJava(file, this.configs.forFile(file).encoding));
      this.summaries.push(summarize(file, syntax));
      if (role !== 'context') this.parsed.set(input, syntax);
    } catch (error) {
      if (role !== 'context') this.report.notices.push({ file, message: whyNotLinted(error) });
    }
  }

  /** `others` are the summaries of the files that other batches have indexed. */
  lint(others: FileSummary[] = [], onLinted?: (linted: LintedFile) => void): LintReport {
    const { report } = this;
    const workspace = new Workspace();
    // One order, so that the findings do not depend on how the files were shared out.
    for (const summary of [...this.summaries, ...others].sort((a, b) => (a.path < b.path ? -1 : 1)))
      workspace.set(summary);

    for (const [input, syntax] of this.parsed) {
      this.parsed.delete(input);
      const { file, role } = input;
      const tell = (message: string) => report.notices.push({ file, message });
      const onRuleError = (rule: string, error: unknown) =>
        tell(`The rule ${rule} failed here (${String(error)}). The others ran.`);
      try {
        const linted = lintSyntax(file, syntax, workspace, this.configs.forFile(file), onRuleError);
        if (!linted.isGenerated) report.files++;
        else if (role === 'named') tell('Not linted, because it is marked as generated.');
        for (const finding of linted.findings) report.findings.push(locate(finding, linted, workspace));
        onLinted?.(linted);
      } catch (error) {
        tell(whyNotLinted(error));
      }
    }
    return report;
  }
}
