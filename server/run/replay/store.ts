// Writes replay files, and finds the project that one belongs to, wherever either has been moved.

import path from 'node:path';
import { readSource } from '../../encoding';
import { UserError } from '../../errors';
import { fingerprint } from '../cache/entries';
import { readRecord, writeRecord } from '../cache/records';
import { canonical, isFile, isInside, projectFolders, writeAtomically } from '../files';
import { readSource as readJava } from '../project/source';
import type { Setup } from '../request';
import type { Target } from '../targets';
import { formatReplay, parseReplay, REPLAY_SUFFIX, type Replay } from './format';

/** How a failure was found on this machine. It stays in the user's own cache, since it does name programs. */
export interface Origin {
  root: string;
  setup: Setup;
}

const LONGEST_NAME = 60;

/** `source` is absolute here. Returns the file's path. */
export function saveReplay(replay: Replay, origin: Origin, folder: string): string {
  const { test, source, java, options, schedule } = replay;
  const fromRoot = source && isInside(origin.root, source) ? slashed(path.relative(origin.root, source)) : undefined;
  const hint = path.relative(canonical(folder), origin.root);
  const project = fromRoot && !path.isAbsolute(hint) ? slashed(hint) || '.' : undefined;
  const saved: Replay = { test, source: fromRoot, project, java, options, schedule };
  // Another schedule gets another name, so a file that was committed, or that a panel still shows, stays as it is.
  const file = path.join(folder, `${stemOf(test)}-${keyOf(saved).slice(0, 8)}${REPLAY_SUFFIX}`);
  writeAtomically(file, formatReplay(saved));
  writeRecord('origins', keyOf(saved), origin);
  return file;
}

/** `CartTest-adds-2` for `shop.CartTest#adds[2]`. */
function stemOf(test: string): string {
  const words = test.replace(/^[^#]*\./, '').match(/[\p{L}\p{N}_]+/gu) ?? [];
  return [...words.join('-')].slice(0, LONGEST_NAME).join('');
}

export interface LoadedReplay {
  replay: Replay;
  target: Target;
  /** What the run that found the failure was given, if that was in this very folder. */
  remembered: Setup;
}

export function loadReplay(file: string, setup: Setup): LoadedReplay {
  if (!isFile(file))
    throw new UserError(
      `There is no replay file ${file}.`,
      'Check the path, or explore the test again to get a new one.',
    );
  const replay = parseReplay(readSource(file), file);
  const origin = readRecord<Origin>('origins', keyOf(replay));
  const className = replay.test.split('#', 1)[0];
  if (replay.source) {
    const folder = path.dirname(canonical(file));
    const roots = [
      ...projectFolders(folder),
      path.resolve(folder, replay.project ?? '.'),
      ...projectFolders(process.cwd()),
      ...(origin ? [origin.root] : []),
    ];
    const root = roots.find((candidate) => holdsTest(candidate, replay));
    if (root) {
      const source = readJava(canonical(path.join(root, replay.source)));
      return {
        replay,
        target: { source, named: true },
        remembered: origin?.root === canonical(root) ? origin.setup : {},
      };
    }
  }
  if (setup.classpath?.length || origin?.setup.classpath?.length) {
    return { replay, target: { className, named: true }, remembered: origin?.setup ?? {} };
  }
  throw replay.source
    ? new UserError(
        `Cannot find ${replay.source}, the source of ${replay.test}.`,
        'Run this from inside the project, or put the replay file there. If the test has moved, explore it again.',
      )
    : new UserError(
        `${replay.test} was run from a classpath, which a replay file does not hold.`,
        'Give it again with --classpath.',
      );
}

function holdsTest(root: string, { source = '', test }: Replay): boolean {
  const file = path.join(root, source);
  return isFile(file) && test.startsWith(readJava(file).packageName);
}

function keyOf({ test, source, schedule }: Replay): string {
  const turns = schedule.turns.map(({ thread, until, arrival, early }) => [thread, until, arrival, early]);
  return fingerprint(test, source, schedule.seed, schedule.epochMillis, turns, schedule.wakes);
}

function slashed(file: string): string {
  return file.replaceAll(path.sep, '/');
}
