// The words for single steps, stuck threads and verdicts, shared by the page, Markdown and the CLI.

import type { Access, Failure, Op, Step, StuckThread, TestResult } from '../../server/run/result';
import { type Namer, shortName, simpleClassName } from './names';
import { counted, formatCount, formatMillis } from './numbers';
import { code, listOf, type Phrase, phrase, plainText, thread } from './phrase';

/** `read count = 0`. */
export function describeStep(step: Step, nameOf: Namer = shortName): string {
  return plainText(stepPhrase(step, nameOf));
}

export function stepPhrase(step: Step, nameOf: Namer, resumed = false): Phrase {
  if (step.op === 'loop') {
    const body = step.value === '1' ? 'step' : `${step.value} steps`;
    return phrase`… ${counted(step.repeats ?? 1, 'more round')} of the last ${body}`;
  }
  const once = action(step.op, step.value, nameOf(step), resumed);
  return step.repeats && step.repeats > 1 ? phrase`${once} ×${formatCount(step.repeats)}` : once;
}

function action(op: Exclude<Op, 'loop'>, value: string | undefined, name: string, resumed: boolean): Phrase {
  const target = code(name);
  switch (op) {
    case 'read':
    case 'write':
    case 'update':
      return phrase`${op} ${value === undefined ? target : code(`${name} = ${value}`)}`;
    case 'call':
      return phrase`${resumed ? 'resume' : 'call'} ${value === undefined ? target : code(`${name} → ${value}`)}`;
    case 'block':
      return phrase`wait for ${target}${value ? phrase`, held by ${thread(value)}` : ''}`;
    case 'wait':
      return phrase`wait on ${target}`;
    case 'wake':
      return phrase`wake from ${target}`;
    case 'notify':
      return phrase`notify ${target}, waking ${value ?? 'nobody'}`;
    case 'park':
      return name ? phrase`wait for ${target}` : phrase`park`;
    case 'sleep':
      return phrase`${['sleep', value ?? name].join(' ').trim()}`;
    case 'timeout':
      return name ? phrase`time out on ${target}` : phrase`time out`;
    case 'init':
      return phrase`initialise ${target}`;
    case 'fail':
      return name.endsWith(')') ? phrase`call ${target}` : phrase`throw ${code(simpleClassName(name))}`;
    case 'lock':
    case 'unlock':
      return phrase`${op} ${target}`;
    case 'unpark':
    case 'interrupt':
    case 'start':
    case 'join':
      return phrase`${op} ${thread(name)}`;
  }
}

/** `holds A and waits for B`, to follow the thread's name. */
export function stuckPhrase(stuck: StuckThread): Phrase {
  return stuck.holds.length ? phrase`holds ${listOf(stuck.holds.map(code))} and ${doing(stuck)}` : doing(stuck);
}

function doing({ state, waitsFor }: StuckThread): Phrase {
  const awaited = (fallback: string) => (waitsFor ? code(waitsFor) : fallback);
  switch (state) {
    case 'lock':
      return phrase`waits for ${awaited('a lock')}`;
    case 'signal':
      return phrase`waits for a signal on ${awaited('a monitor')}`;
    case 'park':
      return phrase`waits for ${awaited('another thread')}`;
    case 'join':
      return phrase`waits for ${waitsFor ? thread(waitsFor) : 'a thread'} to end`;
    case 'class-init':
      return phrase`waits for ${awaited('a class')} to be initialised`;
    case 'sleep':
      return phrase`sleeps`;
    case 'spinning':
      return phrase`spins`;
    case 'running':
      return phrase`is still running`;
  }
}

/** `Thread-0 wrote it in HashMap.put`. */
export function accessPhrase(access: Access, what: Phrase | string): Phrase {
  const via = access.via ? phrase` in ${code(access.via)}` : '';
  return phrase`${thread(access.thread)} ${access.op === 'write' ? 'wrote' : 'read'} ${what}${via}`;
}

/** What was thrown, as Java prints it. */
export function failureMessage({ exception, message }: Failure): string {
  const name = exception && simpleClassName(exception);
  if (!name || message.includes(name)) return message;
  return message ? `${name}: ${message}` : name;
}

export function verdictName({ verdict }: TestResult): string {
  const names = { passed: 'Passed', failed: 'Failed', racy: 'Data race', inconclusive: 'Inconclusive' };
  return verdict === 'skipped' ? 'Skipped' : names[verdict];
}

/** How the result came about: `Found in run 3`, `41 ms`, `1 forced switch`, `seed 7`. */
export function searchFacts(test: TestResult): string[] {
  if (test.verdict === 'skipped') return [];
  const found = test.failure && !test.stress && !test.sweep && !test.replayed;
  const switches = test.failure?.preemptions;
  return [
    found ? `Found in run ${formatCount(test.runs)}` : counted(test.runs, 'run'),
    formatMillis(test.millis),
    switches === undefined ? '' : counted(switches, 'preemption'),
    test.seed === undefined ? '' : `seed ${test.seed}`,
  ].filter(Boolean);
}

export function replaySentence({ replayed, verdict }: TestResult): string | undefined {
  switch (replayed?.status) {
    case 'reproduced':
      return 'Replayed: the same schedule failed in the same way.';
    case 'gone':
      return 'Replayed: this schedule no longer fails. Explore again to try the others.';
    case 'diverged':
      return [
        'The code no longer allows this schedule.',
        replayed.detail,
        verdict === 'passed' && 'Nothing failed from there on. Explore again to try other schedules.',
      ]
        .filter(Boolean)
        .join(' ');
    case undefined:
      return undefined;
  }
}

/** The steps that a test has to show. */
export function stepsOf(test: TestResult): Step[] {
  return test.failure?.steps ?? test.steps ?? [];
}
