// Only one thread acts in each row, so a step may run on over the columns to its right.
// That keeps source lines readable in a narrow panel.

export const ROW_HEIGHT = 44;
/** From a column's left edge to its thread's line. */
export const RAIL_OFFSET = 10;

const STEP_WIDTH = 290;
/** Steps give up some room for long thread names. */
const STEP_WIDTH_BESIDE_NAMES = 220;
const LEAST_STEP_WIDTH = 200;
/** A step then names its thread too. */
const CROWDED_STEP_WIDTH = 380;
const LEAST_PITCH = 16;
const GREATEST_PITCH = 380;
const PITCH_FOR_NAMES = 76;
const WIDTH_FOR_FILES = 400;
const DIGIT_WIDTH = 7;
const LETTER_WIDTH = 7.5;
const NAME_MARGIN = 24;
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

export function layOutLanes(
  available: number,
  threads: number,
  lastNumber: number,
  hasRaces: boolean,
  longestName = 0,
): Lanes {
  const numberWidth = 12 + DIGIT_WIDTH * Math.max(2, String(lastNumber).length);
  const gutter = numberWidth + (hasRaces ? RACE_MARGIN : 2);
  const room = available - gutter;
  const gaps = Math.max(0, threads - 1);
  const pitchLeaving = (stepWidth: number) => (gaps ? (room - stepWidth) / gaps : room);
  const crowded = gaps > 0 && pitchLeaving(LEAST_STEP_WIDTH) < PITCH_FOR_NAMES;
  const forNames = Math.min(pitchLeaving(STEP_WIDTH_BESIDE_NAMES), NAME_MARGIN + LETTER_WIDTH * longestName);
  const upright = Math.min(room / (gaps + 1), Math.max(pitchLeaving(STEP_WIDTH), forNames), GREATEST_PITCH);
  const pitch = Math.floor(
    crowded ? Math.max(LEAST_PITCH, pitchLeaving(CROWDED_STEP_WIDTH)) : Math.max(PITCH_FOR_NAMES, upright),
  );
  const lastColumn = gutter + pitch * gaps;
  const overflows = gaps > 0 && available - lastColumn < (crowded ? CROWDED_STEP_WIDTH : LEAST_STEP_WIDTH);
  const width = overflows ? lastColumn + CROWDED_STEP_WIDTH : available;
  return { numberWidth, gutter, pitch, width, crowded, narrow: overflows || width - lastColumn < WIDTH_FOR_FILES };
}
