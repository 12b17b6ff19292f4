import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { edit, removeFolders } from '../../unit/projects/folders';
import { copyOf, interleave, results, root } from './cli';

afterAll(removeFolders);

// Each of these goes on from the project as the one before left it.
describe('a Gradle build of two projects', () => {
  const folder = copyOf('test/fixtures/projects/gradle');
  fs.cpSync(path.join(root, 'dist/runner/lib'), path.join(folder, 'libs'), { recursive: true });
  const tickets = path.join(folder, 'core/src/main/java/core/Tickets.java');
  const run = () => results(['run', folder, '--seed', '1', '--runs', '100', '--time', '120']);

  test("runs with the test task's settings, and takes a sibling project as the user's own code", async () => {
    const { tools, verdicts, tests } = await run();
    expect([tools, verdicts]).toEqual([['gradle'], { sells: 'failed', settings: 'passed' }]);
    expect(tests.find((one) => one.failure)!.races[0]!.first).toMatchObject({ path: tickets, source: 'sold++;' });
  });

  test('does not start Gradle for an edit to a method', async () => {
    edit(tickets, 'static void sell()', 'static synchronized void sell()');
    expect(await run()).toMatchObject({ tools: ['javac'], status: 0 });
  });

  test('gives a syntax error with its line, without waiting for Gradle', async () => {
    edit(tickets, 'sold++;', 'sold++');
    const { status, stderr } = await interleave(['run', folder, '--verbose']);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/compile: 1 error.*Tickets\.java:8:\d+: ';' expected/s),
    ]);
    expect(stderr).not.toContain('interleaveDescribe');
  });
});
