// The authoring requests that the editor sends to the server. Plain data, so that both sides can import it.

export interface LspPosition {
  line: number;
  character: number;
}

export interface LspEdit {
  range: { start: LspPosition; end: LspPosition };
  newText: string;
}

/** The command on the "Prove it" code action. Its one argument is a `NewTestParams`. */
export const PROVE_IT_COMMAND = 'interleave.proveIt';

/** Sent when the snippet picker opens. Answered with `SnippetChoice[]`. */
export const SNIPPETS_REQUEST = 'interleave/snippets';

export interface SnippetsParams {
  uri: string;
  position: LspPosition;
}

export interface SnippetChoice {
  prefix: string;
  title: string;
  /** Choices of one group are adjacent. */
  group: string;
  whenToUse: string;
  /** In snippet syntax, fitted to the file. */
  snippet: string;
  /** Where the snippet goes: the cursor, or the nearest place after it where a member can stand. */
  position: LspPosition;
  /** Missing imports, all before `position`. Both refer to the document as it is now. */
  importEdits: LspEdit[];
}

/** Sent by "Prove it" and "New Concurrency Test". Answered with `NewTestResponse`. The server writes no file. */
export const NEW_TEST_REQUEST = 'interleave/newTest';

export interface NewTestParams {
  uri: string;
  /** The start of the warning, or the cursor, which picks the class. */
  position?: LspPosition;
  /** Absent for "New Concurrency Test". */
  rule?: string;
}

export type NewTestResponse = { test: NewTest } | { error: { message: string; remedy: string } };

export interface NewTest {
  /** Its folder may not exist yet. */
  uri: string;
  text: string;
  /** True when the file is there already with this very text. Otherwise no file has this name. */
  exists: boolean;
  /** The first marked place that the user must fill before the test can run. */
  blank?: LspPosition;
}
