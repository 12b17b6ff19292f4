// The little that building needs to know of a source file. It must work on any text, and before a parser has loaded.

export interface Outline {
  /** Empty for the unnamed package. */
  packageName: string;
  /** The top-level types. */
  types: string[];
  /** Every identifier outside comments and literals. */
  words: Set<string>;
  /** Each name that stands before a dot, which takes in the packages that the file uses. */
  qualifiers: Set<string>;
}

const COMMENT_OR_LITERAL =
  /\/\/[^\n\r]*|\/\*[^]*?(?:\*\/|$)|"""[^]*?(?:(?<!\\)(?:\\\\)*"""|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'(?:\\.[^'\n]{0,5}|[^'\\\n])'/g;
const TOKEN = /[\p{ID_Start}$_][\p{ID_Continue}$]*|[{}().;]/gu;
const TYPE_KEYWORDS = new Set(['class', 'interface', 'enum', 'record']);

export function outlineOf(text: string): Outline {
  const tokens: string[] = text.replace(COMMENT_OR_LITERAL, ' ').match(TOKEN) ?? [];
  const outline: Outline = { packageName: '', types: [], words: new Set(), qualifiers: new Set() };
  let depth = 0;
  let name = '';
  tokens.forEach((token, index) => {
    if (token === '{' || token === '(') depth++;
    else if (token === '}' || token === ')') depth--;
    else if (isWord(token)) {
      outline.words.add(token);
      name = tokens[index - 1] === '.' ? `${name}.${token}` : token;
      const next = tokens[index + 1] ?? '';
      if (next === '.') outline.qualifiers.add(name);
      if (depth > 0 || name !== token) return;
      if (token === 'package') outline.packageName = tokens.slice(index + 1, tokens.indexOf(';', index)).join('');
      else if (TYPE_KEYWORDS.has(token) && isWord(next)) outline.types.push(next);
    }
  });
  return outline;
}

function isWord(token: string): boolean {
  return !'{}().;'.includes(token);
}
