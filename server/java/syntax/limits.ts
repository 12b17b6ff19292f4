export const MAX_CHARACTERS = 2_000_000;
export const MAX_NESTING = 1000;

/** The source is past a limit, and is not analysed. The message is for the user. */
export class SourceLimitError extends Error {}

export function tooLong(): SourceLimitError {
  return new SourceLimitError(`it is longer than ${MAX_CHARACTERS.toLocaleString('en')} characters`);
}

export function tooDeep(): SourceLimitError {
  return new SourceLimitError(`its code is nested more than ${MAX_NESTING.toLocaleString('en')} levels deep`);
}

/** The result, or nothing if the source is past a limit. */
export function withinLimits<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceLimitError) return undefined;
    throw error;
  }
}
