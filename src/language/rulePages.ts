import * as vscode from 'vscode';
import { UserError } from '../../server/errors';
import { OPEN_RULE_PAGE_COMMAND, RULE_PAGES_FOLDER } from '../../server/lsp/messages';

/** The server links a rule's id to its Markdown file, which would open as source text and not as a page. */
export function withRulePageLink(diagnostic: vscode.Diagnostic): vscode.Diagnostic {
  if (typeof diagnostic.code === 'object') {
    const { value } = diagnostic.code;
    const target = vscode.Uri.from({ scheme: 'command', path: OPEN_RULE_PAGE_COMMAND, query: JSON.stringify([value]) });
    diagnostic.code = { value, target };
  }
  return diagnostic;
}

/** Without a rule, the user picks one. */
export async function openRulePage(extension: vscode.Uri, rule?: string): Promise<void> {
  const folder = vscode.Uri.joinPath(extension, RULE_PAGES_FOLDER);
  const rules = (await vscode.workspace.fs.readDirectory(folder)).flatMap(
    ([name]) => /^([a-z\d-]+)\.md$/.exec(name)?.[1] ?? [],
  );
  const chosen = rule ?? (await vscode.window.showQuickPick(rules, { placeHolder: 'The rule to read about' }));
  if (!chosen) return;
  if (!rules.includes(chosen)) throw new UserError(`There is no rule "${chosen}".`, 'Pick one with "Explain a Rule".');
  await vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.joinPath(folder, `${chosen}.md`));
}
