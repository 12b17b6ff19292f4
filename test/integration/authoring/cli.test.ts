import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { afterAll, expect, it } from 'vitest';
import type { RunResult } from '../../../server/run/result';

const CLI = path.resolve(__dirname, '../../../dist/cli.js');
const folder = mkdtempSync(path.join(tmpdir(), 'interleave new é-'));
const interleave = (...args: string[]) =>
  spawn.sync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
const write = (name: string, text: string) => writeFileSync(path.join(folder, name), text);
const read = (name: string) => readFileSync(path.join(folder, name), 'utf8');

write(
  'Till.java',
  `class Till {
    private volatile int total;
    void add(int cents) { total += cents; }
    int total() { return total; }
}`,
);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

it("prints the test that it would write, and leaves the user's file of that name alone", () => {
  write('TillAtomicityTest.java', '// mine');
  const printed = interleave('new', 'Till.java', '--rule', 'volatile-compound-update');
  const written = interleave('new', 'Till.java', '--rule', 'volatile-compound-update', '--write');
  expect([printed.status, written.status, written.stdout]).toEqual([0, 0, 'TillAtomicity2Test.java\n']);
  expect(read('TillAtomicity2Test.java')).toBe(printed.stdout);
  expect(read('TillAtomicityTest.java')).toBe('// mine');
});

it('pairs the methods of a loose class, and marks a value that it cannot make', () => {
  write(
    'Audit.java',
    `class Audit {
    private int rows;
    synchronized void copy(java.sql.ResultSet from) throws Exception { if (from.next()) rows++; }
    synchronized int rows() { return rows; }
}`,
  );
  expect(interleave('new', 'Audit.java', '--write').stderr).toContain('replace each fillIn(...)');
  interleave('new', 'Till.java', '--write');

  const options = ['--format', 'json', '--seed', '1', '--runs', '50', '--time', '120', '--jobs', '1'];
  const { tests }: RunResult = JSON.parse(
    interleave('run', 'AuditConcurrencyTest.java', 'TillConcurrencyTest.java', ...options).stdout,
  );
  const outcomes = Object.fromEntries(tests.map(({ id, verdict, failure }) => [id, failure?.message ?? verdict]));
  const unfinished = expect.stringContaining('This test is not finished: replace fillIn(...) with a ResultSet');
  expect(outcomes).toEqual({
    'AuditConcurrencyTest#copyIsAtomic': unfinished,
    'AuditConcurrencyTest#copyAndRowsAreAtomic': unfinished,
    'TillConcurrencyTest#addLosesNoUpdate': expect.stringContaining('an update was lost'),
    'TillConcurrencyTest#addAndTotalAreAtomic': 'passed',
  });
});

it.each([
  [['Till.java', '--rule', 'check-then-act'], 'It has volatile-compound-update on line 3.'],
  [['Till.java', '--rule', 'test-sleep'], 'No test can be written for the rule "test-sleep".'],
  [['Missing.java'], 'Missing.java'],
  [['.'], 'is a folder'],
])('refuses %j with the cause', (args, cause) => {
  const { status, stdout, stderr } = interleave('new', ...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(cause);
});
