// Runs and replays tests in runner JVMs. Wrong set-up rejects with a `UserError`. After an abort, a call resolves with
// what has ended. Either way its JVMs are gone by then.

import { randomInt } from 'node:crypto';
import { UserError } from '../../errors';
import { unique } from '../collections';
import type { RunOptions } from '../request';
import type { Attempt } from './attempts';
import { Crew } from './crew';
import { openDebugRelay } from './debugRelay';
import { firstInvocation, idOf, nextInvocation, splitInvocation } from './invocations';
import type { Launch } from './launch';
import type { FoundTest, Notice } from './protocol';
import { jobCount, replayRequest, searchRequests } from './requests';
import { patchedLaunch, plainLaunch } from './runtime/choice';
import { prepareSpare } from './spare';
import type { JvmListener, JvmReplay, JvmResult, JvmSpec, Selector } from './types';
import { Worker } from './worker';

export { keepJvmWarm } from './spare';

/** An invocation that loses its JVM in its first run may not exist at all, so such losses must not go on for ever. */
const MAX_LOSSES_IN_A_ROW = 3;

/** Resolves with no result if the selectors name no test. */
export async function runTests(
  spec: JvmSpec,
  selectors: Selector[],
  options: RunOptions,
  listener: JvmListener,
  signal: AbortSignal = new AbortController().signal,
): Promise<JvmResult[]> {
  const explore = options.mode === 'explore';
  const launch = await launchOf(spec, explore, listener, signal);
  if (!launch) return [];
  const open = openNotice(spec, selectors, explore, !explore && options.noise === true);
  const newWorker = () => new Worker(launch, open, listener.onLog?.bind(listener));
  const crew = new Crew([newWorker(), ...Array.from({ length: jobCount(options) - 1 }, newWorker)], listener, signal);
  const search = { crew, options, seed: options.seed ?? randomInt(2 ** 31), listener, signal };
  const results: JvmResult[] = [];
  try {
    for (const { test, chosen } of await listTests(crew, selectors)) {
      if (signal.aborted) break;
      results.push(...(await runInvocations(search, test, chosen)));
    }
  } finally {
    await crew.stop();
  }
  if (!signal.aborted) prepareSpare(launch);
  return results;
}

/** Resolves with nothing only after an abort. */
export async function replayTest(
  spec: JvmSpec,
  replay: JvmReplay,
  listener: JvmListener,
  signal: AbortSignal = new AbortController().signal,
): Promise<JvmResult | undefined> {
  const launch = await launchOf(spec, true, listener, signal);
  if (!launch) return undefined;
  const target = splitInvocation(replay.id);
  const [className = '', method = ''] = target.id.split('#');
  const relay = replay.debug ? await openDebugRelay((port) => listener.onDebugPort?.(port)) : undefined;
  // The relay takes one connection, so a JVM that is to be debugged starts in the surest way.
  const sure = launch.fallback ?? launch;
  const own = relay ? { ...sure, options: [...sure.options, relay.jvmOption] } : launch;
  const open = openNotice(spec, [{ className }], true, false);
  const crew = new Crew([new Worker(own, open, listener.onLog?.bind(listener))], listener, signal);
  try {
    const tests = await crew.discover([{ className, method }], replay.debug);
    if (signal.aborted) return undefined;
    if (!tests.some(({ id, levels }) => id === target.id && levels === target.invocation.length))
      throw testIsGone(replay.id);
    const announce = announcer(listener);
    const attempt = await crew.attempt([replayRequest(target, replay)], announce);
    if (attempt.presence === 'absent') throw testIsGone(replay.id);
    return report(attempt, announce, listener);
  } finally {
    await crew.stop();
    relay?.close();
    if (!signal.aborted) prepareSpare(launch);
  }
}

/** Undefined after an abort. */
async function launchOf(
  spec: JvmSpec,
  explore: boolean,
  listener: JvmListener,
  signal: AbortSignal,
): Promise<Launch | undefined> {
  try {
    const task = {
      listener: { onStage: listener.onStage?.bind(listener), onLog: listener.onLog?.bind(listener) },
      signal,
    };
    const launch = explore ? await patchedLaunch(spec, task) : plainLaunch(spec);
    return signal.aborted ? undefined : launch;
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  }
}

function openNotice(
  { classpath, projectPaths }: JvmSpec,
  selectors: Selector[],
  explore: boolean,
  noise: boolean,
): Notice {
  const testClasses = unique(selectors.map(({ className }) => className));
  return { type: 'open', classpath, projectPaths, testClasses, explore, noise };
}

/** Each test once, with the numbers of the invocation that its selector asks for. */
async function listTests(crew: Crew, selectors: Selector[]): Promise<{ test: FoundTest; chosen: number[] }[]> {
  const methods = selectors.map(({ method }) => (method === undefined ? undefined : splitInvocation(method)));
  const found = await crew.discover(selectors.map((selector, index) => ({ ...selector, method: methods[index]?.id })));
  const listed = found
    .map((test) => ({ test, chosen: methods[test.selector]?.invocation ?? [] }))
    .filter(({ test, chosen }) => chosen.length <= test.levels && !chosen.includes(0));
  const byId = new Map(listed.map((entry) => [idOf({ id: entry.test.id, invocation: entry.chosen }), entry]));
  return [...byId.values()].filter(({ test, chosen }) => chosen.length === 0 || !byId.has(test.id));
}

interface Search {
  crew: Crew;
  options: RunOptions;
  seed: number;
  listener: JvmListener;
  signal: AbortSignal;
}

async function runInvocations(
  { crew, options, seed, listener, signal }: Search,
  test: FoundTest,
  chosen: number[],
): Promise<JvmResult[]> {
  const results: JvmResult[] = [];
  let invocation: number[] | undefined = firstInvocation(test.levels, chosen);
  let losses = 0;
  while (invocation && !signal.aborted) {
    const announce = announcer(listener);
    const attempt = await crew.attempt(searchRequests({ id: test.id, invocation }, options, seed), announce);
    const { presence, result } = attempt;
    const isLost = presence === 'unreached' && result.verdict === 'inconclusive';
    losses = isLost ? losses + 1 : 0;
    const isOfWholeTest =
      presence !== 'found' && !isLost && chosen.length === 0 && invocation.every((number) => number === 1);
    if (isOfWholeTest) result.id = test.id;
    if (test.repeated) addNote(attempt, 'Each run is one repetition of this @RepeatedTest.');
    if (options.mode === 'stress' && (options.jobs ?? 1) > 1)
      addNote(attempt, 'Stress mode uses one JVM, whatever the number of jobs.');
    if (losses === MAX_LOSSES_IN_A_ROW) addNote(attempt, 'Later invocations were not tried.');
    if (presence !== 'absent' || isOfWholeTest) results.push(report(attempt, announce, listener));
    invocation = nextInvocation(invocation, isLost && losses < MAX_LOSSES_IN_A_ROW ? 'found' : presence, chosen.length);
  }
  return results;
}

function addNote({ result }: Attempt, note: string): void {
  result.notes = [...(result.notes ?? []), note];
}

/** An invocation is announced only once it is known to exist, and every test only once. */
function announcer(listener: JvmListener): (id: string) => void {
  let isAnnounced = false;
  return (id) => {
    if (!isAnnounced) listener.onTestStart?.(id);
    isAnnounced = true;
  };
}

function report({ result, schedule }: Attempt, announce: (id: string) => void, listener: JvmListener): JvmResult {
  announce(result.id);
  listener.onTestEnd?.({ result, schedule });
  return { result, schedule };
}

function testIsGone(id: string): UserError {
  return new UserError(
    `The test ${id} no longer exists.`,
    'Explore it under its new name, and delete the replay file.',
  );
}
