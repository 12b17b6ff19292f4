// Many warnings of one rule in one larger class most often have one cause: a design that we do not see.
import type { JavaFile } from '../../java/file';
import { append } from '../../java/memo';
import { contains } from '../../java/tree';
import type { Problem, Rule } from '../rule';
import { isInLargerCode } from './harm';

const MAX_SLIPS = 3;

/** The same reports, with all but the first of such a series lowered to notes. */
export function withoutSeries<Report extends { rule: Rule; problem: Problem }>(
  java: JavaFile,
  reports: Report[],
): Report[] {
  const series = new Map<Rule, Report[]>();
  for (const report of reports) {
    const { rule, problem } = report;
    if ((problem.severity ?? rule.severity) !== 'warning') continue;
    const type = java.all('type').findLast((each) => contains(each, problem.at));
    if (type && isInLargerCode(java, type) && !java.sharing.isInTest(type)) append(series, rule, report);
  }
  return reports.map((report) => {
    const alike = series.get(report.rule) ?? [];
    const follows = alike.includes(report) && alike.some(({ problem }) => problem.at.start < report.problem.at.start);
    if (!follows || alike.length <= MAX_SLIPS) return report;
    const message = `${report.problem.message} This file does the same in ${alike.length} places, of which only the first is a warning.`;
    return { ...report, problem: { ...report.problem, severity: 'info', message } };
  });
}
