import { placeName } from '../explain/names';
import { formatCount } from '../explain/numbers';
import { code, listOf, phrase } from '../explain/phrase';
import type { Row } from '../trace/rows';
import { variableOf } from '../trace/trace';
import type { Context } from './context';
import { button, type Child, h } from './dom';

export interface DetailActions {
  goTo(index: number): void;
  filterBy(variable: string): void;
}

/** The selected step in full, since its row may have to cut it short. Without one, the keys and the legend. */
export function stepDetail(row: Row | undefined, context: Context, actions: DetailActions): Child {
  if (!row) return guide(context);
  const { trace } = context;
  const { step, index } = row;
  const locks = trace.locksHeldAt(index);
  const rival = row.depth ? undefined : trace.rivalOf(index);
  const variable = variableOf(step);
  const fullName = () => (step.object && step.op !== 'call' ? `${step.target} of ${step.object}` : step.target);
  const facts = [
    `Step ${formatCount(trace.numberOf(index))}`,
    placeName(step) && context.link(step),
    step.object && h('code', {}, step.op === 'call' ? step.object : fullName()),
    locks.length > 0 && context.render(phrase`holds ${listOf(locks.map(code))}`),
    rival !== undefined &&
      button({ class: 'link' }, () => actions.goTo(rival), `Races with step ${formatCount(trace.numberOf(rival))}`),
    variable && button({ class: 'link' }, () => actions.filterBy(variable), 'Show only this variable'),
  ];
  return [
    h(
      'p',
      {},
      context.threadName(step.thread),
      ': ',
      context.render(trace.phraseOf(step, index)),
      step.op === 'fail' && step.value && `: ${step.value}`,
    ),
    step.source && h('code', { class: 'source' }, step.source),
    h(
      'p',
      { class: 'facts' },
      facts.map((fact) => fact && h('span', {}, fact)),
    ),
  ];
}

function guide({ trace, host }: Context): Child {
  const has = (kind: string) => trace.spans.some((span) => span.kind === kind);
  const swatch = (kind: string, text: string) => h('span', {}, h('i', { class: `swatch ${kind}` }), text);
  const keys = (names: string[], text: string) =>
    h(
      'span',
      {},
      names.map((name) => h('kbd', {}, name)),
      text,
    );
  return [
    h(
      'p',
      { class: 'guide', 'aria-hidden': true },
      swatch('read', 'read'),
      swatch('write', 'write'),
      has('held') && swatch('held', 'holds a lock'),
      has('waiting') && swatch('waiting', 'waits'),
      trace.races.length > 0 && swatch('race', 'data race'),
    ),
    h(
      'p',
      { class: 'guide' },
      keys(['↑', '↓'], 'step'),
      trace.steps.some((step) => step.inner?.length) && keys(['→'], 'unfold a call'),
      trace.decisive.size > 0 && keys(['N'], 'next key step'),
      host.isEditor && keys(['Enter'], 'go to the line'),
    ),
  ];
}
