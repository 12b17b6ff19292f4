import type { Step } from '../../server/run/result';
import { placeName } from '../explain/names';
import { plainText } from '../explain/phrase';
import type { Row } from '../trace/rows';
import type { Trace } from '../trace/trace';
import type { Context } from './context';
import { type Child, classes, h } from './dom';
import { icon } from './icons';

/** One row of the timeline. The grid places it. */
export function stepElement(row: Row, context: Context): HTMLElement {
  const { trace } = context;
  const { step, index, depth } = row;
  const note = depth ? undefined : trace.decisive.get(index);
  const action = trace.phraseOf(step, index).map(({ kind, text }) => (kind === 'text' ? text : h('code', {}, text)));
  const label = spokenLabel(row, trace);
  return h(
    'div',
    {
      id: `step-${row.key}`,
      class: classes(
        'step',
        `op-${step.op}`,
        context.colorClass(step.thread),
        note !== undefined && 'decisive',
        depth > 0 && 'inner',
      ),
      role: 'treeitem',
      'aria-label': label,
      'aria-level': depth + 1,
      'aria-posinset': row.ordinal,
      'aria-setsize': row.siblings,
      'aria-expanded': row.unfolded,
    },
    h('span', { class: 'number' }, depth === 0 && String(trace.numberOf(index))),
    h('span', { class: 'dot' }, (step.op === 'lock' || step.op === 'unlock') && icon(step.op)),
    h(
      'div',
      { class: 'card', title: label },
      h(
        'div',
        { class: 'headline' },
        row.unfolded !== undefined && h('span', { class: 'twisty' }, icon('chevron')),
        h('span', { class: 'who' }, step.thread),
        h('span', { class: 'what' }, action),
        note && h('span', { class: 'tag note' }, note),
        step.preempted && !note && h('span', { class: 'tag' }, 'preempted'),
      ),
      h('div', { class: 'where' }, secondLine(step)),
    ),
    step.preempted && !row.unfolded && h('span', { class: 'preemption' }),
  );
}

function secondLine(step: Step): Child {
  const text = step.op === 'fail' && step.value ? step.value : step.source;
  if (!text) return h('span', { class: 'source' }, placeName(step));
  return [
    step.line !== undefined &&
      h('span', { class: 'line' }, h('span', { class: 'file' }, step.file && `${step.file}:`), String(step.line)),
    h('code', { class: 'source' }, text),
  ];
}

function spokenLabel({ step, index, depth }: Row, trace: Trace): string {
  const note = depth ? undefined : trace.decisive.get(index);
  const rival = depth ? undefined : trace.rivalOf(index);
  return [
    `${depth ? 'Within step' : 'Step'} ${trace.numberOf(index)}`,
    `${step.thread}: ${plainText(trace.phraseOf(step, index))}`,
    step.op === 'fail' && step.value,
    note !== undefined && `key step${note && `: ${note}`}`,
    rival !== undefined && `races with step ${trace.numberOf(rival)}`,
    step.preempted && 'then preempted',
    placeName(step),
    step.source,
  ]
    .filter(Boolean)
    .join(', ');
}
