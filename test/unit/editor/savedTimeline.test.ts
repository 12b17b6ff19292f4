import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { loadTimeline, saveTimeline } from '../../../src/timeline/savedTimeline';

describe('the saved timeline', () => {
  let folder: string;
  beforeEach(() => {
    folder = mkdtempSync(path.join(tmpdir(), 'interleave-timeline-'));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it('reads version 1, and what it wrote', async () => {
    const result = (await loadTimeline('test/fixtures/editor/saved-v1'))!;
    expect(result.tests[0]!.failure!.steps[0]).toMatchObject({ thread: 'alice', op: 'read' });
    const storage = path.join(folder, 'new');
    await saveTimeline(storage, result);
    expect(await loadTimeline(storage)).toEqual(result);
    expect(readdirSync(storage)).toEqual(['timeline.json']);
  });

  it.each(['{"version":1,"tes', '{"version":2,"tests":[]}', '{"version":1}', 'null'])('ignores %s', async (text) => {
    writeFileSync(path.join(folder, 'timeline.json'), text);
    expect(await loadTimeline(folder)).toBeUndefined();
  });
});
