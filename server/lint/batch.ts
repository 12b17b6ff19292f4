// Lints many files in two passes: all are indexed, and then each is linted with the others known.

import { summarize } from '../java/summary';
import { Workspace } from '../java/workspace';
import { ConfigFiles } from './configFiles';
import { lintTokens, locate, whyNotLinted, type LintedFile } from './project';
import type { LintReport } from './report';
import { readJava } from './sourceFiles';

export interface Input {
  file: string;
  /** `named` is the user's own choice, `found` is in a folder that they named, and `context` is only indexed. */
  role: 'named' | 'found' | 'context';
}

export class Batch {
  readonly report: LintReport = { files: 0, findings: [], notices: [] };
  private readonly configs = new ConfigFiles();
  private readonly workspace = new Workspace();

  /** Why each file is not in the workspace. Only the thread that is to lint it says so. */
  private readonly failures = new Map<string, unknown>();

  constructor(inputs: Input[]) {
    for (const { file } of inputs) {
      try {
        this.workspace.set(summarize(file, readJava(file, this.configs.forFile(file).encoding)));
      } catch (error) {
        this.failures.set(file, error);
      }
    }
  }

  lint({ file, role }: Input): LintedFile | undefined {
    if (role === 'context') return undefined;
    const { report, workspace } = this;
    const tell = (message: string) => report.notices.push({ file, message });
    const onRuleError = (rule: string, error: unknown) =>
      tell(`The rule ${rule} failed here (${String(error)}). The others ran.`);
    try {
      const tokens = workspace.summary(file)?.tokens;
      if (!tokens) throw this.failures.get(file);
      const linted = lintTokens(file, tokens, workspace, this.configs.forFile(file), onRuleError);
      if (!linted.isGenerated) report.files++;
      else if (role === 'named') tell('Not linted, because it is marked as generated.');
      for (const finding of linted.findings) report.findings.push(locate(finding, linted, workspace));
      return linted;
    } catch (error) {
      tell(whyNotLinted(error));
      return undefined;
    }
  }
}
