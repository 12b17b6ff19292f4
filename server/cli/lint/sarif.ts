import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';
import { version } from '../../../package.json';
import { allRules } from '../../lint/registry';
import type { LintReport, Location } from '../../lint/report';
import { rulePage } from './rules';
import { displayPath } from '../terminal';

const LEVELS = { error: 'error', warning: 'warning', info: 'note', hint: 'note' } as const;
const ROOT = 'SRCROOT';

export function formatSarif({ findings, notices }: LintReport, pageOf = rulePage): string {
  const run: Sarif.Run = {
    tool: {
      driver: {
        name: 'Interleave',
        version,
        rules: allRules.map(({ id, summary, severity }) => ({
          id,
          shortDescription: { text: summary },
          fullDescription: { text: summary },
          help: { text: summary, markdown: pageOf(id) },
          defaultConfiguration: { level: LEVELS[severity] },
        })),
      },
    },
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(path.join(process.cwd(), path.sep)).href } },
    columnKind: 'utf16CodeUnits',
    newlineSequences: ['\r\n', '\n', '\r'],
    invocations: [
      {
        executionSuccessful: true,
        toolExecutionNotifications: notices.map(({ file, message }) => ({
          level: 'warning',
          message: plain(message),
          locations: [{ physicalLocation: { artifactLocation: artifact(file) } }],
        })),
      },
    ],
    results: findings.map((finding) => ({
      ruleId: finding.rule,
      ruleIndex: allRules.findIndex(({ id }) => id === finding.rule),
      level: LEVELS[finding.severity],
      message: plain(finding.message),
      locations: [location(finding)],
      relatedLocations: finding.related.map((place, id) => ({ id, ...location(place), message: plain(place.message) })),
    })),
  };
  const log: Sarif.Log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}

/** SARIF reads `[text](target)` in a message as a link, and Java's `locks[i](` could look like one. */
function plain(text: string): Sarif.Message {
  return { text: text.replace(/\[([^\]]*)\](?=\()/g, '\\[$1\\]') };
}

function location({ file, line, column, endLine, endColumn }: Location): Sarif.Location {
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return { physicalLocation: { artifactLocation: artifact(file), region } };
}

function artifact(file: string): Sarif.ArtifactLocation {
  const shown = displayPath(file);
  if (path.isAbsolute(shown)) return { uri: pathToFileURL(file).href.replace(/[[\]|^]/g, encodeURIComponent) };
  return { uri: shown.split(path.sep).map(encodeURIComponent).join('/'), uriBaseId: ROOT };
}
