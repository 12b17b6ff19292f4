// An extension cannot ask how wide an editor is, so this goes by one that shares its window with the timeline.

/** After a line that is wider, too little of a label would show. */
const WIDEST_LINE = 56;

export interface LabelPlace {
  /** From 1. */
  line: number;
  side: 'before' | 'after';
  /** Leads from a neighbouring line to the one that is meant. */
  arrow: '' | '↓ ' | '↑ ';
}

/**
 * Where the labels of each marked line go: after it, else after a neighbour that has room, else before its code.
 * `textOf` gives undefined for a line that is not there.
 */
export function labelPlaces(
  lines: number[],
  textOf: (line: number) => string | undefined,
  tabSize: number,
): Map<number, LabelPlace> {
  const taken = new Set(lines);
  const hasRoom = (line: number) =>
    (textOf(line)?.replaceAll('\t', ' '.repeat(tabSize)).length ?? Infinity) <= WIDEST_LINE;
  const placeFor = (line: number): LabelPlace => {
    if (hasRoom(line)) return { line, side: 'after', arrow: '' };
    const neighbour = [line - 1, line + 1].find((other) => !taken.has(other) && hasRoom(other));
    if (neighbour === undefined) return { line, side: 'before', arrow: '' };
    taken.add(neighbour);
    return { line: neighbour, side: 'after', arrow: neighbour < line ? '↓ ' : '↑ ' };
  };
  return new Map(lines.map((line) => [line, placeFor(line)]));
}
