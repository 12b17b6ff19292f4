import path from 'node:path';
import * as vscode from 'vscode';
import type { CompileProblem } from '../../server/errors';
import { locationOf } from '../locations';
import type { Buttons } from '../notify';

/** The compiler's errors of the last run, on their lines and in the Problems view. */
export class CompileProblems implements vscode.Disposable {
  private readonly diagnostics = vscode.languages.createDiagnosticCollection('interleave-build');
  private readonly onEdit = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0) this.diagnostics.delete(document.uri);
  });

  /** Returns a button that leads to the first error. */
  show(problems: CompileProblem[]): Buttons {
    const located = problems.flatMap((problem) => {
      const location = locationOf(problem);
      return location ? [{ problem, location }] : [];
    });
    this.diagnostics.set(
      located.map(({ problem, location }) => [
        location.uri,
        [Object.assign(new vscode.Diagnostic(location.range, problem.message), { source: 'javac' })],
      ]),
    );
    if (!located[0]) return {};
    const { problem, location } = located[0];
    return {
      [`Go to ${path.basename(problem.path)}:${problem.line}`]: () =>
        vscode.window.showTextDocument(location.uri, { selection: location.range }),
    };
  }

  clear(): void {
    this.diagnostics.clear();
  }

  dispose(): void {
    this.onEdit.dispose();
    this.diagnostics.dispose();
  }
}
