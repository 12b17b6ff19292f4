// Runs the rules on one file. Pure: text goes in and findings come out.
import { analyze, type JavaFile } from '../java/file';
import type { Tokens } from '../java/syntax/tokens';
import { contains } from '../java/tree';
import type { Workspace } from '../java/workspace';
import { allRules } from './registry';
import type { Finding, Problem, Rule } from './rule';
import { withoutSeries } from './state/repeats';

export interface LintOptions {
  /** All of them by default. Filter the findings instead to turn a rule off, or a more general one will speak up. */
  rules?: readonly Rule[];
  /** Told of a rule that threw. The other rules still run. Without it, the error is thrown once they have. */
  onError?(rule: string, error: unknown): void;
}

interface Reported {
  rule: Rule;
  problem: Problem;
}

/** Throws `SourceLimitError` for a source past the parser's limits. */
export function lintText(source: string | Tokens, path: string, options: LintOptions & { workspace?: Workspace } = {}) {
  return lint(analyze(path, source, options.workspace), options);
}

/** The findings, in the order of the text. */
export function lint(java: JavaFile, { rules = allRules, onError }: LintOptions = {}): Finding[] {
  const reported: Reported[] = [];
  const unreported: unknown[] = [];
  const places = new Set<string>();
  for (const rule of rules) {
    try {
      rule.check(java, (problem) => {
        const place = `${rule.id} ${problem.at.start}-${problem.at.end}`;
        if (!places.has(place)) reported.push({ rule, problem });
        places.add(place);
      });
    } catch (error) {
      if (onError) onError(rule.id, error);
      else unreported.push(error);
    }
  }
  if (unreported.length > 0) throw unreported[0];
  const specific = reported.filter(({ rule }) => rule.supersedes);
  // A method that is not written to its end would be blamed for what it lacks, such as an `unlock()`.
  const unfinished = java.all('method').filter(({ isUnclosed }) => isUnclosed);
  const kept = reported
    .filter(({ problem }) => !unfinished.some((method) => contains(method, problem.at)))
    .filter((general) => !specific.some((other) => supersedes(other, general)));
  return withoutSeries(java, kept)
    .map((each) => toFinding(java, each))
    .sort((one, other) => one.start - other.start || one.rule.localeCompare(other.rule));
}

function supersedes(specific: Reported, general: Reported): boolean {
  if (!specific.rule.supersedes?.includes(general.rule.id)) return false;
  const { at, variable, covers } = specific.problem;
  const other = general.problem;
  if (variable !== undefined && variable === other.variable) return true;
  return [at, ...(covers ?? [])].some(({ start, end }) => start < other.at.end && other.at.start < end);
}

function toFinding(java: JavaFile, { rule, problem }: Reported): Finding {
  const { at, message, variable, severity = rule.severity, related = [], fixes = [] } = problem;
  const finding: Finding = {
    rule: rule.id,
    severity,
    message,
    start: at.start,
    end: at.end,
    related: related.map(({ at: { start, end }, message, path = java.path }) => ({ path, start, end, message })),
    fixes: fixes.filter((fix) => fix !== undefined),
    field: variable?.role === 'field' ? { owner: variable.owner.qualifiedName, name: variable.name } : undefined,
  };
  // Names are slices of the source, and would keep all of it alive for as long as the finding is.
  return structuredClone(finding);
}
