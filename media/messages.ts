// What the timeline and its host, the VS Code panel, say to each other. The HTML report has no host.

import type { RunResult } from '../server/run/result';

export type HostMessage =
  /** Sent after each `ready`, and for each new result. `testId` picks the test to open; else the first failing one. */
  | { type: 'show'; result: RunResult; testId?: string }
  /** Sent when a replay starts, and when it ends without a new result. `show` also ends it. */
  | { type: 'replaying'; active: boolean };

export type ViewMessage =
  /** Sent each time that the page loads. It keeps its own selection and filters, and the host keeps the result. */
  | { type: 'ready' }
  /** The user asked for a line, with a click or Enter. `focus` says whether the keyboard should go there too. */
  | { type: 'open'; path: string; line: number; focus: boolean }
  /**
   * The selected step changed. The editor shows the line of the `current` mark without taking the focus,
   * and marks each thread's line. An empty list clears the marks.
   */
  | { type: 'select'; marks: ThreadMark[] }
  /** `file` is the test's `failure.replay`. */
  | { type: 'replay'; testId: string; file: string }
  /** Put the text on the clipboard. */
  | { type: 'copy'; text: string };

/** Where one thread stands at the selected step. */
export interface ThreadMark {
  thread: string;
  /** Which of the `THREAD_COLORS` the timeline draws it in. */
  color: number;
  path: string;
  line: number;
  /** What it did last, such as `read count = 0`. */
  label: string;
  /** True for the thread of the selected step. */
  current: boolean;
}

/** Ids of VS Code theme colours, so that the editor's marks match the timeline's columns. */
export const THREAD_COLORS = [
  'charts.blue',
  'charts.purple',
  'charts.green',
  'charts.yellow',
  'terminal.ansiCyan',
  'terminal.ansiMagenta',
];
