import fs from 'node:fs';
import path from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { edit, folderWith, removeFolders, write } from '../../unit/projects/folders';
import { copyOf, interleave, results, root, type Results } from './cli';

afterAll(removeFolders);

const formats = path.join(root, 'test/fixtures/formats');
const junitTest = (name: string, body: string, head = '') =>
  `${head}import static org.junit.jupiter.api.Assertions.*;\nclass ${name} { @org.junit.jupiter.api.Test void checks() throws Exception {\n${body}\n} }`;

describe('the bundled example', () => {
  let folder: string;
  let first: Results;
  const lostUpdate = () => first.tests.find(({ id }) => id === 'CounterTest#countsEveryView')!.failure!;

  beforeAll(async () => {
    folder = copyOf('examples/basics');
    first = await results(['run', '.', '--seed', '1', '--runs', '300', '--time', '120', '--out', 'out'], {
      cwd: folder,
    });
  });

  test('has one of each verdict that it is there to show', () => {
    expect(first.verdicts).toEqual({
      keepsWhatEachThreadSets: 'failed',
      countsEveryView: 'failed',
      transfersBothWays: 'failed',
      alwaysHasAStatus: 'racy',
      keepsEveryDeposit: 'passed',
    });
    expect(first.status).toBe(1);
    expect(fs.readdirSync(path.join(folder, 'out')).filter((name) => !name.endsWith('.replay.json'))).toEqual([
      'interleave-report.html',
    ]);
  });

  test('steps have their file and their line of source', () => {
    expect(lostUpdate().steps).toContainEqual(
      expect.objectContaining({ op: 'write', path: path.join(folder, 'Counter.java'), source: 'count++;' }),
    );
  });

  test('the JSON still has each field of version 1', () => {
    const fields = (value: unknown, at = ''): string[] =>
      typeof value === 'object' && value !== null
        ? Object.entries(value).flatMap(([name, inner]) => fields(inner, Array.isArray(value) ? at : `${at}.${name}`))
        : [`${at}: ${typeof value}`];
    const promised = fields(JSON.parse(fs.readFileSync(path.join(formats, 'version-1.result.json'), 'utf8')));
    expect(fields(JSON.parse(first.stdout))).toEqual(expect.arrayContaining(promised));
  });

  test('a replay file of version 1 is reproduced', async () => {
    expect(await results(['replay', path.join(formats, 'version-1.replay.json')])).toMatchObject({
      status: 1,
      tests: [{ replayed: { status: 'reproduced' }, failure: { message: 'expected: <2> but was: <1>' } }],
    });
  });

  test('a failure replays from another working folder, as text for a person', async () => {
    const { status, stdout } = await interleave(['replay', lostUpdate().replay!]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/same schedule failed.*expected: <2> but was: <1>.*read count = 0 .* count\+\+;/s);
  });

  test('a replay file works in another clone, and says when the failure is gone, or where the code has left it', async () => {
    const clone = folderWith();
    fs.cpSync(folder, clone, { recursive: true });
    edit(
      path.join(clone, 'CounterTest.java'),
      'assertEquals(2, views.get())',
      'assertEquals(1, Math.min(1, views.get()))',
    );
    const replay = () => results(['replay', path.join(clone, 'out', path.basename(lostUpdate().replay!))]);
    expect((await replay()).tests).toMatchObject([{ replayed: { status: 'gone' } }]);
    edit(path.join(clone, 'Counter.java'), 'count++;', '');
    expect((await replay()).tests).toMatchObject([
      { replayed: { status: 'diverged', detail: expect.stringContaining('Counter.increment') } },
    ]);
  });

  test('a second run compiles nothing, and the configuration can declare a race benign', async () => {
    write(folder, { 'interleave.json': '{ "run": { "ignoreRaces": ["Download.done"] } }' });
    const again = await results(['run', '.', '--runs', '20', '--ignore-race', '*.content'], { cwd: folder });
    expect([again.tools, again.verdicts.alwaysHasAStatus]).toEqual([[], 'passed']);
  });

  test('stress mode reports in JUnit XML', async () => {
    const { status, stdout } = await interleave(
      ['run', 'AccountTest.java#keepsEveryDeposit', '--mode', 'stress', '--runs', '20', '--format', 'junit'],
      { cwd: folder },
    );
    const { testsuites } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(stdout);
    expect([status, testsuites]).toMatchObject([
      0,
      { tests: '1', failures: '0', testsuite: { testcase: { name: 'keepsEveryDeposit' } } },
    ]);
  });
});

test('files in any encoding are compiled with what they refer to, and again after an edit that keeps the time', async () => {
  const folder = folderWith({
    'MenuTest.java': `\ufeff${junitTest('MenuTest', 'assertEquals("thé€", Drink.NAME + Price.SIGN);', 'package shop;')}`,
    'Drink.java': Buffer.from('package shop;\r\nclass Drink { static final String NAME = "thé"; }', 'latin1'),
    'Others.java': Buffer.from('\ufeffpackage shop; class Price { static final String SIGN = "€"; }', 'utf16le'),
    'Unrelated.java': 'package shop; class Unrelated { does not compile',
  });
  const run = async () => (await results(['run', path.join(folder, 'MenuTest.java'), '--runs', '1'])).verdicts.checks;
  expect(await run()).toBe('passed');
  const { atime, mtime } = fs.statSync(path.join(folder, 'Drink.java'));
  write(folder, { 'Drink.java': 'package shop;\r\nclass Drink { static final String NAME = "tea"; }' });
  fs.utimesSync(path.join(folder, 'Drink.java'), atime, mtime);
  expect(await run()).toBe('failed');
});

describe('with --classpath', () => {
  let folder: string;
  let classpath: string;

  beforeAll(async () => {
    folder = folderWith({
      'src/p/SetupTest.java': junitTest(
        'SetupTest',
        'assertEquals("a b|from file|own", System.getProperty("x") + "|" + System.getProperty("y") + "|" + System.getenv("B"));',
        'package p;',
      ),
      'vars.env': 'A="from file"\nB=overridden\n',
    });
    const jars = path.join(root, 'dist/runner/lib/*');
    // Longer than one argument may be on Windows.
    const padding = Array.from({ length: 300 }, (_, index) => path.join(folder, `${'long'.repeat(30)}${index}.jar`));
    classpath = ['classes', ...(process.platform === 'win32' ? [] : padding), jars].join(path.delimiter);
    const compiled = await interleave(['-g', '-d', 'classes', '-cp', jars, 'src/p/SetupTest.java'], {
      cwd: folder,
      command: ['javac'],
    });
    expect(compiled).toMatchObject({ status: 0 });
  });

  const flags = () => [
    '--classpath',
    classpath,
    '--runs',
    '1',
    '--jvm-arg=-Dx=a b',
    '--jvm-arg=-Dy=${env:A}',
    '--env-file',
    'vars.env',
  ];

  test('a class is run with the given arguments and environment', async () => {
    expect(await results(['run', 'p.SetupTest#checks', ...flags(), '--env', 'B=own'], { cwd: folder })).toMatchObject({
      status: 0,
      tools: [],
    });
  });

  test('its failure replays with the same set-up', async () => {
    const { failure } = (await results(['run', 'p.SetupTest', ...flags()], { cwd: folder })).tests[0]!;
    expect(failure!.stack).toContainEqual(expect.objectContaining({ path: path.join(folder, 'src/p/SetupTest.java') }));
    expect((await results(['replay', failure!.replay!])).tests).toMatchObject([
      { failure: { message: failure!.message } },
    ]);
  });

  test('a source that is newer than its class is compiled', async () => {
    edit(path.join(folder, 'src/p/SetupTest.java'), '|own', '|overridden');
    expect(await results(['run', 'src/p/SetupTest.java', ...flags()], { cwd: folder })).toMatchObject({
      status: 0,
      tools: ['javac'],
    });
  });
});

describe('wrong usage or set-up gives status 2, the cause and the remedy', () => {
  const cwd = folderWith({
    'Plain.java': 'class Plain {}',
    'BrokenTest.java': junitTest('BrokenTest', '  new Helper();'),
    'Helper.java': 'class Helper {\n  int size = "";\n}',
    'empty/notes.txt': '',
    'cut.replay.json': '{\n  "format": "interleave-replay",\n  "version": 1,\n  "te',
    'later.replay.json': '{ "format": "interleave-replay", "version": 2 }',
  });

  test.each<[string[], RegExp]>([
    [['run', 'BrokenTest.java'], /does not compile.*\n {2}Helper\.java:2:14: incompatible types.*\nFix it/],
    [['run', 'Plain.java'], /No test was found in Plain\.java.*@Test/s],
    [['run', 'empty'], /No test was found in empty/],
    [['run', 'Plain.java', '--java-home', 'empty'], /no JDK in empty.*--java-home/s],
    [['run', 'Plain.java', '--runs', 'many'], /whole number/],
    [['run', 'Plain.java', '--mode', 'explore', '--noise'], /--noise is for stress mode/],
    [['run', 'Plain.java', '--out', 'Plain.java'], /Cannot write results to Plain\.java/],
    [['replay', 'cut.replay.json'], /truncated.*explore the test again/s],
    [['replay', 'later.replay.json'], /version 2, newer.*Update/s],
  ])('%j', async (args, message) => {
    expect(await interleave([...args, '--format', 'json'], { cwd })).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
