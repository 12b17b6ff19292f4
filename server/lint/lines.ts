/** Lines and columns count from 1. A column counts UTF-16 units, so a tab is one. */
export interface Place {
  line: number;
  column: number;
}

/** Turns offsets into places. CRLF, LF and CR each end a line. */
export class LineMap {
  private knownStarts?: number[];

  constructor(private readonly text: string) {}

  /** Most files have no finding, and so never need these. */
  private get starts(): number[] {
    return (this.knownStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ]);
  }

  placeOf(offset: number): Place {
    let low = 1;
    let high = this.starts.length;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.startOf(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, column: offset - this.startOf(low) + 1 };
  }

  startOf(line: number): number {
    return this.starts[line - 1] ?? this.text.length;
  }

  /** Without its line end. */
  lineText(line: number): string {
    return this.text.slice(this.startOf(line), this.startOf(line + 1)).replace(/[\r\n]+$/, '');
  }
}
