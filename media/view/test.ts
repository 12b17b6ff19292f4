import type { TestResult } from '../../server/run/result';
import type { Cause } from '../explain/cause';
import { explainTest } from '../explain/explain';
import { counted } from '../explain/numbers';
import { replaySentence, searchFacts, stepsOf, verdictName } from '../explain/wording';
import type { Host } from '../host';
import { toMarkdown } from '../markdown';
import { Trace } from '../trace/trace';
import { Context } from './context';
import { cycleFigure } from './cycle';
import { button, type Child, classes, h } from './dom';
import { failureMessageBlock, foldout, raceList, stackList, threadDump } from './failure';
import { icon } from './icons';
import type { ViewState } from './state';
import { stressSection } from './stress';
import { sweepSection } from './sweep';
import { Timeline } from './timeline';

const COPY_NOTICE_MILLIS = 2000;

/** One test's result, from the verdict down to its output. */
export class TestView {
  readonly element: HTMLElement;
  readonly timeline?: Timeline;
  private readonly context: Context;
  private readonly replayButton?: HTMLButtonElement;

  constructor(
    private readonly test: TestResult,
    host: Host,
    private readonly state: ViewState,
    announce: (text: string) => void,
  ) {
    const cause = test.stress ? undefined : explainTest(test);
    const trace = new Trace(stepsOf(test), cause?.decisive, test.failure?.omittedSteps);
    const context = (this.context = new Context(host, trace, announce));
    const failure = test.stress ? undefined : test.failure;
    const file = failure?.replay;
    if (file && host.isEditor) {
      const replay = () => host.post({ type: 'replay', testId: test.id, file });
      this.replayButton = button({ class: 'action primary' }, replay, icon('replay'), 'Replay');
    }
    if (trace.steps.length > 0) this.timeline = new Timeline(context, state);
    this.element = h(
      'article',
      { class: test.verdict },
      this.header(),
      this.notices(),
      cause && this.causeBlock(cause),
      failure && [
        failure.kind !== 'deadlock' || !cause ? failureMessageBlock(failure) : undefined,
        cycleFigure(failure, context),
      ],
      test.sweep?.length ? sweepSection(test.sweep) : undefined,
      test.stress && stressSection(test, test.stress, context),
      this.timeline?.element,
      failure?.threads?.length ? foldout('Threads at the end', threadDump(failure.threads, context), true) : undefined,
      test.races.length > 0 &&
        foldout(counted(test.races.length, 'data race'), raceList(test.races, context), !failure),
      failure?.stack?.length ? foldout('Stack trace', stackList(failure.stack, context), !this.timeline) : undefined,
      test.output && foldout('Output', h('pre', { class: 'output', tabindex: 0 }, test.output)),
      file &&
        !host.isEditor &&
        h(
          'p',
          { class: 'replay-hint' },
          'To see it again, pass this file to ',
          h('code', {}, 'interleave replay'),
          ': ',
          h('code', { class: 'path' }, file),
        ),
    );
  }

  setReplaying(active: boolean): void {
    if (!this.replayButton) return;
    this.replayButton.disabled = active;
    this.replayButton.setAttribute('aria-busy', String(active));
    if (active) this.context.announce('Replaying');
  }

  private header(): HTMLElement {
    const { test } = this;
    const { owner, name } = splitId(test.id);
    const displayName = test.displayName?.replace(/\(.*\)$/, '') === name ? undefined : test.displayName;
    return h(
      'header',
      {},
      h('h1', {}, icon(test.verdict), h('span', {}, name)),
      h(
        'p',
        { class: 'facts' },
        [verdictName(test), owner, displayName, ...searchFacts(test)].map((fact) => fact && h('span', {}, fact)),
      ),
      h('div', { class: 'actions' }, this.replayButton, this.copyButton()),
    );
  }

  private copyButton(): HTMLElement {
    const notice = h('span', { class: 'copy-notice', 'aria-hidden': true });
    const copy = async () => {
      const copied = await this.context.host.copy(toMarkdown(this.test, this.state.current.filter));
      notice.textContent = copied ? 'Copied' : 'The browser refused';
      this.context.announce(notice.textContent);
      setTimeout(() => (notice.textContent = ''), COPY_NOTICE_MILLIS);
    };
    return button({ class: 'action copy' }, () => void copy(), icon('copy'), 'Copy as Markdown', notice);
  }

  private notices(): Child {
    const { test } = this;
    const clean = test.verdict === 'passed' && !test.stress && !test.replayed;
    const texts = [
      clean &&
        `No failure in ${counted(test.runs, 'run')}. That is evidence, not proof: other interleavings may remain.`,
      replaySentence(test),
      test.reason,
      ...(test.notes ?? []),
    ];
    return texts.map((text) => text && h('p', { class: 'notice' }, text));
  }

  private causeBlock({ title, wording }: Cause): HTMLElement {
    return h(
      'section',
      { class: classes('cause', this.test.verdict), 'aria-label': 'Cause' },
      h('h2', {}, title),
      h('p', {}, this.context.render(wording)),
    );
  }
}

export function splitId(id: string): { owner: string; name: string } {
  const hash = id.indexOf('#');
  return { owner: id.slice(0, Math.max(0, hash)), name: id.slice(hash + 1) };
}
