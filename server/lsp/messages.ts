// The custom messages between the editor and the language server. Plain data, so that both sides can import it.

import type { LspPosition } from './authoringMessages';

export interface LspRange {
  start: LspPosition;
  end: LspPosition;
}

export interface InitializationOptions {
  /** How long after the last keystroke a document is linted. */
  debounceMillis?: number;
}

/** The `source` of every diagnostic. Its `code` is the rule's id. */
export const DIAGNOSTIC_SOURCE = 'interleave';

/** Sent for lenses and the test tree, about an open document or a file on disk. Answered with `TestClass[]`. */
export const TESTS_REQUEST = 'interleave/tests';

export interface TestsParams {
  uri: string;
}

/** Sent to fill the test tree. Answered with `TestFile[]`, once the workspace is indexed. */
export const WORKSPACE_TESTS_REQUEST = 'interleave/workspaceTests';

export interface TestFile {
  uri: string;
  classes: TestClass[];
}

/** Sent by the server, without parameters, when the tests that a file inherits may have changed. */
export const TESTS_CHANGED_NOTIFICATION = 'interleave/testsChanged';

/** A class that can be run, or that encloses one. Abstract classes and interfaces are left out. */
export interface TestClass {
  /** As in `Outer.Inner`, which is how a run's target names it. */
  name: string;
  /** As in `pkg.Outer$Inner`, which is how a result's id names it. */
  binaryName: string;
  displayName?: string;
  /** The whole declaration, and its name. */
  range: LspRange;
  nameRange: LspRange;
  methods: TestMethod[];
  nested: TestClass[];
}

export interface TestMethod {
  name: string;
  displayName?: string;
  /** JUnit 5 and 6 are both `jupiter`. */
  framework: 'junit4' | 'jupiter' | 'testng' | 'main';
  /** For an inherited test, both are the name of the class that inherits it. */
  range: LspRange;
  nameRange: LspRange;
  /** The simple name of the type that declares an inherited test. */
  inheritedFrom?: string;
  /** It runs more than once: parameterized, repeated, a factory or a template. */
  parameterized: boolean;
  disabled: boolean;
  /** The test, its set-up or a helper that they call starts threads or hands out tasks. */
  usesThreads: boolean;
}

/**
 * Sent by "Lint Workspace"; it can be cancelled. The server publishes the diagnostics of every file, open or not, keeps
 * them up to date from then on, and answers with `LintWorkspaceResult`.
 */
export const LINT_WORKSPACE_REQUEST = 'interleave/lintWorkspace';

export interface LintWorkspaceResult {
  files: number;
  /** Errors and warnings. */
  warnings: number;
  /** Information and hints. */
  notes: number;
}

/** The command on the code action that explains a rule. Its one argument is the rule's id. */
export const OPEN_RULE_PAGE_COMMAND = 'interleave.openRulePage';

/** Where the build puts each rule's page, as `<id>.md`, below the extension's folder. */
export const RULE_PAGES_FOLDER = 'dist/rules';
