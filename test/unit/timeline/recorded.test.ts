import { expect, it } from 'vitest';
import { explainTest } from '../../../media/explain/explain';
import { plainText } from '../../../media/explain/phrase';
import { stepsOf } from '../../../media/explain/wording';
import { Trace } from '../../../media/trace/trace';
import { explored } from '../../fixtures/timeline/recorded';

const traceOf = (name: string) => new Trace(stepsOf(explored.find(({ id }) => id.endsWith(name))!));

it('explains real results as causes.txt has it', async () => {
  const entries = explored.map((test) => {
    const { title, wording, decisive } = explainTest(test)!;
    const trace = new Trace(stepsOf(test));
    const keySteps = [...decisive]
      .sort(([a], [b]) => a - b)
      .map(([index, note]) => {
        const step = trace.steps[index]!;
        return `  ${trace.numberOf(index)} ${step.thread}: ${plainText(trace.phraseOf(step, index))}${note && ` (${note})`}`;
      });
    return [test.id, `${title}. ${plainText(wording)}`, ...keySteps].join('\n');
  });
  await expect(`${entries.join('\n\n')}\n`).toMatchFileSnapshot('../../fixtures/timeline/causes.txt');
});

it('puts threads in the order of their starts, whichever runs first', () => {
  const trace = traceOf('#plainIncrement');
  expect(trace.steps.find((step) => step.thread !== 'main')!.thread).toBe('Thread-1');
  expect(trace.threads).toEqual(['main', 'Thread-0', 'Thread-1']);
});

it('shows a thread as waiting while it is parked inside a library call', () => {
  const { spans, steps } = traceOf('#poolWaitsOnItself');
  const waiters = spans.filter(({ kind, to }) => kind === 'waiting' && to === steps.length);
  expect(waiters.map(({ thread }) => thread).sort()).toEqual(['main', 'pool-1-thread-1', 'pool-1-thread-2']);
});

it('words the middle of a long loop as more rounds', () => {
  const trace = traceOf('DeepLoopThenHandOver#buggy');
  const index = trace.steps.findIndex(({ op }) => op === 'loop');
  expect(plainText(trace.phraseOf(trace.steps[index]!, index))).toMatch(/^… 4,99\d more rounds of the last 4 steps$/);
});
