import { frameName } from '../../../media/explain/names';
import { counted } from '../../../media/explain/numbers';
import { plainText } from '../../../media/explain/phrase';
import { accessPhrase, failureMessage, stuckPhrase } from '../../../media/explain/wording';
import type { Failure, Frame, Place, Race } from '../../run/result';
import { displayPath, printable } from '../terminal';
import { indented, oneLine, type Style } from './style';

const MOST = { messageLines: 12, frames: 5, threads: 10, races: 10 };

/** What was thrown, and where. */
export function thrownLines(failure: Failure, style: Style): string[] {
  const message = limited(printable(failureMessage(failure)).split('\n'), MOST.messageLines, 'more line', style);
  return [
    ...message.map((line) => style.colors.red(line)),
    ...indented(stackLines(failure.stack ?? [], MOST.frames, style)),
  ];
}

/** Who holds and who waits for what, with the threads of the cycle first. */
export function stuckLines({ threads = [], cycle = [] }: Failure, style: Style): string[] {
  const ordered = [
    ...cycle.flatMap((name) => threads.filter(({ thread }) => thread === name)),
    ...threads.filter(({ thread }) => !cycle.includes(thread)),
  ];
  const entries = ordered.map((stuck) => {
    const holder = stuck.heldBy ? `, which ${stuck.heldBy} holds` : '';
    return [
      oneLine(`${stuck.thread} ${plainText(stuckPhrase(stuck))}${holder}`),
      ...indented(stackLines(stuck.stack, 2, style)),
    ].join('\n');
  });
  return limited(entries, MOST.threads, 'more thread', style).flatMap((entry) => entry.split('\n'));
}

export function raceLines(races: Race[], style: Style): string[] {
  const entries = races.map(({ target, first, second }) => {
    const accesses = [first, second].map(
      (access) => oneLine(`${plainText(accessPhrase(access, 'it'))} at ${linkTo(access)}`) + sourceOf(access, style),
    );
    return [style.colors.yellow(`Data race on ${oneLine(target)}`), ...indented(accesses)].join('\n');
  });
  return limited(entries, MOST.races, 'more race', style).flatMap((entry) => entry.split('\n'));
}

/** The project's own frames, or the top ones if there are none. */
function stackLines(stack: Frame[], most: number, style: Style): string[] {
  const own = stack.filter((frame) => frame.project);
  const shown = style.verbose ? stack : (own.length > 0 ? own : stack).slice(0, most);
  return shown.map((frame) => `at ${oneLine(frame.path ? linkTo(frame) : frameName(frame))}${sourceOf(frame, style)}`);
}

/** In the form that terminals turn into a link. */
function linkTo({ path, file, line }: Place): string {
  return [path ? displayPath(path) : (file ?? 'an unknown place'), line].filter(Boolean).join(':');
}

function sourceOf({ source }: Place, { colors }: Style): string {
  return source ? colors.dim(`  ${oneLine(source, 80)}`) : '';
}

export function limited(items: string[], most: number, noun: string, { verbose, colors }: Style): string[] {
  if (verbose || items.length <= most + 1) return items;
  return [...items.slice(0, most), colors.dim(`… ${counted(items.length - most, noun)}; --verbose shows all`)];
}
