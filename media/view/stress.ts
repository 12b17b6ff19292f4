import { scaleLinear } from 'd3-scale';
import type { StressResult, TestResult } from '../../server/run/result';
import { explainFailure } from '../explain/explain';
import { counted, formatCount, formatMillis, formatPercent } from '../explain/numbers';
import { cleanRunsSentence, rateInterval } from '../explain/statistics';
import { chart } from './chart';
import type { Context } from './context';
import { cycleFigure } from './cycle';
import { type Child, classes, h, svg } from './dom';
import { failureMessageBlock, foldout, stackList, threadDump } from './failure';

const TICK_SPACING = 84;
const LEAST_BAR_HEIGHT = 2;

export function stressSection(
  { runs, verdict, sweep }: TestResult,
  stress: StressResult,
  context: Context,
): HTMLElement {
  const { failures, groups, histogram, noise, freshStatics } = stress;
  const tile = (value: string, label: string, alarming = false) =>
    h('div', { class: classes('tile', alarming && 'alarming') }, h('dt', {}, label), h('dd', {}, value));
  const setup = `Real threads, ${noise ? 'with' : 'without'} scheduling noise and ${freshStatics ? 'with fresh' : 'with shared'} statics.`;
  // A sweep's runs differ in their thread counts, so they have no one true rate.
  const pooled = sweep !== undefined && sweep.length > 1;
  const meaning =
    failures > 0 ? !pooled && rateSentence(failures, runs) : verdict === 'passed' && cleanRunsSentence(runs);
  return h(
    'section',
    { class: 'stress', 'aria-label': 'Repeated runs' },
    pooled && h('h2', {}, 'All thread counts together'),
    h(
      'dl',
      { class: 'tiles' },
      tile(runs ? formatPercent(failures / runs) : '–', 'Failure rate', failures > 0),
      tile(formatCount(failures), 'Failed'),
      tile(formatCount(runs), 'Runs'),
    ),
    h('p', { class: 'meaning' }, meaning, ' ', h('span', { class: 'quiet' }, setup)),
    groups.length > 0 && h('h2', {}, groups.length > 1 ? `${groups.length} kinds of failure` : 'Failure'),
    groups.map((group, rank) => groupBlock(group, failures, rank === 0, context)),
    histogramChart(histogram),
  );
}

function rateSentence(failures: number, runs: number): string {
  const [low, high] = rateInterval(failures, runs).map(formatPercent);
  return `On this machine the true rate lies between ${low} and ${high}, with 95% confidence.`;
}

function groupBlock(group: StressResult['groups'][number], failures: number, open: boolean, context: Context) {
  const { count, firstRun, failure } = group;
  const cause = explainFailure(failure);
  const frame = failure.stack?.find((candidate) => candidate.project);
  const share = h('span', { class: 'share', 'aria-hidden': true });
  share.style.setProperty('--share', `${(100 * count) / Math.max(count, failures)}%`);
  return h(
    'div',
    { class: 'group' },
    h(
      'p',
      { class: 'facts' },
      h('span', {}, count < failures && share, h('strong', {}, counted(count, 'run'))),
      h('span', {}, `first in run ${formatCount(firstRun)}`),
      failure.thread && h('span', {}, `on ${failure.thread}`),
      frame && h('span', {}, context.link(frame)),
    ),
    cause
      ? h('p', { class: 'hang' }, h('strong', {}, `${cause.title}. `), context.render(cause.wording))
      : failureMessageBlock(failure),
    cycleFigure(failure, context),
    failure.threads?.length ? foldout('Thread dump', threadDump(failure.threads, context), open) : undefined,
    failure.stack?.length && !failure.threads?.length
      ? foldout('Stack trace', stackList(failure.stack, context))
      : undefined,
  );
}

/** The buckets get equal room, since the runner may widen them towards the slow end. */
function histogramChart(buckets: StressResult['histogram']): Child {
  const last = buckets.at(-1);
  if (!last) return undefined;
  const describe = ({ fromMillis, toMillis, runs }: typeof last) =>
    `${formatMillis(fromMillis)} to ${formatMillis(toMillis)}: ${counted(runs, 'run')}`;
  const edges = [...buckets.map((bucket) => bucket.fromMillis), last.toMillis];
  return chart({
    title: 'Runs by duration',
    description: `Runs by duration. ${buckets
      .filter(({ runs }) => runs > 0)
      .map(describe)
      .join('; ')}`,
    highest: Math.max(...buckets.map((bucket) => bucket.runs)),
    formatY: formatCount,
    wholeNumbers: true,
    draw({ left, right, bottom, y }) {
      const x = scaleLinear([0, buckets.length], [left, right]);
      const width = x(1) - x(0);
      const bars = buckets.map((bucket, position) => {
        const height = bucket.runs ? Math.max(LEAST_BAR_HEIGHT, bottom - y(bucket.runs)) : 0;
        const box = { x: x(position) + 1, y: bottom - height, width: Math.max(1, width - 2), height, rx: 1.5 };
        return svg('rect', { class: 'bar', ...box }, svg('title', {}, describe(bucket)));
      });
      const stride = Math.ceil(TICK_SPACING / Math.max(1, width));
      const ticks = edges.map((edge, position): [number, string] => [x(position), formatMillis(edge)]);
      return { marks: bars, ticks: ticks.filter((_, position) => position % stride === 0) };
    },
  });
}
