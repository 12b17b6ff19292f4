import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { explainTest } from '../../../media/explain/explain';
import type { TestResult } from '../../../server/run/result';
import { folderWith, removeFolders } from '../../unit/projects/folders';
import { results, root } from '../projects/cli';
import { fixture, limits } from './support';

const TARGETS = [
  ...['plainIncrement', 'containsThenPut', 'countDownBeforeTheResultIsStored', 'twentyPoolThreadsBehindAGate'].map(
    (method) => `${fixture('samples/Atomicity.java')}#${method}`,
  ),
  `${fixture('samples/Singletons.java')}#unlockedLazy`,
  `${fixture('samples/Liveness.java')}#monitorsInOppositeOrder`,
  `${fixture('samples/Liveness.java')}#notifyWakesTheWrongSide`,
  `${fixture('explorer/FreshState.java')}#failureDependsOnChanceAndHashes`,
  `${fixture('explorer/Pools.java')}#parallelStreamFillsAList`,
  `${fixture('explorer/Synchronizers.java')}#conditionInAnIf`,
  `${fixture('explorer/Visibility.java')}#manyIncrements`,
  fixture('explorer/Rare.java'),
  fixture('explorer/References.java'),
];

let found: Record<string, TestResult>;

beforeAll(async () => {
  const { tests } = await results(['run', ...TARGETS, ...limits(20_000), '--out', folderWith()]);
  found = Object.fromEntries(tests.map((test) => [test.id.split('#')[1], test]));
});
afterAll(removeFolders);

const stepsOf = (test?: TestResult) =>
  test?.failure?.steps.map(({ thread, op, target, value, line }) => [thread, op, target, value, line].join(' '));

describe('the steps', () => {
  it.each(['plainIncrement', 'containsThenPut', 'countDownBeforeTheResultIsStored', 'monitorsInOppositeOrder'])(
    'of %s are few, with one preemption',
    (method) => {
      expect(found[method]?.failure?.preemptions).toBe(1);
      expect(found[method]?.failure?.steps.length).toBeLessThan(15);
    },
  );

  it('need one preemption among twenty threads too', () => {
    expect(found.twentyPoolThreadsBehindAGate?.failure?.preemptions).toBe(1);
  });

  it('show the read that came too early', () => {
    expect(stepsOf(found.countDownBeforeTheResultIsStored)).toContainEqual(
      expect.stringMatching(/^main read reply null/),
    );
  });

  it("show a Condition's waits and signals", () => {
    expect(found.conditionInAnIf?.failure?.steps.map((step) => step.op)).toEqual(
      expect.arrayContaining(['wait', 'notify', 'wake']),
    );
  });

  it.each([
    ['closesALocal', 'pool'],
    ['closesAField', 'References.shared'],
  ])('of %s name the receiver of a method reference', (method, object) => {
    expect(found[method]?.failure?.steps).toContainEqual(
      expect.objectContaining({ target: 'ExecutorService.shutdown', object }),
    );
    expect(explainTest(found[method]!)?.title).toBe('Use after close');
  });

  it('fold the middle of a long loop', () => {
    const steps = found.manyIncrements?.failure?.steps ?? [];
    expect(steps.length).toBeLessThan(60);
    expect(steps.filter((step) => step.op === 'loop').reduce((sum, step) => sum + step.repeats!, 0)).toBeGreaterThan(
      39_000,
    );
  });
});

describe('a replay in a new process', () => {
  it.each([
    'unlockedLazy',
    'notifyWakesTheWrongSide',
    'failureDependsOnChanceAndHashes',
    'parallelStreamFillsAList',
    'twentyPoolThreadsBehindAGate',
    'onceInThousands',
  ])('takes the same steps in %s', async (method) => {
    const { tests } = await results(['replay', found[method]!.failure!.replay!]);
    expect(tests[0]?.replayed).toEqual({ status: 'reproduced' });
    expect(tests[0]?.failure?.message).toBe(found[method]?.failure?.message);
    expect(stepsOf(tests[0])).toEqual(stepsOf(found[method]));
  });

  it('was tried on a failure that came late', () => {
    expect(found.onceInThousands?.runs).toBeGreaterThan(900);
  });
});

it('finds bugs in the rare rounds of a long loop, and behind a hundred look-alike threads', async () => {
  const targets = ['DeepLoopCarry', 'DeepLoopFlush', 'ReorderHundredWriters', 'FourSwitches'].map(
    (name) => `${path.join(root, 'bench/cases', name)}.java#buggy`,
  );
  const { tests } = await results(['run', ...targets, ...limits(1000)]);
  expect(tests.map((test) => test.verdict)).toEqual(targets.map(() => 'failed'));
});
