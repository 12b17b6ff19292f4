import { type ScaleLinear, scaleLinear } from 'd3-scale';
import { type Child, h, svg } from './dom';

const HEIGHT = 160;
const MARGIN = { top: 18, right: 22, bottom: 24, left: 52 };
const Y_TICKS = 3;

export interface Plot {
  /** The room for marks, in pixels. */
  left: number;
  right: number;
  bottom: number;
  y: ScaleLinear<number, number>;
}

export interface ChartSpec {
  title: string;
  /** What a screen reader says in place of the picture. */
  description: string;
  highest: number;
  formatY(value: number): string;
  wholeNumbers?: boolean;
  draw(plot: Plot): { marks: Child; ticks: [x: number, label: string][] };
}

/** Axes from zero and a caption. It is drawn anew at each width, so its text keeps its size. */
export function chart(spec: ChartSpec): HTMLElement {
  const canvas = h('div', { class: 'canvas', role: 'img', 'aria-label': spec.description });
  const resizes = new ResizeObserver(() => {
    if (canvas.isConnected) canvas.replaceChildren(drawing(spec, canvas.clientWidth));
    else resizes.disconnect();
  });
  canvas.style.height = `${HEIGHT}px`;
  resizes.observe(canvas);
  return h('figure', { class: 'chart' }, h('figcaption', {}, spec.title), canvas);
}

function drawing(spec: ChartSpec, width: number): SVGElement {
  const [left, right, bottom] = [MARGIN.left, width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const y = scaleLinear([0, spec.highest || 1], [bottom, MARGIN.top]).nice(Y_TICKS);
  const levels = y.ticks(Y_TICKS).filter((value) => !spec.wholeNumbers || Number.isInteger(value));
  const { marks, ticks } = spec.draw({ left, right, bottom, y });
  return svg(
    'svg',
    { width, height: HEIGHT },
    levels.map((value) => [
      svg('path', { class: 'level', d: `M${left} ${Math.round(y(value)) + 0.5}H${right}` }),
      svg('text', { class: 'y', x: left - 8, y: y(value) }, spec.formatY(value)),
    ]),
    marks,
    ticks.map(([x, label]) => svg('text', { class: 'x', x, y: bottom + 16 }, label)),
  );
}
