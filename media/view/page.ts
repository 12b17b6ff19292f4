import { WORST_FIRST, type RunResult, type TestResult } from '../../server/run/result';
import { counted, formatCount } from '../explain/numbers';
import { verdictName } from '../explain/wording';
import type { Host } from '../host';
import type { HostMessage } from '../messages';
import { button, h, setChildren } from './dom';
import { icon } from './icons';
import { ViewState } from './state';
import { splitId, TestView } from './test';

/** The whole page: a list of the result's tests, when there are several, and the chosen one. */
export class Page {
  private readonly list = h('nav', { class: 'tests', 'aria-label': 'Tests', hidden: true });
  private readonly main = h('main', {});
  private readonly status = h('div', { class: 'unseen', role: 'status' });
  private view?: TestView;

  constructor(
    root: HTMLElement,
    private readonly host: Host,
  ) {
    root.classList.toggle('report', !host.isEditor);
    root.append(h('div', { class: 'page' }, this.list, this.main), this.status);
    // The arrow keys work as soon as the page has the focus, without a click on a step first.
    document.addEventListener('keydown', (event) => {
      if (event.target === document.body) this.view?.timeline?.takeArrowKey(event);
    });
  }

  receive(message: HostMessage): void {
    if (message.type === 'show') this.show(message.result, message.testId);
    else if (message.type === 'replaying') this.view?.setReplaying(message.active);
  }

  private show(result: RunResult, wantedId: string | undefined): void {
    const state = new ViewState(this.host, result);
    const tests = result.tests.toSorted((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
    const choose = (test: TestResult | undefined) => {
      if (test) state.chooseTest(test.id);
      entries.forEach((entry, position) => entry.setAttribute('aria-current', String(tests[position] === test)));
      this.view?.timeline?.dispose();
      this.view = test && new TestView(test, this.host, state, (text) => (this.status.textContent = text));
      setChildren(this.main, this.view?.element ?? h('p', { class: 'empty' }, 'No test was run.'));
      this.view?.timeline?.mount();
    };
    const entries = tests.map((test) =>
      testEntry(test, () => {
        this.host.post({ type: 'select', marks: [] });
        choose(test);
      }),
    );
    this.list.hidden = tests.length < 2;
    setChildren(
      this.list,
      h('p', { class: 'tally' }, tally(tests)),
      h(
        'ul',
        {},
        entries.map((entry) => h('li', {}, entry)),
      ),
    );
    const byId = (id: string | undefined) => tests.find((test) => test.id === id);
    choose(byId(wantedId) ?? byId(state.current.testId) ?? tests[0]);
    this.list.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'nearest' });
  }
}

function testEntry(test: TestResult, onChoose: () => void): HTMLElement {
  const { owner, name } = splitId(test.id);
  return button(
    { class: 'test-entry', title: test.id },
    onChoose,
    icon(test.verdict),
    h('span', { class: 'unseen' }, `${verdictName(test)}: `),
    h('span', { class: 'name' }, name),
    h('span', { class: 'owner' }, owner.slice(owner.lastIndexOf('.') + 1)),
  );
}

function tally(tests: TestResult[]): string {
  const counts = WORST_FIRST.flatMap((verdict) => {
    const count = tests.filter((test) => test.verdict === verdict).length;
    return count ? `${formatCount(count)} ${verdict}` : [];
  });
  return `${counted(tests.length, 'test')}: ${counts.join(', ')}`;
}
