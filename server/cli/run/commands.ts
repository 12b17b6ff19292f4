// The flags of `interleave run` and `interleave replay`.

import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { UserError } from '../../errors';
import type { RunOptions, Setup } from '../../run/request';
import type { Mode } from '../../run/result';
import type { Output } from './execute';

interface SetupFlags {
  classpath?: string;
  javaHome?: string;
  jvmArg?: string[];
  env?: Record<string, string>;
  envFile?: string;
  workingDir?: string;
}

interface RunFlags extends SetupFlags, Output, Omit<RunOptions, 'seconds' | 'ignoreRaces'> {
  time: number;
  ignoreRace?: string[];
}

const LARGEST_INT = 2 ** 31 - 1;
const ONLY_IN: Record<Mode, Record<string, keyof RunFlags>> = {
  explore: { '--timeouts': 'timeouts', '--ignore-race': 'ignoreRace' },
  stress: {
    '--until-failure': 'untilFailure',
    '--noise': 'noise',
    '--fresh-statics': 'freshStatics',
    '--threads': 'threads',
  },
};

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .summary('run tests under many interleavings')
    .description('Compiles tests and runs each again and again, until one interleaving fails or a limit is reached.')
    .argument('<target...>', 'File.java, File.java#method, a folder or, with --classpath, pkg.Class[#method]')
    .addOption(
      new Option(
        '--mode <mode>',
        'explore under a scheduler, or stress with real parallel threads (default: explore)',
      ).choices(['explore', 'stress']),
    )
    .option('--runs <n>', 'the most runs of each test', wholeNumber(1, LARGEST_INT), 1000)
    .option('--time <seconds>', 'the most time for each test', seconds, 10)
    .option(
      '--seed <n>',
      'repeat a search, or split one across machines (default: random)',
      wholeNumber(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
    )
    .option('--jobs <n>', 'search in this many JVMs at once (default: 1)', wholeNumber(1, 256))
    .optionsGroup('Explore mode:')
    .addOption(
      new Option(
        '--timeouts <kind>',
        'eager lets timeouts fire early and waits wake spuriously (default: patient)',
      ).choices(['patient', 'eager']),
    )
    .option(
      '--ignore-race <field>',
      'a benign race, as Class.field, in which * matches any text (repeatable)',
      repeated,
    )
    .option('--no-races', 'do not report data races')
    .optionsGroup('Stress mode:')
    .option('--until-failure', 'stop at the first failure')
    .option('--noise', 'add random pauses, to vary the scheduling')
    .option('--fresh-statics', "start each run with the project's statics fresh")
    .option(
      '--threads <counts>',
      'sweep thread counts, such as 1,2,4,8, passed as the property interleave.threads',
      threadCounts,
    );
  addSharedFlags(command).action(async (targets: string[], flags: RunFlags) => {
    const options = optionsOf(flags);
    const { execute } = await import('./execute');
    await execute(flags, (session, listener, signal, outDir) =>
      session.run({ targets, options, setup: { ...setupOf(flags), outDir } }, listener, signal),
    );
  });
}

export function registerReplay(program: Command): void {
  const command = program
    .command('replay')
    .summary('run a failing interleaving again')
    .description('Runs the interleaving in a replay file again, on the code as it is now.')
    .argument('<file>', 'the .replay.json file that a failing run wrote')
    .option('--debug', 'wait for a Java debugger to attach, on a port that is printed');
  addSharedFlags(command).action(async (file: string, flags: SetupFlags & Output & { debug?: boolean }) => {
    const { execute } = await import('./execute');
    await execute(flags, (session, listener, signal) =>
      session.replay({ file, debug: flags.debug, setup: setupOf(flags) }, listener, signal),
    );
  });
}

function addSharedFlags(command: Command): Command {
  return command
    .optionsGroup('Set-up:')
    .option(
      '--classpath <path>',
      `use these jars and class folders, joined by "${path.delimiter}", instead of Maven or Gradle`,
    )
    .option('--java-home <dir>', 'the JDK to use, 17 or later')
    .option('--jvm-arg <arg>', "an argument for the tests' JVM (repeatable)", repeated)
    .option('--env <name=value>', 'an environment variable for the tests (repeatable)', variables)
    .option('--env-file <file>', 'a file of NAME=value lines')
    .option('--working-dir <dir>', "the tests' working folder (default: as in their build)")
    .optionsGroup('Output:')
    .addOption(
      new Option('--format <format>', 'what goes to stdout').choices(['text', 'json', 'junit']).default('text'),
    )
    .option('--out <dir>', 'the folder for replay files and the HTML report (default: in the cache)')
    .option('--verbose', 'show every step, and on stderr the output of build tools');
}

function optionsOf(flags: RunFlags): RunOptions {
  const usedOf = (mode: Mode) => Object.entries(ONLY_IN[mode]).find(([, name]) => flags[name] !== undefined)?.[0];
  const mode = flags.mode ?? (usedOf('stress') ? 'stress' : 'explore');
  const other = mode === 'stress' ? 'explore' : 'stress';
  const misplaced = usedOf(other);
  if (misplaced)
    throw new UserError(
      `${misplaced} is for ${other} mode, and this run is in ${mode} mode.`,
      `Leave it out, or use --mode ${other}.`,
    );
  const { runs, time, seed, jobs, timeouts, races, ignoreRace, untilFailure, noise, freshStatics, threads } = flags;
  return {
    mode,
    runs,
    seconds: time,
    seed,
    jobs,
    timeouts,
    races,
    ignoreRaces: ignoreRace,
    untilFailure,
    noise,
    freshStatics,
    threads,
  };
}

function setupOf({ classpath, javaHome, jvmArg, env, envFile, workingDir }: SetupFlags): Setup {
  return {
    classpath: classpath?.split(path.delimiter).filter(Boolean),
    javaHome,
    jvmArgs: jvmArg,
    env,
    envFile,
    workingDir,
  };
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function seconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= 1_000_000) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds above 0 and up to 1000000, such as 30 or 0.5.');
}

function threadCounts(text: string): number[] {
  return text.split(',').map((count) => wholeNumber(1, 10_000)(count.trim()));
}

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function variables(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Give it as NAME=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}
