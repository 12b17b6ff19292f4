// Templates are not Java until their tab stops are filled, and a file that takes a snippet is half typed.
// Both are therefore scanned, not parsed.

const NOT_CODE =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"""(?:\\[^]|[^\\])*?(?:"""|$)|"(?:\\.|[^"\\\r\n])*"?|'(?:\\.|[^'\\\r\n])*'?/g;

/** The text with each comment turned into spaces and each literal into quotes. Offsets and lines stay. */
export function maskLiterals(text: string): string {
  return text.replace(NOT_CODE, (match) => match.replace(/[^\r\n]/g, match.startsWith('/') ? ' ' : '"'));
}

/** Rewrites the matches of a global pattern that lie outside comments and literals. */
export function replaceInCode(text: string, pattern: RegExp, rewrite: (match: string) => string): string {
  let result = '';
  let copied = 0;
  for (const match of maskLiterals(text).matchAll(pattern)) {
    const end = match.index + match[0].length;
    result += text.slice(copied, match.index) + rewrite(text.slice(match.index, end));
    copied = end;
  }
  return result + text.slice(copied);
}

/** The arguments of the call whose `(` is at `open`, and the offset just past its `)`. */
export function argumentsAt(text: string, open: number): { values: string[]; end: number } {
  const code = maskLiterals(text);
  const values: string[] = [];
  let depth = 0;
  let start = open + 1;
  for (let at = open; at < code.length; at++) {
    const character = code.charAt(at);
    if ('([{«'.includes(character)) depth++;
    else if (')]}»'.includes(character)) depth--;
    if (depth === 0 || (depth === 1 && character === ',')) {
      values.push(text.slice(start, at).trim());
      start = at + 1;
    }
    if (depth === 0) break;
  }
  return { values, end: start };
}

export function indent(text: string, by: string): string {
  return text.replace(/^(?=.)/gm, by);
}

/** Turns each four leading spaces into one `unit`. */
export function reindent(text: string, unit: string): string {
  return text.replace(/^(?: {4})+/gm, (spaces) => unit.repeat(spaces.length / 4));
}

/** `name`, or else the first of `name2`, `name3` and so on that is not taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}${number}`;
  return candidate;
}
