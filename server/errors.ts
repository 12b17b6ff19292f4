export interface CompileProblem {
  path: string;
  line: number;
  column?: number;
  message: string;
}

/** Wrong usage or set-up: the user's to mend, so it is shown without a stack. */
export class UserError extends Error {
  constructor(
    message: string,
    readonly remedy: string,
    readonly problems: CompileProblem[] = [],
  ) {
    super(message);
    this.name = 'UserError';
  }
}
