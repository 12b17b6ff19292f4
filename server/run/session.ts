import { UserError } from '../errors';
import type { Listener, ReplayRequest, RunRequest } from './request';
import type { RunResult } from './result';

/**
 * Builds and runs tests. Wrong usage or set-up rejects with a `UserError`. After an abort, a call resolves with the
 * tests that had ended, once its processes are gone.
 */
export class Session {
  /** With `keepWarm`, a JVM stays up between calls, until `dispose`. */
  constructor(readonly options: { keepWarm?: boolean } = {}) {}

  async run(request: RunRequest, listener: Listener, signal: AbortSignal): Promise<RunResult> {
    throw unbuilt(request, listener, signal);
  }

  async replay(request: ReplayRequest, listener: Listener, signal: AbortSignal): Promise<RunResult> {
    throw unbuilt(request, listener, signal);
  }

  /** Ends every process that this session started. */
  async dispose(): Promise<void> {}
}

function unbuilt(...call: unknown[]): UserError {
  return new UserError(`This build cannot run tests: ${JSON.stringify(call[0])}`, 'Use a later build.');
}
