// Only one thread acts in each row, so a step may run on over the columns to its right.
// That keeps source lines readable in a narrow panel.

export const ROW_HEIGHT = 44;
/** From a column's left edge to its thread's line. */
export const RAIL_OFFSET = 10;

const LEAST_STEP_WIDTH = 270;
const LEAST_PITCH = 16;
const GREATEST_PITCH = 380;
const PITCH_FOR_NAMES = 76;
const WIDTH_FOR_FILES = 380;
const DIGIT_WIDTH = 7;
const RACE_MARGIN = 18;

export interface Lanes {
  /** The room for step numbers. The lines that join racing steps run between it and `gutter`. */
  numberWidth: number;
  gutter: number;
  /** From one column to the next. */
  pitch: number;
  /** Of the whole drawing. More than is available only when the threads are too many. */
  width: number;
  /** The columns are too narrow for upright names. */
  crowded: boolean;
  /** There is no room for a file's name before a source line. */
  narrow: boolean;
}

export function layOutLanes(available: number, threads: number, lastNumber: number, hasRaces: boolean): Lanes {
  const numberWidth = 12 + DIGIT_WIDTH * Math.max(2, String(lastNumber).length);
  const gutter = numberWidth + (hasRaces ? RACE_MARGIN : 2);
  const room = available - gutter;
  const gaps = Math.max(1, threads - 1);
  const fitting = Math.min(room / Math.max(1, threads), (room - LEAST_STEP_WIDTH) / gaps, GREATEST_PITCH);
  const pitch = Math.floor(Math.max(LEAST_PITCH, fitting));
  const width = Math.max(available, gutter + pitch * (threads - 1) + LEAST_STEP_WIDTH);
  return {
    numberWidth,
    gutter,
    pitch,
    width,
    crowded: threads > 1 && pitch < PITCH_FOR_NAMES,
    narrow: width - gutter - pitch * (threads - 1) < WIDTH_FOR_FILES,
  };
}
