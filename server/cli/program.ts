import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { describeError, EXIT } from './exit';

/** Carries out this process's arguments, with the commands that these functions add. */
export function startProgram(...registers: ((program: Command) => void)[]): void {
  const program = new Command('interleave')
    .description('Find Java concurrency bugs: lint sources, and run tests under many interleavings.')
    .version(version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();

  for (const register of registers) register(program);

  // A reader such as `head` may close the pipe early, which is no fault of ours.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') fail(error);
  });

  program.parseAsync().catch(fail);
}

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed the help, the version or its complaint.
    process.exitCode = error.exitCode === 0 ? EXIT.clean : EXIT.usage;
    return;
  }
  process.stderr.write(describeError(error));
  process.exitCode = EXIT.usage;
}
