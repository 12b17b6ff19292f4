// A template is Java 8 for JUnit 5, indented by four spaces, with no imports. server/authoring/ fits it to a file.
// `«name:default»` is a tab stop, `«name»` repeats it, and `«name?»` is a line that only generated tests fill.
// `«name=other»` repeats `other` unless a generated test fills it.
// Each assertion ends with a message, so that its arguments can be reordered for the other frameworks.

/** JUnit 5 and 6 are both `jupiter`. */
export type Framework = 'jupiter' | 'junit4' | 'testng';

export interface Template {
  /** What the user types. Permanent. */
  prefix: string;
  title: string;
  whenToUse: string;
  /** Members of a test class. The helpers that they call are added where the class lacks them. */
  body: string;
  /** Replaces `body` where a framework needs other code, not just other spelling. */
  variants?: Partial<Record<Framework, string>>;
  minimumJava?: number;
  needsAwaitility?: boolean;
}
