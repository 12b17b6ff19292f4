import type { LintReport } from '../../lint/report';
import { displayPath } from '../terminal';

export function formatJson({ files, findings, notices }: LintReport): string {
  const shown = <Item extends { file: string }>(item: Item) => ({ ...item, file: displayPath(item.file) });
  const json = {
    version: 1,
    files,
    findings: findings.map((finding) => ({ ...shown(finding), related: finding.related.map(shown) })),
    notices: notices.map(shown),
  };
  return `${JSON.stringify(json, undefined, 2)}\n`;
}
