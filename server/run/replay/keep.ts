import path from 'node:path';
import { reasonOf } from '../diskFaults';
import type { JvmResult } from '../jvm/types';
import type { SourceFinder } from '../places';
import { expandClasspath } from '../project/manual';
import { qualifiedTypes } from '../project/neighbours';
import type { Program } from '../project/programs';
import type { RunOptions, Setup } from '../request';
import { saveReplay } from './store';

export interface Circumstances {
  program: Program;
  finder: SourceFinder;
  options: RunOptions;
  setup: Setup;
  folder: string;
}

/** Gives a failure its replay file. If that cannot be written, the result says so, and is still good to read. */
export function keepFailure(
  { result, schedule }: JvmResult,
  { program, finder, options, setup, folder }: Circumstances,
): void {
  if (!schedule || !result.failure) return;
  const { timeouts, races, ignoreRaces } = options;
  const replay = {
    test: result.id,
    source: sourceOf(result.id, program, finder),
    java: program.jdk.feature,
    options: { timeouts, races, ignoreRaces: ignoreRaces?.length ? ignoreRaces : undefined },
    schedule,
  };
  try {
    result.failure.replay = saveReplay(replay, { root: program.root, setup: worthRemembering(setup) }, folder);
  } catch (error) {
    result.notes = [...(result.notes ?? []), `The replay file could not be written to ${folder}: ${reasonOf(error)}.`];
  }
}

function sourceOf(id: string, { targets }: Program, finder: SourceFinder): string | undefined {
  const sources = targets.flatMap(({ source }) => source ?? []);
  if (sources.length === 0) return undefined;
  const [className = ''] = id.split('#');
  const [outer = ''] = className.split('$');
  const own = sources.find((source) =>
    qualifiedTypes(source).some((type) => type === className || className.startsWith(`${type}$`)),
  );
  // A test may be of a subclass of the class that was named.
  return own?.path ?? finder.find(outer, `${outer.split('.').at(-1)}.java`) ?? sources[0]?.path;
}

/** With absolute paths. A classpath that an editor had just built would be stale by then. */
function worthRemembering({ javaHome, classpath, built, jvmArgs, env, envFile, workingDir }: Setup): Setup {
  const absolute = (file: string | undefined) => file && path.resolve(file);
  return {
    javaHome: absolute(javaHome),
    classpath: classpath?.length && !built ? expandClasspath(classpath) : undefined,
    jvmArgs,
    env,
    envFile: absolute(envFile),
    workingDir: absolute(workingDir),
  };
}
