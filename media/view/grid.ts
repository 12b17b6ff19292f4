import { type Lanes, layOutLanes, RAIL_OFFSET, ROW_HEIGHT } from '../trace/lanes';
import type { Row } from '../trace/rows';
import type { Context } from './context';
import { classes, h, setChildren, setLengths } from './dom';
import { railsDrawing } from './rails';
import { stepElement } from './step';

export interface GridEvents {
  onPick(position: number): void;
  onOpen(): void;
  onToggle(position: number): void;
  onScrolled(scroll: { top: number; left: number }): void;
}

/** Rows are drawn and dropped in blocks of this many, so most scroll events have nothing to do. */
const BLOCK = 8;
const ROWS_OF_CONTEXT = 3;
const INDENT = 14;
const CARD_MARGINS = 32;

/** A column for each thread and a row for each step. Only the rows in or near view exist in the document. */
export class Grid {
  readonly element: HTMLElement;
  readonly tree = h('div', { class: 'steps', role: 'tree', tabindex: 0, 'aria-label': 'Steps, in the order they ran' });
  private readonly heads = h('div', { class: 'thread-heads', 'aria-hidden': true });
  private readonly rails = h('div', { class: 'rails', 'aria-hidden': true });
  private readonly empty = h('p', { class: 'empty', hidden: true }, 'No step passes these filters.');
  private readonly drawn = new Map<number, HTMLElement>();
  private readonly resizes = new ResizeObserver(() => requestAnimationFrame(() => this.layOut()));
  private rows: Row[] = [];
  private columns = new Map<string, number>();
  private lanes: Lanes = layOutLanes(0, 0, 0, false);
  private selected = -1;
  private window = '';

  constructor(
    private readonly context: Context,
    events: GridEvents,
  ) {
    this.element = h(
      'div',
      { class: 'grid', tabindex: -1 },
      this.heads,
      h('div', { class: 'sheet' }, this.rails, this.tree),
      this.empty,
    );
    const { element } = this;
    element.addEventListener('scroll', () => {
      this.draw();
      events.onScrolled({ top: element.scrollTop, left: element.scrollLeft });
    });
    const isTwisty = (target: EventTarget | null) => target instanceof Element && target.closest('.twisty') !== null;
    this.tree.addEventListener('click', ({ target }) => {
      const [position] = [...this.drawn].find(([, row]) => target instanceof Node && row.contains(target)) ?? [];
      if (position === undefined) return;
      if (isTwisty(target)) events.onToggle(position);
      else events.onPick(position);
    });
    this.tree.addEventListener('dblclick', ({ target }) => isTwisty(target) || events.onOpen());
    this.resizes.observe(element);
  }

  dispose(): void {
    this.resizes.disconnect();
  }

  show(rows: Row[], threads: string[], selected: number): void {
    this.rows = rows;
    this.selected = selected;
    this.columns = new Map(threads.map((thread, column) => [thread, column]));
    this.empty.hidden = rows.length > 0;
    const head = (thread: string) =>
      h(
        'div',
        { class: classes('thread-head', this.context.colorClass(thread)), title: thread },
        h('span', {}, h('bdi', {}, thread)),
      );
    setChildren(this.heads, threads.map(head));
    this.drawn.clear();
    this.tree.replaceChildren();
    this.layOut();
  }

  select(position: number): void {
    this.selected = position;
    this.draw();
    const row = this.drawn.get(position);
    const card = row?.querySelector<HTMLElement>('.card');
    card?.scrollIntoView({ block: 'nearest' });
    if (card) this.revealColumn(this.leftOf(this.rows[position]), card.offsetWidth);
    this.draw();
  }

  scrollTo(scroll: { top: number; left: number }): void {
    this.element.scrollTo(scroll);
    this.draw();
  }

  bringNearTop(position: number): void {
    const { width, gutter } = this.lanes;
    const left =
      width > this.element.clientWidth ? this.leftOf(this.rows[position]) - gutter - this.element.clientWidth / 4 : 0;
    this.scrollTo({ top: (position - ROWS_OF_CONTEXT) * ROW_HEIGHT, left });
  }

  firstInView(): number {
    return Math.ceil(this.element.scrollTop / ROW_HEIGHT);
  }

  rowsPerPage(): number {
    return Math.max(1, Math.floor((this.element.clientHeight - this.heads.offsetHeight) / ROW_HEIGHT) - 1);
  }

  private revealColumn(left: number, cardWidth: number): void {
    const { scrollLeft, clientWidth } = this.element;
    const least = left + cardWidth + CARD_MARGINS - clientWidth;
    this.element.scrollLeft = Math.min(Math.max(scrollLeft, least), left - this.lanes.gutter);
  }

  private layOut(): void {
    const { trace } = this.context;
    setLengths(this.element, { row: ROW_HEIGHT, rail: RAIL_OFFSET, height: this.rows.length * ROW_HEIGHT });
    const lastNumber = trace.numberOf(trace.steps.length - 1);
    const longestName = Math.max(0, ...[...this.columns.keys()].slice(0, -1).map((name) => name.length));
    this.lanes = layOutLanes(
      this.element.clientWidth,
      this.columns.size,
      lastNumber,
      trace.races.length > 0,
      longestName,
    );
    const { numberWidth, gutter, pitch, width, crowded, narrow } = this.lanes;
    setLengths(this.element, { numbers: numberWidth, gutter, pitch, width, view: this.element.clientWidth });
    this.element.classList.toggle('crowded', crowded);
    this.element.classList.toggle('narrow', narrow);
    this.window = '';
    this.draw();
  }

  private draw(): void {
    const { scrollTop, clientHeight } = this.element;
    const block = (pixels: number) => Math.floor(pixels / ROW_HEIGHT / BLOCK);
    const from = Math.max(0, (block(scrollTop) - 1) * BLOCK);
    const to = Math.min(this.rows.length, (block(scrollTop + clientHeight) + 2) * BLOCK);
    if (this.window !== `${from} ${to}`) {
      this.window = `${from} ${to}`;
      const { rows, lanes, columns, context } = this;
      this.rails.replaceChildren(railsDrawing({ rows, from, to, lanes, columns }, context));
      setLengths(this.rails, { top: from * ROW_HEIGHT });
    }
    // The selected row always exists, because a screen reader is on it.
    const wanted = (position: number) => (position >= from && position < to) || position === this.selected;
    for (const [position, element] of this.drawn) {
      if (wanted(position)) continue;
      element.remove();
      this.drawn.delete(position);
    }
    for (let position = from; position < to; position++) this.drawRow(position);
    const active = this.drawRow(this.selected);
    for (const [position, element] of this.drawn) element.ariaSelected = String(position === this.selected);
    if (active) this.tree.setAttribute('aria-activedescendant', active.id);
    else this.tree.removeAttribute('aria-activedescendant');
  }

  private drawRow(position: number): HTMLElement | undefined {
    const row = this.rows[position];
    if (!row || this.drawn.has(position)) return this.drawn.get(position);
    const element = stepElement(row, this.context);
    setLengths(element, { top: position * ROW_HEIGHT, indent: row.depth * INDENT });
    element.style.setProperty('--column', String(this.columns.get(row.step.thread) ?? 0));
    const following = Math.min(...[...this.drawn.keys()].filter((other) => other > position));
    this.tree.insertBefore(element, this.drawn.get(following) ?? null);
    this.drawn.set(position, element);
    return element;
  }

  private leftOf(row: Row | undefined): number {
    return this.lanes.gutter + this.lanes.pitch * (this.columns.get(row?.step.thread ?? '') ?? 0);
  }
}
