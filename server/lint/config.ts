// The meaning of interleave.json. The schema beside this file gives the names that are allowed.

import { findNodeAtLocation, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { isKnownEncoding } from '../encoding';
import { UserError } from '../errors';
import { LineMap } from './lines';
import type { Severity } from './rule';
import schema from './interleave.schema.json';

export const CONFIG_FILE = 'interleave.json';

export interface Config {
  severities: ReadonlyMap<string, Severity | 'off'>;
  exclude: string[];
  encoding?: string;
  ignoreRaces: string[];
}

export const DEFAULT_CONFIG: Config = { severities: new Map(), exclude: [], ignoreRaces: [] };

const { version, lint, run } = schema.properties;
const RULE_IDS = lint.properties.rules.propertyNames.enum;
const SEVERITIES = lint.properties.rules.additionalProperties.enum;

class Mistake extends Error {
  constructor(
    readonly offset: number,
    message: string,
    readonly remedy: string,
  ) {
    super(message);
  }
}

/** Throws a `UserError` that points at the first mistake. Comments and trailing commas are allowed. */
export function parseConfig(text: string, file: string): Config {
  try {
    return readConfig(text);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const problem = { path: file, ...new LineMap(text).placeOf(error.offset), message: error.message };
    throw new UserError(`${CONFIG_FILE} cannot be used.`, error.remedy, [problem]);
  }
}

function readConfig(text: string): Config {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) {
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
    throw new Mistake(errors[0].offset, `This is not JSON: ${cause.toLowerCase()}.`, 'Mend the syntax at that place.');
  }
  if (!root) return DEFAULT_CONFIG;
  checkVersion(findNodeAtLocation(root, ['version']));
  const sections = members(root, Object.keys(schema.properties), 'setting');
  const lintSettings = members(sections.get('lint'), Object.keys(lint.properties), 'lint setting');
  const runSettings = members(sections.get('run'), Object.keys(run.properties), 'run setting');
  const rules = members(lintSettings.get('rules'), RULE_IDS, 'rule');
  return {
    severities: new Map([...rules].map(([id, node]) => [id, severity(node)])),
    exclude: strings(lintSettings.get('exclude')),
    encoding: encoding(lintSettings.get('encoding')),
    ignoreRaces: strings(runSettings.get('ignoreRaces')),
  };
}

function checkVersion(node: Node | undefined): void {
  if (!node || node.value === version.const) return;
  const newer = typeof node.value === 'number' && node.value > version.const;
  const remedy = newer ? 'Upgrade Interleave.' : `Write "version": ${version.const}.`;
  throw new Mistake(node.offset, `This Interleave reads version ${version.const} of the format only.`, remedy);
}

function members(node: Node | undefined, allowed: string[], kind: string): Map<string, Node> {
  const found = new Map<string, Node>();
  if (node && node.type !== 'object') throw new Mistake(node.offset, 'An object is expected.', 'Write { … } there.');
  for (const [key, value] of node?.children?.map((property) => property.children ?? []) ?? []) {
    if (!key || !value) continue;
    const name = String(key.value);
    if (!allowed.includes(name)) throw new Mistake(key.offset, `"${name}" is no ${kind}.`, suggest(name, allowed));
    if (found.has(name)) throw new Mistake(key.offset, `"${name}" is set twice.`, 'Keep one of the two.');
    found.set(name, value);
  }
  return found;
}

function suggest(name: string, allowed: string[]): string {
  if (allowed.length <= 5) return `Use one of: ${allowed.join(', ')}.`;
  const pairs = (text: string) => Array.from(text.toLowerCase(), (_, at) => text.toLowerCase().slice(at, at + 2));
  const likeness = (other: string) =>
    pairs(other).filter((pair) => pairs(name).includes(pair)).length / (other.length + name.length);
  const closest = allowed.reduce((best, other) => (likeness(other) > likeness(best) ? other : best));
  return `The closest is "${closest}". "interleave lint --list-rules" shows them all.`;
}

function severity(node: Node): Severity | 'off' {
  if (SEVERITIES.includes(node.value)) return node.value;
  throw new Mistake(node.offset, 'This is no severity.', suggest(String(node.value), SEVERITIES));
}

function strings(node: Node | undefined): string[] {
  if (!node) return [];
  const wrong = node.type === 'array' ? node.children?.find((item) => item.type !== 'string' || !item.value) : node;
  if (wrong) throw new Mistake(wrong.offset, 'A list of patterns is expected.', 'Write it as ["first", "second"].');
  return node.children?.map((item) => String(item.value)) ?? [];
}

function encoding(node: Node | undefined): string | undefined {
  if (!node || (node.type === 'string' && isKnownEncoding(node.value))) return node?.value;
  throw new Mistake(node.offset, 'This encoding is unknown.', 'Use a name such as "windows-1252" or "Shift_JIS".');
}
