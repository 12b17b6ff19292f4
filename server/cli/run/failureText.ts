import { frameName } from '../../../media/explain/names';
import { counted } from '../../../media/explain/numbers';
import { plainText } from '../../../media/explain/phrase';
import { accessPhrase, failureMessage, stuckPhrase } from '../../../media/explain/wording';
import { groupBy } from '../../run/collections';
import type { Failure, Frame, Place, Race } from '../../run/result';
import { displayPath, printable } from '../terminal';
import { type Style } from './style';
import { indented, oneLine } from './fit';

const MOST = { messageLines: 12, frames: 5, stuckFrames: 2, threads: 10, races: 10 };
const TEST_FRAMEWORK = /^(?:org\.(?:junit|opentest4j|testng|assertj|hamcrest)|junit)\./;

/** What was thrown, and where. */
export function thrownLines(failure: Failure, style: Style): string[] {
  const message = limited(printable(failureMessage(failure)).split('\n'), MOST.messageLines, 'more line', style);
  // Stuck threads are listed with their own stacks.
  const stack = failure.threads?.length ? [] : (failure.stack ?? []);
  const shown = style.verbose ? stack : tellingFrames(stack, failure);
  return [...message.map((line) => style.colors.red(line)), ...indented(stackLines(shown, style))];
}

/** The project's own frames, under the place in a library that threw. A failed check is told by its message. */
function tellingFrames(stack: Frame[], { kind }: Failure): Frame[] {
  const frames = stack.filter((frame) => frame.project || !TEST_FRAMEWORK.test(frame.className ?? ''));
  const hasOwn = frames.some((frame) => frame.project);
  const isTelling = (frame: Frame) => !hasOwn || frame.project || (frame === stack[0] && kind === 'exception');
  return frames.filter(isTelling).slice(0, MOST.frames);
}

/** Who holds and who waits for what, with the threads of the cycle first. */
export function stuckLines({ threads = [], cycle = [] }: Failure, style: Style): string[] {
  const ordered = [
    ...cycle.flatMap((name) => threads.filter(({ thread }) => thread === name)),
    ...threads.filter(({ thread }) => !cycle.includes(thread)),
  ];
  const entries = ordered.map((stuck) => {
    const holder = stuck.heldBy ? `, which ${stuck.heldBy} holds` : '';
    const own = stuck.stack.filter((frame) => frame.project).slice(0, MOST.stuckFrames);
    return [
      oneLine(`${stuck.thread} ${plainText(stuckPhrase(stuck))}${holder}`),
      ...indented(stackLines(style.verbose ? stuck.stack : own, style)),
    ].join('\n');
  });
  return limited(entries, MOST.threads, 'more thread', style).flatMap((entry) => entry.split('\n'));
}

/** One pair of accesses is enough to show what is wrong with a variable. */
export function raceLines(races: Race[], style: Style): string[] {
  const entries = groupBy(races, (race) => (style.verbose ? JSON.stringify(race) : race.target)).map(
    ([{ target, first, second }, ...others]) => {
      const more = others.length > 0 ? style.colors.dim(`, the first of ${others.length + 1} pairs of accesses`) : '';
      const accesses = [first, second].map(
        (access) => oneLine(`${plainText(accessPhrase(access, 'it'))} at ${linkTo(access)}`) + sourceOf(access, style),
      );
      return [style.colors.yellow(`Data race on ${oneLine(target)}`) + more, ...indented(accesses)].join('\n');
    },
  );
  return limited(entries, MOST.races, 'more race', style).flatMap((entry) => entry.split('\n'));
}

function stackLines(stack: Frame[], style: Style): string[] {
  return stack.map((frame) => `at ${oneLine(frame.path ? linkTo(frame) : frameName(frame))}${sourceOf(frame, style)}`);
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
