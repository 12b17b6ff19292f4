import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { afterAll } from 'vitest';
import { assetPath } from '../../../server/assets';
import { findJdk } from '../../../server/run/jdk';
import { runTests } from '../../../server/run/jvm/client';
import type { JvmListener, JvmSpec, Selector } from '../../../server/run/jvm/types';
import type { RunOptions } from '../../../server/run/request';
import type { TestResult } from '../../../server/run/result';
import { unicodeLocale } from '../../../server/run/tool';

const root = path.resolve(__dirname, '../../..');
const fixtures = path.join(root, 'test/fixtures/runner');

export const jdk = findJdk();
/** Its name has a space and an accent, so that every test covers those. */
export const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'runner é-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const jarsIn = (folder: string) => fs.readdirSync(folder).map((name) => path.join(folder, name));
export const bundledJUnit = jarsIn(assetPath('runner', 'lib'));

/** The jars that test/fixtures/runner/pom.xml lists under this name. */
export function jars(name: string): string[] {
  const stamp = path.join(fixtures, 'target', 'fetched-for.xml');
  const pom = fs.readFileSync(path.join(fixtures, 'pom.xml'), 'utf8');
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== pom) {
    const { status, stdout } = spawn.sync('mvn', ['-B', '-q', 'validate'], { cwd: fixtures, encoding: 'utf8' });
    if (status !== 0) throw new Error(`Maven could not fetch the jars:\n${stdout}`);
    fs.writeFileSync(stamp, pom);
  }
  return jarsIn(path.join(fixtures, 'target', name));
}

/** Compiles a folder of test/fixtures/runner. */
export function compile(fixture: string, libraries = bundledJUnit): JvmSpec {
  const classes = fs.mkdtempSync(path.join(scratch, `${fixture}-`));
  const sources = fs.readdirSync(path.join(fixtures, fixture)).map((name) => path.join(fixtures, fixture, name));
  const options = [
    '-J-XX:TieredStopAtLevel=1',
    '-J-XX:+UseSerialGC',
    '-g',
    '-proc:none',
    '-nowarn',
    '-encoding',
    'UTF-8',
  ];
  execFileSync(
    jdk.javac,
    [
      ...options,
      '-d',
      classes,
      '-cp',
      libraries.join(path.delimiter),
      ...sources.filter((file) => file.endsWith('.java')),
    ],
    {
      env: { ...process.env, ...unicodeLocale() },
    },
  );
  for (const file of sources.filter((name) => !name.endsWith('.java')))
    fs.cpSync(file, path.join(classes, path.basename(file)), { recursive: true });
  return {
    jdk,
    classpath: [classes, ...libraries],
    projectPaths: [classes],
    jvmArgs: [],
    env: unicodeLocale(),
    cwd: scratch,
  };
}

/** Takes `Class` or `Class#method`. */
export function selector(name: string): Selector {
  const [className = '', method] = name.split('#');
  return { className, method, orMain: true };
}

/** The results by id, in their order. */
export async function run(
  spec: JvmSpec,
  names: string[],
  options: Partial<RunOptions> = {},
  listener: JvmListener = {},
  signal?: AbortSignal,
): Promise<Record<string, TestResult>> {
  const limits: RunOptions = { mode: 'explore', runs: 3, seconds: 60, seed: 1, ...options };
  const results = await runTests(spec, names.map(selector), limits, listener, signal);
  return Object.fromEntries(results.map(({ result }) => [result.id, result]));
}

/** Each test's verdict, with its reason or its failure's message. */
export function summaries(results: Record<string, TestResult>): Record<string, string> {
  return Object.fromEntries(
    Object.values(results).map(({ id, verdict, reason, failure, races }) => {
      const detail = failure?.message ?? reason ?? races[0]?.target;
      return [id, detail === undefined ? verdict : `${verdict}: ${detail}`];
    }),
  );
}
