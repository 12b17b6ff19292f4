// Turns what a compiler or build tool printed into an error for the user.

import { UserError, type CompileProblem } from '../../errors';

const JAVAC_ERROR = /^\s*(\S.*?\.java):(\d+): error: (.*)$/;
const MAVEN_ERROR = /^\[ERROR\] (.+?\.java):\[(\d+)(?:,(\d+))?\] (?:error: )?(.*)$/;
const DETAIL = /^(?:\[ERROR\])? +((?:symbol|location|required|found|reason)\s*:.*)$/;
const CARET = /^\s*\^$/;
const SYNTAX_ERROR =
  /^(?:illegal start of|not a statement|reached end of file|unclosed |(?:'.+'|<identifier>|class, interface.*) expected$)/;
const SHOWN_LINES = 12;

export function compileProblems(output: string): CompileProblem[] {
  const problems = new Map<string, CompileProblem>();
  let last: CompileProblem | undefined;
  for (const line of output.split('\n')) {
    const problem = problemIn(line);
    const detail = DETAIL.exec(line)?.[1];
    if (problem) {
      // Maven and Gradle repeat each error in their summaries.
      const key = JSON.stringify(problem);
      if (!problems.has(key)) problems.set(key, problem);
      last = problem;
    } else if (last && detail) last.message += `\n${detail.replace(/\s+/g, ' ')}`;
    else if (last && CARET.test(line)) last.column ??= line.length;
    else if (/: warning: |^\[(?:WARNING|INFO)\]/.test(line)) last = undefined;
  }
  return [...problems.values()];
}

function problemIn(text: string): CompileProblem | undefined {
  const [, file, line, column, message] = MAVEN_ERROR.exec(text) ?? [];
  // On Windows, Maven writes /C:/folder/File.java.
  if (file)
    return {
      path: file.replace(/^\/(?=[A-Za-z]:)/, ''),
      line: Number(line),
      column: column ? Number(column) : undefined,
      message: message ?? '',
    };
  const javac = JAVAC_ERROR.exec(text);
  return javac?.[1] ? { path: javac[1], line: Number(javac[2]), message: javac[3] ?? '' } : undefined;
}

export function isSyntaxError({ message }: CompileProblem): boolean {
  return SYNTAX_ERROR.test(message);
}

/** `remedy` is for a failure that is neither in the sources nor on the disk. */
export function buildFailure(tool: string, output: string, remedy: string): UserError {
  if (/No space left on device|not enough space on the disk|Disk quota exceeded/i.test(output)) {
    return new UserError(`${tool} stopped because the disk is full.`, 'Free some space, then run again.');
  }
  const problems = compileProblems(output);
  if (problems.length > 0) return compileError(problems);
  return new UserError(`${tool} failed:\n${gist(output)}`, remedy);
}

export function compileError(problems: CompileProblem[], hint = ''): UserError {
  const [count, them] = problems.length === 1 ? ['1 error', 'it'] : [`${problems.length} errors`, 'them'];
  return new UserError(`The code does not compile: ${count}.`, `Fix ${them}, then run again. ${hint}`.trim(), problems);
}

function gist(output: string): string {
  const gradle = /\* What went wrong:\n([^]*?)\n+\* Try:/.exec(output)?.[1];
  const lines = (gradle ?? output).split('\n').filter((line) => line.trim());
  const maven = lines.filter((line) => /^\[(?:ERROR|FATAL)\] *\S/.test(line));
  const advice = maven.findIndex((line) => line.includes('To see the full stack trace'));
  const chosen = advice > 0 ? maven.slice(0, advice) : maven;
  if (chosen.length > 0) return chosen.slice(0, SHOWN_LINES).join('\n');
  return (gradle ? lines.slice(0, SHOWN_LINES) : lines.slice(-SHOWN_LINES)).join('\n');
}
