import { readFileSync } from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { parse } from 'jsonc-parser';
import { describe, expect, it } from 'vitest';
import type { UserError } from '../../../server/errors';
import { DEFAULT_CONFIG, parseConfig } from '../../../server/lint/config';
import { ignoredRacesFor } from '../../../server/lint/configFiles';
import schema from '../../../server/lint/interleave.schema.json';
import { folderWith } from './folders';

const fixture = readFileSync(path.join(__dirname, '../../fixtures/lint/config/version-1.json'), 'utf8');
const fitsSchema = new Ajv({ keywords: ['allowComments', 'allowTrailingCommas'] }).compile(schema);

function complaintAbout(text: string): string {
  try {
    parseConfig(text, 'interleave.json');
  } catch (error) {
    const { problems, remedy } = error as UserError;
    return `${problems[0]!.line}:${problems[0]!.column} ${problems[0]!.message} ${remedy}`;
  }
  return 'accepted';
}

describe('interleave.json', () => {
  it('reads version 1, which its schema accepts too', () => {
    expect(parseConfig(fixture, 'interleave.json')).toEqual({
      severities: new Map(
        Object.entries({ 'test-sleep': 'off', 'future-ignored': 'warning', 'thread-run-called': 'error' }),
      ),
      exclude: ['legacy/**', '*Stub.java'],
      encoding: 'Shift_JIS',
      ignoreRaces: ['Cache.hash', 'com.acme.Stats.*'],
    });
    expect(fitsSchema(parse(fixture))).toBe(true);
  });

  it.for(['', '{}', '// nothing yet'])('takes %j for the defaults', (text) => {
    expect(parseConfig(text, 'interleave.json')).toEqual(DEFAULT_CONFIG);
  });

  it.for([
    ['{ "version": 2, "new": 1 }', /^1:14 .*version 1.* Upgrade/],
    ['{ "lint": { "rules": { "test-slep": "off" } } }', /^1:24 "test-slep" is no rule\. The closest is "test-sleep"/],
    ['{ "lint": { "rules": { "test-sleep": "warn" } } }', /^1:38 .*no severity.* error, warning, info, hint, off/],
    ['{\r\n"rules": {} }', /^2:1 "rules" is no setting/],
    ['{ "lint": { "exclude": "legacy" } }', /^1:24 A list of patterns/],
    ['{ "run": { "ignoreRaces": ["a", 1] } }', /^1:33 A list of patterns/],
    ['[]', /^1:1 An object is expected/],
  ] as const)('points at the mistake in %j, which its schema refuses too', ([text, complaint]) => {
    expect(complaintAbout(text)).toMatch(complaint);
    expect(fitsSchema(parse(text))).toBe(false);
  });

  it.for([
    ['{ "lint": {} "run": {} }', /^1:14 This is not JSON: comma expected/],
    ['{ "lint": {}, "lint": {} }', /^1:15 "lint" is set twice/],
    ['{ "lint": { "encoding": "klingon" } }', /^1:25 This encoding is unknown/],
  ] as const)('points at the mistake in %j', ([text, complaint]) => expect(complaintAbout(text)).toMatch(complaint));

  it('gives the races of the nearest file, even if that is UTF-16', () => {
    const root = folderWith({
      'interleave.json': '{ "run": { "ignoreRaces": ["Outer.x"] } }',
      'module/interleave.json': Buffer.from('\ufeff{ "run": { "ignoreRaces": ["Inner.x"] } }', 'utf16le'),
      'module/src/A.java': '',
    });
    expect(ignoredRacesFor(path.join(root, 'module/src/A.java'))).toEqual(['Inner.x']);
    expect(ignoredRacesFor(path.join(root, 'module'))).toEqual(['Inner.x']);
    expect(ignoredRacesFor(root)).toEqual(['Outer.x']);
  });
});
