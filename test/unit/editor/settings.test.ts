import { homedir } from 'node:os';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { javaTestSetup, manualSetup, mergeSetups, runOptions } from '../../../src/run/settings';
import { defaults, manifest } from './manifest';

const folder = path.resolve('/work space/café');
const settings = (values: Record<string, unknown> = {}) => ({
  get: (key: string) => (key in values ? values[key] : defaults[`interleave.${key}`]),
});

describe('run options', () => {
  it("default to the command line's limits", () => {
    expect(runOptions(settings(), 'explore')).toMatchObject({ mode: 'explore', runs: 1000, seconds: 10, races: true });
    expect(runOptions(settings(), 'repeat')).toMatchObject({ mode: 'stress', runs: 1000, seconds: 10 });
  });

  it('keep a seed of 0, and leave out none', () => {
    expect(runOptions(settings({ 'explore.seed': 0 }), 'explore').seed).toBe(0);
    expect(runOptions(settings(), 'explore').seed).toBeUndefined();
  });

  it('never stop a sweep at its first failure', () => {
    const eager = settings({ 'repeat.untilFailure': true });
    expect(runOptions(eager, 'repeat')).toMatchObject({ untilFailure: true });
    expect(runOptions(eager, 'repeat').threads).toBeUndefined();
    expect(runOptions(eager, 'sweep')).toMatchObject({ threads: [1, 2, 4, 8] });
    expect(runOptions(eager, 'sweep').untilFailure).toBeUndefined();
  });

  it.each([
    ['explore.runs', 0, 'explore'],
    ['explore.runs', 1.5, 'explore'],
    ['explore.seconds', '10', 'explore'],
    ['explore.timeouts', 'soon', 'explore'],
    ['repeat.noise', 'yes', 'repeat'],
    ['sweep.threads', [], 'sweep'],
    ['sweep.threads', [1, -2], 'sweep'],
  ] as const)('refuse %s = %j by name', (key, value, action) => {
    expect(() => runOptions(settings({ [key]: value }), action)).toThrow(
      `interleave.${key} is ${JSON.stringify(value)}`,
    );
  });
});

describe('the set-up', () => {
  it('is empty by default, so that the build decides', () => {
    expect(manualSetup(settings(), folder)).toEqual({});
  });

  it('resolves paths and variables against the workspace folder', () => {
    const setup = manualSetup(
      settings({
        javaHome: '~/jdk',
        classpath: ['out', '${workspaceFolder}/lib/*', ''],
        jvmArgs: ['-Dat=${workspaceFolder}', '-Dkey=${env:FROM_ENV_FILE}'],
        env: { SEARCH: '${env:PATH}' },
        envFile: '.env',
      }),
      folder,
    );
    expect(setup).toEqual({
      javaHome: path.join(homedir(), 'jdk'),
      classpath: [path.join(folder, 'out'), path.join(folder, 'lib', '*')],
      jvmArgs: [`-Dat=${folder}`, '-Dkey=${env:FROM_ENV_FILE}'],
      env: { SEARCH: process.env.PATH },
      envFile: path.join(folder, '.env'),
    });
  });

  it('refuses JVM arguments in one string', () => {
    expect(() => manualSetup(settings({ jvmArgs: '-ea -Xmx1g' }), folder)).toThrow('interleave.jvmArgs');
  });

  it('takes java.test.config as an object, or the named one of a list', () => {
    const [a, b] = ['a', 'b'].map((name) => ({ name, vmArgs: [`-D${name}`] }));
    expect(javaTestSetup(settings({ config: a }), folder)).toEqual({ jvmArgs: ['-Da'] });
    expect(javaTestSetup(settings({ config: [a, b], defaultConfig: 'b' }), folder)).toEqual({ jvmArgs: ['-Db'] });
    expect(javaTestSetup(settings({ config: [a, b] }), folder)).toEqual({});
    expect(javaTestSetup(settings(), folder)).toEqual({});
  });

  it('lets the later source win, and adds up arguments and variables', () => {
    const base = { javaHome: 'a', built: true, jvmArgs: ['-Da'], env: { A: '1', B: '1' } };
    expect(mergeSetups(base, { javaHome: 'b', jvmArgs: ['-Db'], env: { B: '2' } })).toEqual({
      javaHome: 'b',
      built: true,
      jvmArgs: ['-Da', '-Db'],
      env: { A: '1', B: '2' },
    });
  });

  it('is closed to an untrusted workspace', () => {
    const read: string[] = [];
    manualSetup({ get: (key) => (read.push(`interleave.${key}`), settings().get(key)) }, folder);
    const { capabilities } = manifest;
    expect(read).toContain('interleave.javaHome');
    expect(capabilities.untrustedWorkspaces.restrictedConfigurations).toEqual(expect.arrayContaining(read));
  });
});
