// Text that a method will accept, judging by what it hands the text to.
import type { Expr, Variable } from '../../java/ast';
import { partsOf, type Site } from '../subject/flow';
import { perPart, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { sampleDate, sampleMatch } from './patterns';

export const quote = (text: string) => JSON.stringify(text);

const MOST_PARTS = 12;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };
const PARSED_BY: [RegExp, string[]][] = [
  [/^(Integer|Long|Short|Double|Float|BigDecimal|BigInteger|NumberFormat|DecimalFormat)$/, ['12', '345']],
  [/^LocalDate$/, ['2001-02-03', '2024-11-25']],
  [/^Instant$/, ['2001-02-03T04:05:06Z', '2024-11-25T10:30:45Z']],
  [/^LocalDateTime$/, ['2001-02-03T04:05:06', '2024-11-25T10:30:45']],
  [/^LocalTime$/, ['04:05', '10:30']],
  [/^YearMonth$/, ['2001-02', '2024-11']],
  [/^Duration$/, ['PT1M', 'PT2M']],
  [/^UUID$/, ['00000000-0000-0000-0000-000000000001', '00000000-0000-0000-0000-000000000002']],
  [/^Currency$/, ['USD', 'EUR']],
];
const NAMED: [RegExp, string[]][] = [
  [/e?mail(Address)?$/i, ['ann@example.com', 'bob@example.org']],
  [/ur[il]$|endpoint/i, ['https://one.example/a', 'https://two.example/b']],
  [/algorithm/i, ['SHA-256']],
  [/charset|encoding/i, ['UTF-8']],
  [/currency/i, ['USD', 'EUR']],
  [/zone/i, ['UTC']],
  [/regex/i, ['\\w+']],
  [/(date|time)(Pattern|Format)$/i, ['yyyy-MM-dd']],
];

/** Java literals for a text parameter, or none when any text will do. */
export const textSamples = perPart((subject: Subject, operation: Operation, parameter: Variable): string[] => {
  const parsed = parsedSamples(subject, operation, parameter);
  const shapes = shapesOf(subject, operation, parameter);
  const texts = parsed.length > 0 || shapes.length === 0 ? parsed : ['alpha', 'bravo'];
  return texts.map((text) => quote(shapes.reduce((shaped, shape) => shape(shaped), text)));
});

/** What the method's own searches expect of the text: separators between its parts, then a prefix or a suffix. */
function shapesOf(subject: Subject, operation: Operation, parameter: Variable): ((text: string) => string)[] {
  const positions = operation.sites.map(({ node }) =>
    node.kind === 'index' && node.index.kind === 'literal' ? Number(node.index.text) || 0 : 0,
  );
  const parts = Math.min(Math.max(1, ...positions) + 1, MOST_PARTS);
  const goals = operation.shared.flatMap((use) => subject.flow.guards(use)).flatMap(partsOf);
  const searches = operation.libraryCalls.flatMap(({ node, frame }) => {
    if (node.kind !== 'call' || !node.receiver || !node.args[0]) return [];
    const isOnText = subject.flow.dependencies([{ node: node.receiver, frame }]).parameters.has(parameter);
    const sought = isOnText && constantText(subject, { node: node.args[0], frame });
    const isUnwanted = goals.some((goal) => goal.node === node && !goal.holds);
    return sought && !isUnwanted
      ? [{ name: node.name, sought: node.name === 'split' ? sampleMatch(sought, 0) : sought }]
      : [];
  });
  const shapeOf =
    ({ name, sought }: (typeof searches)[number]) =>
    (text: string) => {
      if (name === 'startsWith') return text.startsWith(sought) ? text : sought + text;
      if (name === 'endsWith') return text.endsWith(sought) ? text : text + sought;
      return text.includes(sought) ? text : Array<string>(parts).fill(text).join(sought);
    };
  return [/^(split|indexOf|lastIndexOf|contains)$/, /^startsWith$/, /^endsWith$/].flatMap((kind) =>
    searches
      .filter(({ name }) => kind.test(name))
      .slice(0, 1)
      .map(shapeOf),
  );
}

function parsedSamples(subject: Subject, operation: Operation, parameter: Variable): string[] {
  for (const { node, frame } of operation.libraryCalls) {
    const name = node.kind === 'new' ? node.type.name : node.name;
    if (
      !/^(parse\w*|valueOf|fromString|getInstance|matcher|reset|matches|Big\w+|SimpleDateFormat|DecimalFormat|ofPattern|compile)$/.test(
        name,
      )
    )
      continue;
    const [text, receiver] = [node.args[0], node.kind === 'call' ? node.receiver : undefined];
    if (!text || !subject.flow.dependencies([{ node: text, frame }]).parameters.has(parameter)) continue;
    if (/^(SimpleDateFormat|ofPattern)$/.test(name)) return ['yyyy-MM-dd', 'dd/MM/yyyy'];
    if (name === 'DecimalFormat') return ['#0.00'];
    if (name === 'compile') return ['\\w+', '\\d+'];
    const makers = receiver ? subject.ancestry([{ node: receiver, frame }]).libraryCalls : [];
    for (const maker of makers) {
      const made = maker.node.kind === 'new' ? maker.node.type.name : maker.node.name;
      const pattern = maker.node.args[0] && constantText(subject, { node: maker.node.args[0], frame: maker.frame });
      if (made === 'SimpleDateFormat')
        return ([0, 1] as const).map((index) => sampleDate(pattern ?? 'yyyy-MM-dd', index));
      if (made === 'compile' && pattern)
        return regexSamples(pattern, subject.types.of(operation.method).name === 'boolean');
    }
    const holder = receiver && subject.flow.fieldAt(receiver);
    const owner = holder ? subject.types.of(holder).name : receiver?.kind === 'name' ? receiver.name : name;
    const samples = PARSED_BY.find(([pattern]) => pattern.test(owner))?.[1];
    if (samples) return samples;
  }
  return NAMED.find(([pattern]) => pattern.test(parameter.name))?.[1] ?? [];
}

/** The value of a string literal, or of the constant that an expression names. */
export function constantText(subject: Subject, site: Site<Expr>, depth = 0): string | undefined {
  const [origin] = subject.flow.origins(site);
  if (!origin || depth > 4) return undefined;
  const { node, frame } = origin;
  const of = (inner: Expr | undefined) => inner && constantText(subject, { node: inner, frame }, depth + 1);
  if (node.kind === 'binary') {
    const [left, right] = [of(node.left), of(node.right)];
    return left === undefined || right === undefined ? undefined : left + right;
  }
  if (node.kind !== 'literal') return of(subject.flow.fieldAt(node)?.initializer);
  return node.type === 'String' || node.type === 'char'
    ? node.text.slice(1, -1).replace(/\\([\\"'nt])/g, (_, letter: string) => ESCAPES[letter] ?? letter)
    : undefined;
}

/** Two texts that match. For a yes-or-no answer the second does not, so that the answers differ. */
function regexSamples(pattern: string, isYesOrNo: boolean): string[] {
  return [sampleMatch(pattern, 0), isYesOrNo ? '?' : sampleMatch(pattern, 1)];
}
