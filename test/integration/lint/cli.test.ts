import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { describe, expect, it } from 'vitest';
import { assetPath } from '../../../server/assets';
import { flawed, folderWith, type Files } from '../../unit/lint/folders';

function lint(files: Files, ...args: string[]) {
  const env = { ...process.env, NO_COLOR: '1' };
  return spawnSync(process.execPath, [assetPath('cli.js'), 'lint', ...args], {
    cwd: folderWith(files),
    encoding: 'utf8',
    env,
  });
}

const LEAK = `import java.util.concurrent.locks.Lock;
class Leak {
\tvoid save(Lock lock, Runnable job) {
\t\tlock.lock(); // \u001b[31m
\t\tjob.run();
\t\tlock.unlock();
\t}
}`;
const NOTE = 'class Note { void f() { synchronized (this) {} } }';

describe('interleave lint', () => {
  it('prints code frames, with nothing in them that a terminal would obey', () => {
    const { status, stdout } = lint({ 'Leak.java': LEAK }, '.');
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(
        /^Leak.java:4:3: warning: `lock` stays held if `job.run\(\)` throws.* \[lock-not-released\]$/,
      ),
      '     4 |         lock.lock(); // \\u001b[31m',
      '       |         ^^^^^^^^^^^',
      '  Leak.java:5:3: This can throw with the lock held',
      '     5 |         job.run();',
      '       |         ---------',
      '',
      '1 warning in 1 file.',
      'For the why and the fix: interleave lint --explain lock-not-released',
      '',
    ]);
    expect(status).toBe(1);
  });

  it('prints JSON', () => {
    const { stdout } = lint({ 'src/A.java': flawed('A'), 'src/B.java': 'class B {}' }, 'src', '--format', 'json');
    const place = { file: path.join('src', 'A.java'), line: 3, column: 21, endLine: 3, endColumn: 24 };
    expect(JSON.parse(stdout)).toEqual({
      version: 1,
      files: 2,
      findings: [
        { ...place, rule: 'thread-run-called', severity: 'warning', message: expect.any(String), related: [] },
      ],
      notices: [],
    });
  });

  it('prints SARIF that fits its schema', () => {
    const schemaFile = createRequire(__filename).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
    // The schema is written in draft 4, which names itself with `id`.
    const schema = { ...JSON.parse(readFileSync(schemaFile, 'utf8')), id: undefined, $schema: undefined };
    const ajv = new Ajv({ strict: false, unicodeRegExp: false });
    addFormats(ajv);
    const validate = ajv.compile(JSON.parse(JSON.stringify(schema)));

    const files = {
      'my src/Lëak [1].java': LEAK,
      'Note.java': NOTE,
      'Deep.java': `class Deep { int n = ${'('.repeat(2000)}1${')'.repeat(2000)}; }`,
    };
    const log = JSON.parse(lint(files, '.', '--format', 'sarif').stdout);
    expect(validate(log) || validate.errors).toBe(true);
    const [{ results, tool, invocations }] = log.runs;
    expect(results).toMatchObject([
      { ruleId: 'empty-synchronized', level: 'note' },
      {
        level: 'warning',
        locations: [{ physicalLocation: { artifactLocation: { uri: 'my%20src/L%C3%ABak%20%5B1%5D.java' } } }],
      },
    ]);
    expect(tool.driver.rules[results[1].ruleIndex].id).toBe('lock-not-released');
    expect(invocations[0].toolExecutionNotifications).toHaveLength(1);
    results[0].level = 'info';
    expect(validate(log)).toBe(false);
  });

  it('exits with 0 for notes alone, which --quiet leaves out', () => {
    expect(lint({ 'Note.java': NOTE }, '.')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1 note in 1 file.'),
    });
    expect(lint({ 'Note.java': NOTE }, '.', '--quiet').stdout).toBe('No findings in 1 file.\n');
  });

  it('finds the same, in the same order, when the input is large enough for threads', () => {
    const filesWith = (padding: string) =>
      Object.fromEntries(
        Array.from({ length: 40 }, (_, index) => [
          `T${index}.java`,
          `class T${index} extends Thread { void go(T${(index + 1) % 40} next) { next.run(); } } /* ${padding} */`,
        ]),
      );
    const deep = `class Deep { int n = ${'-'.repeat(4000)}1; }`;
    const [small, large] = ['', 'x'.repeat(520_000)].map(
      (padding) => lint({ ...filesWith(padding), 'Deep.java': deep }, '.', '--format', 'json').stdout,
    );
    expect(JSON.parse(small!).findings).toHaveLength(40);
    expect(small!.match(/Not linted/g)).toHaveLength(1);
    expect(large).toBe(small);
  });

  it('explains a rule', () => {
    expect(lint({}, '--explain', 'test-sleep').stdout).toMatch(/^# test-sleep\n/);
    expect(lint({}, '--list-rules').stdout).toMatch(/^test-sleep +warning +A test sleeps/m);
  });

  it.for([
    [[], 'name the files or folders'],
    [['Missing.java'], 'Missing.java does not exist'],
    [['.', '--format', 'xml'], 'text, json, sarif'],
    [['--explain', '../cli'], 'There is no rule'],
    [['bad', '--format', 'json'], 'interleave.json:1:3: "lnt" is no setting'],
  ] as const)('exits with 2 for %j', ([args, message]) => {
    const result = lint({ 'bad/A.java': '', 'bad/interleave.json': '{ "lnt": {} }' }, ...args);
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
