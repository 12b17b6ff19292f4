import { counted, formatCount } from '../explain/numbers';
import { type Filter, NO_FILTER, type Row, rowsOf } from '../trace/rows';
import { countWhile } from '../trace/trace';
import type { Context } from './context';
import { stepDetail } from './detail';
import { h, setChildren } from './dom';
import { FilterBar } from './filters';
import { Grid } from './grid';
import type { ViewState } from './state';

/** The interleaving: ties the filters, the selection and the keyboard to the grid that draws it. */
export class Timeline {
  readonly element: HTMLElement;
  private readonly grid: Grid;
  private readonly filterBar: FilterBar;
  private readonly detail = h('div', { class: 'detail' });
  private rows: Row[] = [];
  /** A position in `rows`, or -1. */
  private selected = -1;

  constructor(
    private readonly context: Context,
    private readonly state: ViewState,
  ) {
    this.grid = new Grid(context, {
      onPick: (position) => {
        this.select(position);
        this.open(false);
      },
      onOpen: () => this.open(true),
      onToggle: (position) => {
        this.select(position);
        this.setUnfolded(!this.rows[position]?.unfolded);
      },
      onScrolled: (scroll) => state.update({ scroll }),
    });
    this.filterBar = new FilterBar(context, (change) => this.changeFilter(change));
    this.grid.tree.addEventListener('keydown', (event) => this.onKey(event));
    this.element = h(
      'section',
      { class: 'timeline', 'aria-label': 'Timeline' },
      this.filterBar.element,
      this.grid.element,
      this.detail,
    );
  }

  /** Draws, once the element is in the document and has a size. */
  mount(): void {
    const { scroll } = this.state.current;
    this.refresh();
    if (scroll) this.grid.scrollTo(scroll);
    else this.grid.bringNearTop(this.startingPosition());
  }

  dispose(): void {
    this.grid.dispose();
  }

  takeArrowKey(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    this.grid.tree.focus({ preventScroll: true });
    this.onKey(event);
  }

  private onKey(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const row = this.rows[this.selected];
    const move = (by: number) => this.select(row ? this.selected + by : this.grid.firstInView());
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      PageDown: () => move(this.grid.rowsPerPage()),
      PageUp: () => move(-this.grid.rowsPerPage()),
      Home: () => this.select(0),
      End: () => this.select(this.rows.length - 1),
      ArrowRight: () => (row?.unfolded ? move(1) : this.setUnfolded(true)),
      ArrowLeft: () =>
        row?.parent && !row.unfolded ? this.select(this.positionOf(row.parent.key)) : this.setUnfolded(false),
      Enter: () => this.open(true),
      Escape: () => this.showSelection(-1),
      n: () => this.selectDecisive(event.shiftKey),
      N: () => this.selectDecisive(event.shiftKey),
    };
    const action = actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  private select(position: number): void {
    if (this.rows.length > 0) this.showSelection(Math.max(0, Math.min(this.rows.length - 1, position)));
  }

  private showSelection(position: number): void {
    const row = this.rows[position];
    this.selected = position;
    this.state.update({ selected: row?.key });
    this.showDetail();
    this.grid.select(position);
    this.context.host.post({ type: 'select', marks: row ? this.context.trace.marksAt(row.index) : [] });
  }

  private selectDecisive(backwards: boolean): void {
    const positions = this.decisivePositions();
    const target = backwards
      ? (positions.findLast((position) => position < this.selected) ?? positions.at(-1))
      : (positions.find((position) => position > this.selected) ?? positions[0]);
    if (target !== undefined) this.select(target);
  }

  /** Goes to a step even when a filter hides it. */
  private goTo(index: number): void {
    const key = String(index);
    if (this.positionOf(key) < 0) this.changeFilter({ ...NO_FILTER, variable: undefined });
    this.select(this.positionOf(key));
    this.grid.tree.focus({ preventScroll: true });
  }

  /** A step inside a library has no source of its own, so it opens the project's call. */
  private open(focus: boolean): void {
    let row = this.rows[this.selected];
    while (row?.parent && !row.step.path) row = row.parent;
    if (row) this.context.open(row.step, focus);
  }

  private setUnfolded(wanted: boolean): void {
    const row = this.rows[this.selected];
    if (row?.unfolded === undefined || row.unfolded === wanted) return;
    const { filter } = this.state.current;
    const unfolded = wanted ? [...filter.unfolded, row.key] : filter.unfolded.filter((key) => key !== row.key);
    this.state.update({ filter: { ...filter, unfolded } });
    this.refresh();
  }

  private changeFilter(change: Partial<Filter>): void {
    const hadSelection = this.selected >= 0;
    this.state.update({ filter: { ...this.state.current.filter, ...change } });
    this.refresh();
    if (hadSelection && this.selected < 0) this.showSelection(-1);
    this.grid.bringNearTop(this.selected >= 0 ? this.selected : this.startingPosition());
    this.context.announce(this.tally());
  }

  private refresh(): void {
    const { filter, selected } = this.state.current;
    this.rows = rowsOf(this.context.trace, filter);
    this.selected = selected === undefined ? -1 : this.positionOf(selected);
    this.filterBar.show(filter, this.tally());
    this.showDetail();
    const shown = new Set(this.rows.map((row) => row.step.thread));
    const threads = this.context.trace.threads.filter((thread) => shown.has(thread));
    this.grid.show(this.rows, threads, this.selected);
  }

  private showDetail(): void {
    const detail = stepDetail(this.rows[this.selected], this.context, {
      goTo: (index) => this.goTo(index),
      filterBy: (variable) => {
        this.changeFilter({ variable });
        this.grid.tree.focus({ preventScroll: true });
      },
    });
    setChildren(this.detail, detail);
  }

  private tally(): string {
    const { steps, omitted } = this.context.trace;
    const shown = this.rows[0]?.siblings ?? 0;
    const all = `${omitted ? 'the last ' : ''}${counted(steps.length, 'step')}`;
    const text = shown < steps.length ? `${formatCount(shown)} of ${all}` : all;
    return omitted ? `${text} of ${formatCount(omitted + steps.length)}` : text;
  }

  private startingPosition(): number {
    return this.decisivePositions()[0] ?? 0;
  }

  private decisivePositions(): number[] {
    const positions = [...this.context.trace.decisive.keys()].map((index) => this.positionOf(String(index)));
    return positions.filter((position) => position >= 0).sort((a, b) => a - b);
  }

  private positionOf(key: string): number {
    const index = parseInt(key, 10);
    let position = countWhile(this.rows, (row) => row.index < index);
    for (; this.rows[position]?.index === index; position++) if (this.rows[position]?.key === key) return position;
    return -1;
  }
}
