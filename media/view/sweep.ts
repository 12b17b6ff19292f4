import { scalePoint } from 'd3-scale';
import type { SweepPoint } from '../../server/run/result';
import { counted, formatCount, formatPercent, significant } from '../explain/numbers';
import { chart } from './chart';
import { h, svg } from './dom';

const LABEL_SPACING = 44;

const failureRate = ({ failures, runs }: SweepPoint) => (runs ? failures / runs : 0);

/** Throughput and failure rate against the number of threads, as two charts and their figures. */
export function sweepSection(sweep: SweepPoint[]): HTMLElement {
  const points = sweep.toSorted((a, b) => a.threads - b.threads);
  const row = (point: SweepPoint) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, formatCount(point.threads)),
      [
        formatCount(point.runs),
        significant(point.runsPerSecond),
        formatCount(point.failures),
        formatPercent(failureRate(point)),
      ].map((text) => h('td', {}, text)),
    );
  const heads = ['Threads', 'Runs', 'Runs per second', 'Failed', 'Failure rate'];
  return h(
    'section',
    { class: 'sweep', 'aria-label': 'Thread sweep' },
    h(
      'div',
      { class: 'charts' },
      lineChart('Runs per second', 'speed', points, (point) => point.runsPerSecond, significant),
      lineChart('Failure rate', 'failures', points, failureRate, formatPercent),
    ),
    h(
      'table',
      {},
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          heads.map((text) => h('th', { scope: 'col' }, text)),
        ),
      ),
      h('tbody', {}, points.map(row)),
    ),
  );
}

function lineChart(
  name: string,
  kind: 'speed' | 'failures',
  points: SweepPoint[],
  valueOf: (point: SweepPoint) => number,
  format: (value: number) => string,
): HTMLElement {
  const describe = (point: SweepPoint) => `${counted(point.threads, 'thread')}: ${format(valueOf(point))}`;
  return chart({
    title: `${name}, by threads`,
    description: `${name}. ${points.map(describe).join('; ')}`,
    highest: Math.max(...points.map(valueOf)),
    formatY: format,
    draw({ left, right, y }) {
      const x = scalePoint([...points.keys()], [left, right]).padding(0.3);
      const spots = points.map((point, position) => ({ point, cx: x(position) ?? left, cy: y(valueOf(point)) }));
      const stride = Math.ceil(LABEL_SPACING / 2 / Math.max(1, x.step()));
      const marks = svg(
        'g',
        { class: `series ${kind}` },
        svg('path', { d: `M${spots.map(({ cx, cy }) => `${cx} ${cy}`).join('L')}` }),
        spots.map(({ point, cx, cy }) => [
          svg('circle', { cx, cy, r: 3.5 }, svg('title', {}, describe(point))),
          x.step() >= LABEL_SPACING && svg('text', { class: 'value', x: cx, y: cy - 9 }, format(valueOf(point))),
        ]),
      );
      const ticks = spots.map(({ point, cx }): [number, string] => [cx, String(point.threads)]);
      return { marks, ticks: ticks.filter((_, position) => position % stride === 0) };
    },
  });
}
