import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { completeSnippets } from '../../../server/authoring/snippets';
import { findJdk, type Jdk } from '../../../server/run/jdk';
import type { RunResult, TestResult } from '../../../server/run/result';
import { SNIPPET_GROUPS } from '../../../snippets';
import type { Framework } from '../../../snippets/template';
import { accept } from '../../unit/authoring/expand';

const CLI = path.resolve(__dirname, '../../../dist/cli.js');
const FIXTURES = path.resolve(__dirname, '../../fixtures/authoring');
const FRAMEWORKS: Framework[] = ['jupiter', 'junit4', 'testng'];
const PREFIXES = Object.values(SNIPPET_GROUPS).flatMap((group) => group.map(({ prefix }) => prefix));

const subject = (type: string, made: string, name: string) => ({
  [type]: `subjects.Broken.${name}`,
  [made]: `new subjects.Broken.${name}()`,
});
const COUNTER = subject('AtomicInteger', 'new AtomicInteger()', 'Counter');
const NEVER_READY = subject('AtomicBoolean', 'new AtomicBoolean()', 'NeverReady');

/** What a user would type over each template's defaults, to test a class of Broken.java. */
const BROKEN: Record<string, Record<string, string>> = {
  'il-start-latch': COUNTER,
  'il-barrier': COUNTER,
  'il-phaser': COUNTER,
  'il-pool': COUNTER,
  'il-virtual-threads': COUNTER,
  'il-on-threads': COUNTER,
  'il-singleton': { '() -> Runtime.getRuntime()': 'subjects.Broken::instance' },
  'il-no-lost-update': {
    'AtomicLong counter = new AtomicLong();': 'subjects.Broken.Counter counter = new subjects.Broken.Counter();',
  },
  'il-one-winner': subject('AtomicBoolean', 'new AtomicBoolean()', 'Seat'),
  'il-own-answer': {
    'DateTimeFormatter format = DateTimeFormatter.ISO_DATE;':
      'subjects.Broken.Format format = new subjects.Broken.Format();',
  },
  'il-serial-order': {
    'ConcurrentHashMap<String, Integer> stock = new ConcurrentHashMap<>();':
      'subjects.Broken.Stock stock = new subjects.Broken.Stock();',
  },
  'il-producer-consumer': { 'new ArrayBlockingQueue<>(2)': 'new subjects.Broken.Peeking<>()' },
  'il-no-deadlock': {
    'Set<String> left = ConcurrentHashMap.newKeySet(); Set<String> right = ConcurrentHashMap.newKeySet();':
      'subjects.Broken.Group left = new subjects.Broken.Group(), right = new subjects.Broken.Group();',
  },
  'il-thread-local': { 'new ThreadLocal<>()': 'new subjects.Broken.Context()' },
  'il-resource-pool': {
    'new LinkedBlockingQueue<>(Arrays.asList("first", "second"))': 'new subjects.Broken.Peeking<>("first", "second")',
  },
  'il-blocks': { 'new LinkedBlockingQueue<>()': 'new subjects.Broken.Impatient()' },
  'il-interrupt': subject('BlockingQueue<String>', 'new LinkedBlockingQueue<>()', 'Deaf'),
  'il-ticks': COUNTER,
  'il-callback': {
    'listener.accept("done")': 'subjects.Broken.hasty(task -> new Thread(task).start()).thenAccept(listener)',
  },
  'il-future': { 'CompletableFuture.supplyAsync(() -> "done", executor)': 'subjects.Broken.hasty(executor)' },
  'il-poll': NEVER_READY,
  'il-awaitility': NEVER_READY,
  'il-throughput': COUNTER,
};

const SLOW = { timeout: 1_200_000 };
const root = mkdtempSync(path.join(tmpdir(), 'interleave-snippets-'));
let libraries = '';

function run(command: string, args: string[], statuses = [0]): string {
  const { status, stdout, stderr } = spawn.sync(command, args, { encoding: 'utf8', maxBuffer: 1 << 28 });
  expect(statuses, stdout.slice(-4000) + stderr).toContain(status);
  return stdout;
}

interface Expansion {
  prefix: string;
  framework: Framework;
  twin: 'correct' | 'broken';
}

const classOf = ({ prefix, framework, twin }: Expansion) => `${twin}.${framework}.${prefix.replaceAll('-', '_')}Test`;

function expand(expansion: Expansion, folder: string, javaLevel: number): string {
  const { prefix, framework, twin } = expansion;
  const className = classOf(expansion).split('.').at(-1)!;
  const text = `package ${twin}.${framework};\n\npublic class ${className} {\n    \n}\n`;
  const cursor = text.length - 3;
  const { snippets } = completeSnippets(
    { text, className, target: () => ({ framework, javaLevel, hasAwaitility: true }) },
    cursor,
  );
  const fitted = snippets.find(({ template }) => template.prefix === prefix)!;
  const file = path.join(folder, twin, framework, `${className}.java`);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, accept(text, [cursor, cursor], fitted, twin === 'broken' ? BROKEN[prefix] : {}));
  return file;
}

/** Compiles, lints and explores the templates in every framework, on their own subjects and on broken ones. */
function check(prefixes: string[], jdk: Jdk, javaLevel: number): void {
  const folder = path.join(root, `java${javaLevel}`);
  const classes = path.join(folder, 'classes');
  const expansions = (twin: Expansion['twin']) =>
    prefixes.flatMap((prefix) => FRAMEWORKS.map((framework) => ({ prefix, framework, twin })));
  const files = [...expansions('correct'), ...expansions('broken')].map((expansion) =>
    expand(expansion, folder, javaLevel),
  );
  const strictly = ['-Xlint:all,-options,-serial,-varargs', '-Werror', '-proc:none', '--release', String(javaLevel)];
  run(jdk.javac, [
    '-J-XX:TieredStopAtLevel=1',
    ...strictly,
    '-d',
    classes,
    '-cp',
    libraries,
    path.join(FIXTURES, 'Broken.java'),
    ...files,
  ]);

  expect(
    JSON.parse(run(process.execPath, [CLI, 'lint', path.join(folder, 'correct'), '--format', 'json'], [0, 1])).findings,
  ).toEqual([]);

  const verdicts = (twin: Expansion['twin'], runs: number) => {
    const options = [
      '--classpath',
      classes + path.delimiter + libraries,
      '--java-home',
      jdk.home,
      '--format',
      'json',
      '--seed',
      '1',
      '--time',
      '60',
    ];
    const { tests }: RunResult = JSON.parse(
      run(
        process.execPath,
        [CLI, 'run', ...expansions(twin).map(classOf), ...options, '--runs', String(runs)],
        [0, 1, 3],
      ),
    );
    expect(tests).toHaveLength(expansions(twin).length);
    return tests;
  };
  const summary = ({ id, verdict, failure, reason }: TestResult) =>
    `${id} ${verdict} ${failure?.message ?? reason ?? ''}`;
  expect(
    verdicts('correct', 10)
      .filter(({ verdict }) => verdict !== 'passed')
      .map(summary),
  ).toEqual([]);
  expect(
    verdicts('broken', 1000)
      .filter(({ verdict }) => verdict !== 'failed')
      .map(summary),
  ).toEqual([]);
}

describe('every template compiles, lints clean, passes on a correct subject and fails on a broken one', SLOW, () => {
  beforeAll(() => {
    const list = path.join(root, 'classpath.txt');
    run('mvn', [
      '-B',
      '-q',
      '-f',
      path.join(FIXTURES, 'pom.xml'),
      'dependency:build-classpath',
      `-Dmdep.outputFile=${list}`,
    ]);
    libraries = readFileSync(list, 'utf8').trim();
  });
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  it('for Java 8', () =>
    check(
      PREFIXES.filter((prefix) => prefix !== 'il-virtual-threads'),
      findJdk(),
      8,
    ));

  it('for Java 21', ({ skip }) => {
    const jdk = [25, 21].map((feature) => findJdk({ feature })).find(({ feature }) => feature >= 21);
    if (!jdk) return skip('virtual threads need a JDK 21 or later, and none is installed');
    check(['il-virtual-threads', 'il-singleton'], jdk, 21);
  });
});
