import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { edit, removeFolders, write } from '../../unit/projects/folders';
import { copyOf, interleave, results } from './cli';

afterAll(removeFolders);

const LIMITS = ['--seed', '1', '--runs', '100', '--time', '120'];

test('the Maven example: a shared LRUMap fails and replays, and LazyInitializer passes', async () => {
  const { verdicts, tests } = await results([
    'run',
    copyOf('examples/maven'),
    '--seed',
    '1',
    '--runs',
    '300',
    '--time',
    '120',
  ]);
  expect(verdicts).toEqual({ staysWithinItsLimit: 'failed', loadsOnce: 'passed' });
  const failure = tests.find((one) => one.failure)!.failure!;
  expect(await results(['replay', failure.replay!])).toMatchObject({
    tools: [],
    tests: [{ replayed: { status: 'reproduced' }, failure: { message: failure.message, steps: failure.steps } }],
  });
});

// Each of these goes on from the project as the one before left it.
describe('a multi-module build', () => {
  const folder = copyOf('test/fixtures/projects/maven');
  const file = (name: string) => path.join(folder, name);
  const [appTest, tickets] = [file('app/src/test/java/app/AppTest.java'), file('core/src/main/java/core/Tickets.java')];
  const run = (method: string) => results(['run', `${appTest}#${method}`, ...LIMITS]);

  test("runs with Surefire's settings and the project's own JUnit, and shows a sibling's source", async () => {
    const { verdicts, tests } = await results(['run', appTest, ...LIMITS]);
    expect(verdicts).toEqual({ sells: 'failed', price: 'passed', menu: 'passed', settings: 'passed' });
    expect(tests.find((one) => one.failure)!.races[0]!.first).toMatchObject({ path: tickets, source: 'sold++;' });
  });

  test("starts no tool while nothing has changed, and lets the user's JVM arguments win", async () => {
    expect(await results(['run', `${appTest}#settings`, '--jvm-arg=-Dfile.encoding=US-ASCII'])).toMatchObject({
      tools: [],
      tests: [{ failure: { expected: 'ISO-8859-1', actual: 'US-ASCII' } }],
    });
  });

  test('compiles an edited method with javac alone, and once', async () => {
    edit(tickets, 'static void sell()', 'static synchronized void sell()');
    expect(await run('sells')).toMatchObject({ tools: ['javac'], status: 0 });
    expect(await run('price')).toMatchObject({ tools: [], status: 0 });
  });

  test('compiles the users of a changed constant too', async () => {
    edit(tickets, 'PRICE = 10', 'PRICE = 11');
    expect(await run('price')).toMatchObject({ tools: ['javac', 'javac'], verdicts: { price: 'failed' } });
  });

  test('leaves neither a removed resource nor the class of a source that looks old', async () => {
    fs.rmSync(file('app/src/test/resources/menu.txt'));
    fs.utimesSync(tickets, new Date(2001, 1), new Date(2001, 1));
    const { tools, stderr, verdicts } = await results(['run', appTest, ...LIMITS]);
    expect([tools, verdicts]).toEqual([
      ['mvn'],
      { sells: 'passed', price: 'failed', menu: 'failed', settings: 'passed' },
    ]);
    expect(stderr).not.toContain('build-classpath');
  });

  test('gives a compile error with its line', async () => {
    edit(tickets, 'sold++;', 'sold = "";');
    expect(await interleave(['run', appTest], { cwd: folder })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/core.Tickets\.java:8:\d+: incompatible types/),
    });
    edit(tickets, 'synchronized void sell() {\n    sold = "";', 'void sell() {\n    sold++;');
  });

  test("asks again, through the wrapper, once a parent's POM has changed", async () => {
    write(folder, { mvnw: '#!/bin/sh\nexec mvn "$@"\n', 'mvnw.cmd': '@mvn %*\r\n' });
    edit(file('pom.xml'), '-Dlate=filled', '-Dlate=changed');
    expect(await run('settings')).toMatchObject({
      tools: ['mvnw'],
      tests: [{ failure: { message: expect.stringContaining('<changed>') } }],
    });
  });

  test('runs JUnit 4, TestNG, and in a named module one invocation of a nested JUnit 6 test', async () => {
    const invocation = `${file('junit6/src/test/java/six/SixTest.java')}#sells[2]`;
    const { tests } = await results(['run', file('junit4'), invocation, file('testng'), ...LIMITS]);
    expect(tests.map(({ id, failure }) => `${id} ${failure?.kind}`)).toEqual([
      'FourTest#sells assertion',
      'six.SixTest$Seats#sells[2] assertion',
      'NgTest#sells assertion',
    ]);
  });
});
