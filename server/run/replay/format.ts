// A replay file. It is data alone: nothing in it is ever a program, an argument or a classpath.

import { UserError } from '../../errors';
import type { ReplayOptions, Schedule } from '../jvm/types';

export const REPLAY_SUFFIX = '.replay.json';
const FORMAT = 'interleave-replay';
const VERSION = 1;

export interface Replay {
  test: string;
  /** The test's file, from the project's root, with `/`. Absent for a class that was named on a classpath. */
  source?: string;
  /** Where that root was, from the replay file's folder, with `/`. Only a hint: either may have moved. */
  project?: string;
  /** The Java release that found the failure. */
  java: number;
  options: ReplayOptions;
  schedule: Schedule;
}

/** With one turn to a line, for a readable diff. */
export function formatReplay({ schedule, ...rest }: Replay): string {
  const { turns, ...facts } = schedule;
  const members = (value: object, indent: string) =>
    Object.entries(value).flatMap(([name, member]) =>
      member === undefined ? [] : `${indent}"${name}": ${JSON.stringify(member)},`,
    );
  return [
    '{',
    ...members({ format: FORMAT, version: VERSION, ...rest }, '  '),
    '  "schedule": {',
    ...members(facts, '    '),
    '    "turns": [',
    ...turns.map((turn, index) => `      ${JSON.stringify(turn)}${index < turns.length - 1 ? ',' : ''}`),
    '    ]',
    '  }',
    '}\n',
  ].join('\n');
}

/** Says what is wrong with a value, or nothing. `at` names the value. */
type Check = (value: unknown, at: string) => string | undefined;

const is =
  (test: (value: unknown) => boolean, expected: string): Check =>
  (value, at) =>
    test(value) ? undefined : value === undefined ? `"${at}" is missing` : `"${at}" is not ${expected}`;
const optional =
  (check: Check): Check =>
  (value, at) =>
    value === undefined ? undefined : check(value, at);
const matching = (pattern: RegExp, expected: string) =>
  is((value) => typeof value === 'string' && pattern.test(value), expected);
const listOf =
  (check: Check): Check =>
  (value, at) =>
    Array.isArray(value)
      ? value.map((item, index) => check(item, `${at}[${index}]`)).find(Boolean)
      : is(() => false, 'a list')(value, at);
/** `isAllowed` says which values a member that has no check may have. */
const objectOf =
  (checks: Record<string, Check>, isAllowed: (value: unknown) => boolean = () => false): Check =>
  (value, at) => {
    if (!isObject(value)) return is(() => false, 'an object')(value, at);
    const nameOf = (name: string) => (at ? `${at}.${name}` : name);
    const stranger = Object.keys(value).find((name) => !Object.hasOwn(checks, name) && !isAllowed(value[name]));
    if (stranger !== undefined) return `"${nameOf(stranger)}" has no place in a replay file`;
    return Object.entries(checks)
      .map(([name, check]) => check(value[name], nameOf(name)))
      .find(Boolean);
  };

const text = matching(/^/, 'text');
const flag = is((value) => typeof value === 'boolean', 'true or false');
const whole = is(Number.isSafeInteger, 'a whole number');
const int = is((value) => typeof value === 'number' && (value | 0) === value, 'a whole number of 32 bits');
const index = is((value) => typeof value === 'number' && (value | 0) === value && value >= 0, 'a number from 0 up');

/** A schedule may gain such a setting within a version: it can name nothing, and the runner checks it. */
const isSchedulerSetting = (value: unknown) => typeof value === 'number' || typeof value === 'boolean';

const checkReplay = objectOf({
  test: matching(/^[\p{ID_Start}$_][\p{ID_Continue}$.]*#[^\p{Cc}]+$/u, 'the id of a test'),
  source: optional(
    matching(/^(?:(?!\.\.\/)[^/\\\0]+\/)*[^/\\\0]+\.java$/, 'the path of a Java file inside the project'),
  ),
  project: optional(matching(/^(?!\/|[A-Za-z]:)[^\\\0]*$/, 'a relative path')),
  java: index,
  options: objectOf({
    timeouts: optional(matching(/^(?:patient|eager)$/, 'patient or eager')),
    races: optional(flag),
    ignoreRaces: optional(listOf(text)),
  }),
  schedule: objectOf(
    {
      seed: int,
      epochMillis: whole,
      patience: optional(index),
      workLimit: optional(whole),
      eager: optional(flag),
      turns: listOf(objectOf({ thread: index, until: optional(text), arrival: int, early: flag })),
      wakes: listOf(index),
      outcome: optional(text),
    },
    isSchedulerSetting,
  ),
});

/** `name` is the file, for messages. */
export function parseReplay(content: string, name: string): Replay {
  const again = 'Restore it, or explore the test again to get a new one.';
  const data = parseJson(content);
  if (data === undefined && (content.includes(FORMAT) || /^\s*(?:\{[^}]*)?$/.test(content))) {
    throw new UserError(`The replay file ${name} is truncated or damaged.`, again);
  }
  if (!isObject(data) || data.format !== FORMAT) {
    throw new UserError(`${name} is not a replay file.`, `Name the ${REPLAY_SUFFIX} file that a failing run wrote.`);
  }
  const replay = Object.fromEntries(Object.entries(data).filter(([key]) => key !== 'format' && key !== 'version'));
  if (typeof data.version === 'number' && data.version > VERSION) {
    throw new UserError(
      `The replay file ${name} is of version ${data.version}, newer than this Interleave can read (${VERSION}).`,
      'Update Interleave, or explore the test again to get a new file.',
    );
  }
  const fault =
    is((version) => version === VERSION, String(VERSION))(data.version, 'version') ?? checkReplay(replay, '');
  if (fault) throw new UserError(`The replay file ${name} is damaged: ${fault}.`, again);
  return replay as unknown as Replay;
}

function parseJson(content: string): unknown {
  try {
    return JSON.parse(content);
  } catch {
    return undefined;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
