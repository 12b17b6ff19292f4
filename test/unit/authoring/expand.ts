import type { FittedSnippet } from '../../../server/authoring/snippets';

/** Does what the editor does on accepting a snippet. `values` are typed over the stops that have these defaults. */
export function accept(
  text: string,
  [start, end]: [number, number],
  { snippet, additions }: FittedSnippet,
  values: Record<string, string> = {},
): string {
  const margin = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', start - 1) + 1, start))![0];
  const unescape = (escaped: string) => escaped.replace(/\\([\\$}])/g, '$1');
  const untyped = new Set(Object.keys(values));
  const expanded = snippet
    .replace(/\$\{\d+:((?:\\.|[^\\}])*)\}|\\[\\$}]/g, (match, initial?: string) => {
      if (initial === undefined) return unescape(match);
      const shown = unescape(initial);
      const words = shown.replace(/\s+/g, ' ');
      untyped.delete(words);
      return Object.hasOwn(values, words) ? values[words]! : shown;
    })
    .replaceAll('\t', '    ')
    .replace(/\n(?=.)/g, `\n${margin}`);
  if (untyped.size > 0) throw new Error(`No stop has the default ${[...untyped].join(', ')}.`);
  let result = text.slice(0, start) + expanded + text.slice(end);
  for (const addition of additions.toSorted((a, b) => b.offset - a.offset)) {
    result = result.slice(0, addition.offset) + addition.text + result.slice(addition.offset);
  }
  return result;
}
