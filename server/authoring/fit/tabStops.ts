import { indent } from './codeText';

const STOP = /«(\w+)(?::([^»]*))?»/g;
const ALIAS = /«(\w+)=(\w+)»/g;
const OPTIONAL_LINE = /^([ \t]*)«(\w+)\?»\n/gm;

export type StopValues = Record<string, string | undefined>;

export function defaultsOf(template: string): StopValues {
  const stops = [...template.matchAll(STOP)].filter((stop) => stop[2] !== undefined);
  return Object.fromEntries(stops.map((stop) => [stop[1], stop[2]]));
}

/** Plain Java: each stop becomes its value in `values`, or else its default. A line left blank goes. */
export function fillStops(template: string, values: StopValues = {}): string {
  const defaults = defaultsOf(template);
  const fillLine = (line: string) => {
    const margin = /^ */.exec(line)?.[0] ?? '';
    const filled = line.replace(STOP, (_, name: string) => {
      const value = values[name];
      return value === undefined ? (defaults[name] ?? '') : indent(value, margin).trimStart();
    });
    return line !== '' && filled.trim() === '' ? [] : [filled];
  };
  return template
    .replace(OPTIONAL_LINE, '$1«$2»\n')
    .replace(ALIAS, (_, name: string, other: string) => `«${values[name] === undefined ? other : name}»`)
    .replace(STOP, '«$1»')
    .split('\n')
    .flatMap(fillLine)
    .join('\n');
}

/** The editor's snippet syntax. Stops of one name share a number, which links them. */
export function toSnippetSyntax(template: string, overrides: StopValues = {}): string {
  const escaped = template.replace(OPTIONAL_LINE, '').replace(ALIAS, '«$2»').replace(/[\\$]/g, '\\$&');
  const defaults = { ...defaultsOf(escaped), ...overrides };
  const order = Object.keys(defaults);
  return escaped.replace(STOP, (_, name: string) => {
    return `\${${order.indexOf(name) + 1}:${(defaults[name] ?? '').replaceAll('}', '\\}')}}`;
  });
}
