// Texts that fit a date pattern or a regular expression. The two indexes give different texts.

const DATE_FIELDS: Record<string, [string, string]> = {
  y: ['2001', '2024'],
  M: ['02', '11'],
  d: ['03', '25'],
  H: ['04', '10'],
  h: ['04', '10'],
  m: ['05', '30'],
  s: ['06', '45'],
  S: ['007', '500'],
  E: ['Sat', 'Mon'],
  a: ['AM', 'AM'],
  z: ['GMT', 'GMT'],
  Z: ['+0000', '+0000'],
  X: ['Z', 'Z'],
};

export function sampleDate(pattern: string, index: 0 | 1): string {
  return pattern.replace(/'([^']*)'|([A-Za-z])\2*/g, (field, quoted?: string, letter?: string) => {
    if (quoted !== undefined) return quoted || "'";
    if (field.startsWith('MMM')) return index === 0 ? 'Feb' : 'Nov';
    const sample = DATE_FIELDS[letter ?? '']?.[index] ?? '1';
    return field === 'yy' ? sample.slice(2) : sample;
  });
}

/** A text that the common kinds of regular expression match. */
export function sampleMatch(pattern: string, index: 0 | 1): string {
  const candidates = index === 0 ? 'a1A-_. @/' : 'b2B-_. @/';
  const tokens =
    pattern.match(/\((?:\?(?:<\w+>|[a-z]*:?))?|\[(?:\\.|[^\]])+\]|\\p\{\w+\}|\\.|(?:[?*+]|\{[\d,]+\})[?+]?|[^]/g) ?? [];
  const character = (token: string) => {
    if (/^([$^]|\\[bBAzZ])$/.test(token)) return '';
    if (!/^(\.|\[.*|\\[a-zA-Z].*)$/.test(token)) return token.slice(-1);
    try {
      const test = new RegExp(
        token
          .replace(/\\p\{Digit\}/g, '\\d')
          .replace(/\\p\{Upper\}/g, '[A-Z]')
          .replace(/\\p\{\w+\}/g, '\\w'),
      );
      return [...candidates, ...token].find((candidate) => test.test(candidate)) ?? '';
    } catch {
      // Java knows character classes that JavaScript does not.
      return candidates.charAt(0);
    }
  };
  const sequence = (): string => {
    const parts: string[] = [];
    let firstBranch: string | undefined;
    for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
      if (token === '|') firstBranch ??= parts.join('');
      else if (token.startsWith('(')) parts.push(sequence());
      else if (/^[?*+]|^\{\d/.test(token))
        parts.push((parts.pop() ?? '').repeat(Math.min(Number(/\d+/.exec(token)?.[0] ?? 1), 100)));
      else parts.push(character(token));
    }
    return firstBranch ?? parts.join('');
  };
  return sequence();
}
