import type { Filter } from '../trace/rows';
import type { Context } from './context';
import { button, h } from './dom';

/** A list with more than this is of no use, and slow. A step's own detail can still filter by any variable. */
const MOST_VARIABLES = 300;

/** The controls above the timeline. */
export class FilterBar {
  readonly element: HTMLElement;
  private readonly tally = h('h2', { class: 'tally' });
  private readonly threadsLabel = h('summary', {});
  private readonly threadBoxes = new Map<string, HTMLInputElement>();
  private readonly variables = h('select', { 'aria-label': 'Variable' }, h('option', { value: '' }, 'All variables'));
  private readonly decisiveBox = h('input', { type: 'checkbox' });

  constructor(context: Context, onChange: (change: Partial<Filter>) => void) {
    const { trace } = context;
    for (const name of trace.variables().slice(0, MOST_VARIABLES).sort()) this.variables.add(new Option(name, name));
    this.variables.addEventListener('change', () => onChange({ variable: this.variables.value || undefined }));
    this.decisiveBox.addEventListener('change', () => onChange({ decisiveOnly: this.decisiveBox.checked }));
    this.element = h(
      'div',
      { class: 'filters' },
      this.tally,
      trace.decisive.size > 0 && h('label', {}, this.decisiveBox, 'Key steps only'),
      this.threadMenu(context, (hiddenThreads) => onChange({ hiddenThreads })),
      this.variables,
    );
  }

  show({ hiddenThreads, variable = '', decisiveOnly }: Filter, tally: string): void {
    this.tally.textContent = tally;
    const { size } = this.threadBoxes;
    this.threadsLabel.textContent = hiddenThreads.length
      ? `${size - hiddenThreads.length} of ${size} threads`
      : 'All threads';
    for (const [thread, box] of this.threadBoxes) box.checked = !hiddenThreads.includes(thread);
    if (![...this.variables.options].some(({ value }) => value === variable))
      this.variables.add(new Option(variable, variable));
    this.variables.value = variable;
    this.decisiveBox.checked = decisiveOnly;
  }

  private threadMenu(context: Context, hide: (threads: string[]) => void): HTMLElement {
    const { threads, decisive, steps } = context.trace;
    const choices = threads.map((thread) => {
      const box = h('input', { type: 'checkbox' });
      box.addEventListener('change', () => hide(threads.filter((name) => !this.threadBoxes.get(name)?.checked)));
      this.threadBoxes.set(thread, box);
      return h('label', {}, box, context.threadName(thread));
    });
    const involved = new Set([...decisive.keys()].map((index) => steps[index]?.thread));
    const presets = h(
      'div',
      { class: 'presets' },
      button({ class: 'link' }, () => hide([]), 'All'),
      button({ class: 'link' }, () => hide(threads), 'None'),
      involved.size > 0 &&
        button({ class: 'link' }, () => hide(threads.filter((name) => !involved.has(name))), 'With key steps'),
    );
    const popup = h('div', { class: 'popup', role: 'group', 'aria-label': 'Threads', tabindex: -1 }, presets, choices);
    const menu = h('details', { class: 'menu' }, this.threadsLabel, popup);
    menu.addEventListener('focusout', ({ relatedTarget }) => {
      if (!(relatedTarget instanceof Node && menu.contains(relatedTarget))) menu.open = false;
    });
    menu.addEventListener('keydown', ({ key }) => {
      if (key !== 'Escape') return;
      this.threadsLabel.focus();
      menu.open = false;
    });
    return menu;
  }
}
