// Lints many files in two passes: all are parsed, and then each is linted with the others known.

import { parse } from '../java/parse';
import { summarize } from '../java/summary';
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
  readonly report: LintReport = { files: 0, findings: [], notices: [] };
  private readonly configs = new ConfigFiles();
  private readonly workspace = new Workspace();

  /** Absent for a file that cannot be read or is past a limit. */
  parse(input: Input): Syntax | undefined {
    const { file } = input;
    return this.attempt(input, () => parse(readJava(file, this.configs.forFile(file).encoding)));
  }

  index(input: Input, syntax: Syntax | undefined): void {
    if (syntax) this.attempt(input, () => this.workspace.set(summarize(input.file, syntax)));
  }

  lint(input: Input): LintedFile | undefined {
    const { report, workspace } = this;
    const { file, role } = input;
    const syntax = workspace.summary(file)?.syntax;
    if (!syntax || role === 'context') return undefined;
    const tell = (message: string) => report.notices.push({ file, message });
    const onRuleError = (rule: string, error: unknown) =>
      tell(`The rule ${rule} failed here (${String(error)}). The others ran.`);
    return this.attempt(input, () => {
      const linted = lintSyntax(file, syntax, workspace, this.configs.forFile(file), onRuleError);
      if (!linted.isGenerated) report.files++;
      else if (role === 'named') tell('Not linted, because it is marked as generated.');
      for (const finding of linted.findings) report.findings.push(locate(finding, linted, workspace));
      return linted;
    });
  }

  private attempt<Result>({ file, role }: Input, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (role !== 'context') this.report.notices.push({ file, message: whyNotLinted(error) });
      return undefined;
    }
  }
}
