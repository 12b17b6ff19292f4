import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findJdk } from '../../../server/run/jdk';
import { folderWith, removeFolders, write } from './folders';

afterAll(removeFolders);

const exe = process.platform === 'win32' ? '.exe' : '';
const jre = (name: string, version: string) => ({
  [`${name}/release`]: `JAVA_VERSION="${version}"\n`,
  [`${name}/bin/java${exe}`]: '',
  [`${name}/lib/modules`]: version,
});
const jdk = (name: string, version: string) => ({ ...jre(name, version), [`${name}/bin/javac${exe}`]: '' });
const folder = folderWith({
  ...jdk('8', '1.8.0_402'),
  ...jdk('17', '17.0.2'),
  ...jre('21', '21'),
  ...jdk('25/Contents/Home', '25'),
});
const home = (name: string) => path.join(folder, name);
const machine = (env: NodeJS.ProcessEnv, installFolders: string[] = []) => ({ env, installFolders });

test('the chosen JDK comes first, then that of the build, JAVA_HOME, the PATH and the usual folders', () => {
  const all = machine({ JAVA_HOME: home('17') }, [folder]);
  expect(findJdk({ chosen: home('25'), preferred: home('17') }, all).feature).toBe(25);
  expect(findJdk({ preferred: home('25') }, all).feature).toBe(25);
  expect(findJdk({}, all).feature).toBe(17);
  expect(findJdk({}, machine({ PATH: home('17/bin') }, [folder])).feature).toBe(17);
  expect(findJdk({}, machine({}, [folder])).feature).toBe(25);
});

test('a JDK that is too old is passed over, unless it was chosen', () => {
  expect(findJdk({}, machine({ JAVA_HOME: home('8'), PATH: home('17/bin') })).feature).toBe(17);
  expect(() => findJdk({ chosen: home('8') }, machine({ JAVA_HOME: home('17') }))).toThrow(/Java 8, which is too old/);
});

test('a wanted release is taken if it is installed', () => {
  const all = machine({ JAVA_HOME: home('17') }, [folder]);
  expect([25, 23].map((feature) => findJdk({ feature }, all).feature)).toEqual([25, 17]);
});

test('without a JDK, the error says what was there, and what to do', () => {
  expect(() => findJdk({}, machine({ JAVA_HOME: home('21') }))).toThrow(
    expect.objectContaining({
      message: expect.stringMatching(/No JDK 17.*without a compiler/),
      remedy: expect.stringContaining('Install a JDK'),
    }),
  );
  expect(() => findJdk({}, machine({ JAVA_HOME: home('gone') }, [folder]))).toThrow(
    /JAVA_HOME names .* does not exist/,
  );
});

test('an upgrade in place changes the stamp, which all that is cached for a JDK is keyed on', () => {
  const own = folderWith(jdk('.', '17.0.2'));
  const stamp = () => findJdk({ chosen: own }).stamp;
  const before = stamp();
  expect(stamp()).toBe(before);
  write(own, { 'lib/modules': 'rebuilt, with the same version' });
  expect(stamp()).not.toBe(before);
});
