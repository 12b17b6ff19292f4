// From the `interleave.*` settings to a request. settings.json can hold anything, so each value is checked.

import { homedir } from 'node:os';
import path from 'node:path';
import { UserError } from '../../server/errors';
import type { RunOptions, Setup } from '../../server/run/request';

export type Action = 'explore' | 'repeat' | 'sweep';

export interface Settings {
  get(key: string): unknown;
}

interface Shape<T> {
  expected: string;
  fits(value: unknown): value is T;
}

const isText = (value: unknown) => typeof value === 'string';
const isWhole = (value: unknown): value is number => Number.isSafeInteger(value);
const isCount = (value: unknown): value is number => isWhole(value) && value > 0;

const FLAG: Shape<boolean> = { expected: 'true or false', fits: (value) => typeof value === 'boolean' };
const TEXT: Shape<string> = { expected: 'a string', fits: isText };
const COUNT: Shape<number> = { expected: 'a whole number above 0', fits: isCount };
const SEED: Shape<number | null> = {
  expected: 'a whole number, or null',
  fits: (value) => value === null || isWhole(value),
};
const SECONDS: Shape<number> = {
  expected: 'a number above 0',
  fits: (value): value is number => typeof value === 'number' && value > 0,
};
const TIMEOUTS: Shape<'patient' | 'eager'> = {
  expected: '"patient" or "eager"',
  fits: (value) => value === 'patient' || value === 'eager',
};
const COUNTS: Shape<number[]> = {
  expected: 'a list of whole numbers above 0',
  fits: (value): value is number[] => Array.isArray(value) && value.length > 0 && value.every(isCount),
};
const TEXTS: Shape<string[]> = {
  expected: 'a list of strings',
  fits: (value): value is string[] => Array.isArray(value) && value.every(isText),
};
const TEXT_MAP: Shape<Record<string, string>> = {
  expected: 'an object whose values are strings',
  fits: (value): value is Record<string, string> =>
    typeof value === 'object' && value !== null && !Array.isArray(value) && Object.values(value).every(isText),
};

function reader(settings: Settings, section: string) {
  return <T>(key: string, shape: Shape<T>): T => {
    const value = settings.get(key);
    if (shape.fits(value)) return value;
    throw new UserError(`The setting ${section}.${key} is ${JSON.stringify(value)}.`, `Make it ${shape.expected}.`);
  };
}

export function runOptions(settings: Settings, action: Action): RunOptions {
  const read = reader(settings, 'interleave');
  if (action === 'explore') {
    return {
      mode: 'explore',
      runs: read('explore.runs', COUNT),
      seconds: read('explore.seconds', SECONDS),
      seed: read('explore.seed', SEED) ?? undefined,
      jobs: read('explore.jobs', COUNT),
      timeouts: read('explore.timeouts', TIMEOUTS),
      races: read('explore.races', FLAG),
    };
  }
  return {
    mode: 'stress',
    runs: read('repeat.runs', COUNT),
    seconds: read('repeat.seconds', SECONDS),
    noise: read('repeat.noise', FLAG),
    freshStatics: read('repeat.freshStatics', FLAG),
    // A sweep that stopped at its first failure would have no rates to chart.
    ...(action === 'sweep'
      ? { threads: read('sweep.threads', COUNTS) }
      : { untilFailure: read('repeat.untilFailure', FLAG) }),
  };
}

/** Paths are relative to `folder`. A setting left empty is left out, so that the build's own value holds. */
export function manualSetup(settings: Settings, folder: string): Setup {
  const read = reader(settings, 'interleave');
  return resolveSetup(folder, {
    javaHome: read('javaHome', TEXT),
    classpath: read('classpath', TEXTS),
    jvmArgs: read('jvmArgs', TEXTS),
    env: read('env', TEXT_MAP),
    envFile: read('envFile', TEXT),
    workingDir: read('workingDirectory', TEXT),
  });
}

/** What the user already told the Test Runner for Java. `settings` is the `java.test` section. */
export function javaTestSetup(settings: Settings, folder: string): Setup {
  const configs = [settings.get('config') ?? []].flat() as (Record<string, unknown> | null)[];
  const name = settings.get('defaultConfig');
  const config = configs.find((each) => name && each?.name === name) ?? (configs.length === 1 ? configs[0] : undefined);
  const empty: Record<string, unknown> = { vmArgs: [], env: {}, envFile: '', workingDirectory: '' };
  const read = reader({ get: (key) => config?.[key] ?? empty[key] }, 'java.test.config');
  return resolveSetup(folder, {
    jvmArgs: read('vmArgs', TEXTS),
    env: read('env', TEXT_MAP),
    envFile: read('envFile', TEXT),
    workingDir: read('workingDirectory', TEXT),
  });
}

/** `over` wins. JVM arguments and variables add up. */
export function mergeSetups(base: Setup, over: Setup): Setup {
  return withoutEmpty({
    ...base,
    ...over,
    jvmArgs: [...(base.jvmArgs ?? []), ...(over.jvmArgs ?? [])],
    env: { ...base.env, ...over.env },
  });
}

function resolveSetup(folder: string, setup: Setup): Setup {
  const expand = (text: string) =>
    expandFolders(text, folder).replace(/\$\{env:([^}]+)\}/g, (_, name: string) => process.env[name] ?? '');
  const toPath = (text = '') => text && path.resolve(folder, expand(text.replace(/^~(?=$|[/\\])/, '${userHome}')));
  return withoutEmpty({
    javaHome: toPath(setup.javaHome),
    classpath: setup.classpath?.filter(Boolean).map(toPath),
    // The session expands `${env:NAME}` in these, as it also knows the variables of `envFile`.
    jvmArgs: setup.jvmArgs?.map((text) => expandFolders(text, folder)),
    env: Object.fromEntries(Object.entries(setup.env ?? {}).map(([name, value]) => [name, expand(value)])),
    envFile: toPath(setup.envFile),
    workingDir: toPath(setup.workingDir),
  });
}

function expandFolders(text: string, folder: string): string {
  return text.replace(/\$\{(workspaceFolder|userHome)\}/g, (_, name) => (name === 'userHome' ? homedir() : folder));
}

function withoutEmpty(setup: Setup): Setup {
  const isSet = (value: unknown) => (typeof value === 'object' && value ? Object.keys(value).length > 0 : value);
  return Object.fromEntries(Object.entries(setup).filter(([, value]) => isSet(value)));
}
