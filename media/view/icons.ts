import { svg } from './dom';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5';

const PATHS = {
  passed: `${RING}M5.2 8.2l2 2l3.6-4.2`,
  failed: `${RING}M5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4`,
  racy: 'M8 2l6.3 11.5h-12.6zM8 6.5v3M8 11.4v.2',
  inconclusive: `${RING}M6.3 6.4a1.75 1.75 0 1 1 2.5 1.6c-.6.3-.8.6-.8 1.2M8 11.2v.2`,
  skipped: `${RING}M5.3 8h5.4`,
  replay: 'M2.9 6.2a5.5 5.5 0 1 1-.2 3M2.6 2.6v3.7h3.7',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1',
  lock: 'M3.5 7.5h9v6h-9zM5.3 7.5v-2.3a2.7 2.7 0 0 1 5.4 0v2.3',
  unlock: 'M3.5 7.5h9v6h-9zM5.3 7.5v-2.3a2.7 2.7 0 0 1 5.2-1',
  chevron: 'M6 3.5l4.5 4.5l-4.5 4.5',
};

export function icon(name: keyof typeof PATHS): SVGElement {
  return svg(
    'svg',
    { class: `icon ${name}`, viewBox: '0 0 16 16', 'aria-hidden': true },
    svg('path', { d: PATHS[name] }),
  );
}
