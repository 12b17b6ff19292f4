// The tests that differ from a given one in a single made-up value.
import type { Call, Expr, Literal, New, Node } from '../../java/ast';
import { quote } from '../scene/textSamples';
import type { Sources } from '../subject/sources';
import { isNumber, isSame, literalValue, type Value } from './values';
import { parseTest } from './verdict';
import { START_OF_TIME, type Hint } from './world';

export interface Variant {
  code: string;
  /** Says which value became which, in any test of the class. */
  change: string;
  /** It changes one use of a value that has several, so calls that shared a key may no longer meet. */
  isPartial: boolean;
}

/** A made-up value. */
interface Slot {
  node: Expr;
  text: string;
  /** Slots of one group change together. */
  group: string;
  /** The method that it is passed to. */
  callee?: string;
}

const HELPERS = /^(assert\w+|peek|inject|fillIn|createTempFile|get|frequency)$/;
const WRAPPERS = /^(valueOf|of\w*|asList|singletonMap|Date|Array\w+|Linked\w+)$/;
const USUAL_NUMBERS = [2n, 10n, 100n, 0n, 1n, 0.5, -1n];
const LATEST_PAST_MILLIS = Date.UTC(2025, 0);
const MOST_VALUES = 24;
const LONGEST_TEXT = 200;

/** Those that the latest hints concern come first. */
export function variantsOf(sources: Sources, code: string, hints: Hint[]): Variant[] {
  const { java, offset } = parseTest(code);
  const latest = hints.toReversed();
  const slots = [...java.all('literal'), ...java.all('field-access')].flatMap(
    (node) => slotAt(sources, node, java.source(node)) ?? [],
  );
  const labels = java.all('literal').filter(({ text }) => text.endsWith(' = "'));
  const taken = new Set(slots.map(({ text }) => text));
  const groups = [...new Set(slots.map(({ group }) => group))].map((name) =>
    slots.filter(({ group }) => group === name),
  );
  const urgency = ([slot]: Slot[]) => {
    const index = latest.findIndex(({ seen }) => slot && isSame(seen, literalValue(slot.text)));
    return index < 0 ? latest.length : index;
  };

  const rewrite = (changed: Slot[], text: string) => {
    const relabel = (label: Literal) =>
      changed.reduce(
        (result, slot) => (result.includes(`${slot.callee}(`) ? inLabel(result, slot.text, text) : result),
        label.text,
      );
    const edits = [
      ...changed.map(({ node }) => {
        // Of an enum constant, only the name changes.
        return { ...(node.kind === 'field-access' ? node.nameSpan : node), text };
      }),
      ...labels.map((label) => ({ ...label, text: relabel(label) })),
    ];
    return edits
      .sort((a, b) => b.start - a.start)
      .reduce(
        (result, edit) => result.slice(0, edit.start - offset) + edit.text + result.slice(edit.end - offset),
        code,
      );
  };

  const choices = groups
    .sort((a, b) => urgency(a) - urgency(b))
    .map((group) => {
      const texts = group[0] ? [...new Set(alternatives(sources, group[0], latest, slots))] : [];
      const others = texts.filter((text) => text !== group[0]?.text).slice(0, MOST_VALUES);
      // Texts that differed should go on differing.
      const isTaken = (text: string) => Number(text.startsWith('"') && taken.has(text));
      return { group, texts: others.sort((a, b) => isTaken(a) - isTaken(b)) };
    });
  const variant = (changed: Slot[], text: string, isPartial: boolean): Variant => ({
    get code() {
      return rewrite(changed, text);
    },
    change: `${changed[0]?.group} ${text}`,
    isPartial,
  });
  const whole = (isWanted: (text: string) => boolean) =>
    choices.flatMap(({ group, texts }) => texts.filter(isWanted).map((text) => variant(group, text, false)));
  return [
    ...whole((text) => !text.startsWith('-')),
    // Such as a time to live that is over at once.
    ...whole((text) => text.startsWith('-')),
    ...choices.flatMap(({ group, texts }) =>
      (group.length > 1 ? group : []).flatMap((slot) =>
        texts.filter((text, index) => index === 0 || taken.has(text)).map((text) => variant([slot], text, true)),
      ),
    ),
  ];
}

function inLabel(label: string, before: string, after: string): string {
  const bare = (text: string) => text.replace(/^"(.*)"$/, '$1');
  return label.replace(/(?<=[( ])[^(),]+(?=[,)])/g, (argument) =>
    argument.trim() === bare(before) ? bare(after) : argument,
  );
}

/** An argument for the project's code, or the answer of a stand-in. It may be wrapped, as in `Duration.ofMinutes(1)`. */
function slotAt(sources: Sources, node: Expr, written: string): Slot | undefined {
  const text = node.kind === 'field-access' ? node.name : written;
  if (text === 'null' || (node.kind === 'field-access' && constantsBeside(sources, node).length === 0))
    return undefined;
  let outer: Node = node;
  while (outer.parent && isWrapper(outer.parent, outer)) outer = outer.parent;
  const { parent } = outer;
  const groupIn = (place: string) => (text.startsWith('"') ? text : `${place} ${text}`);
  if (parent?.kind === 'lambda' || parent?.kind === 'return')
    return { node, text, group: groupIn(`answer ${node.start}`) };
  if (parent?.kind !== 'call' && parent?.kind !== 'new') return undefined;
  const position = parent.args.indexOf(outer as Expr);
  const parameter = position < 0 ? undefined : parameterOf(sources, parent, position);
  const isOnResults =
    parent.kind === 'call' && parent.receiver?.kind === 'name' && parent.receiver.variable?.type?.name === 'List';
  const isHelper = parent.kind === 'call' && HELPERS.test(parent.name) && (!parent.receiver || isOnResults);
  return parameter === undefined || isHelper
    ? undefined
    : { node, text, group: groupIn(parameter), callee: nameOf(parent) };
}

const simple = (name: string) => name.replace(/.*[.$]/, '');
const nameOf = (node: Call | New) => (node.kind === 'call' ? node.name : simple(node.type.name));

function isWrapper(parent: Node, child: Node): boolean {
  if (parent.kind === 'cast' || parent.kind === 'new-array') return true;
  if (parent.kind !== 'call' && parent.kind !== 'new') return false;
  const owner = parent.kind === 'call' ? parent.receiver : undefined;
  const isOfJdk =
    !owner ||
    /^(Big\w+|Duration|Instant|LocalDate(Time)?|Optional|Arrays|Collections)$/.test(
      'name' in owner ? simple(owner.name) : '',
    );
  const isFree = child === parent.args[0] || (/^(asList|singletonMap)$/.test(nameOf(parent)) && child !== owner);
  return WRAPPERS.test(nameOf(parent)) && isOfJdk && isFree;
}

function parameterOf({ types }: Sources, call: Call | New, position: number): string | undefined {
  const name = nameOf(call);
  const methods = types.flatMap(({ methods }) => methods.filter((method) => method.name === name));
  const method = methods.find(({ parameters }) => parameters.length === call.args.length) ?? methods[0];
  const parameters = method?.parameters ?? types.find((type) => type.name === name)?.fields;
  const own = parameters?.[position]?.name;
  return parameters && (own === undefined || own === 'value' ? name : own);
}

/** The constants of the project's enum that the access names one of. */
function constantsBeside({ types }: Sources, node: Expr): string[] {
  if (node.kind !== 'field-access' || !('name' in node.object)) return [];
  const name = simple(node.object.name);
  const fields = types.find((type) => type.form === 'enum' && type.name === name)?.fields ?? [];
  const constants = fields.filter(({ origin }) => origin === 'enum-constant').map((field) => field.name);
  return constants.includes(node.name) ? constants : [];
}

/** As Java text, the likeliest first. */
function alternatives(sources: Sources, { node, text }: Slot, hints: Hint[], slots: Slot[]): string[] {
  if (node.kind !== 'literal') return constantsBeside(sources, node);
  const value = literalValue(text);
  if (typeof value === 'boolean') return [String(!value)];
  if (isNumber(value)) return numbersFor(value, hints).flatMap((number) => spellNumber(number, node) ?? []);
  if (typeof value !== 'string') return [];
  if (node.type === 'char') {
    const letters = hints.flatMap(({ wanted }) =>
      typeof wanted === 'string' && /^[ -&(-[]$/.test(wanted) ? wanted : [],
    );
    return letters.map((letter) => `'${letter}'`);
  }
  const others = slots.map((slot) => slot.text).filter((other) => other.startsWith('"'));
  return [
    ...textsFor(value, hints)
      .filter((one) => one.length <= LONGEST_TEXT && !/[«»‹›§]/.test(one))
      .map(quote),
    ...others,
  ];
}

function numbersFor(value: bigint | number, hints: Hint[]): (bigint | number)[] {
  const around = ({ wanted }: Hint): (bigint | number)[] => {
    if (typeof wanted === 'bigint') return [wanted, wanted + 1n, wanted - 1n];
    return typeof wanted === 'number' ? [wanted, wanted + 1, wanted - 1] : [];
  };
  const own = hints.filter(({ seen }) => isSame(seen, value));
  const near = around({ seen: value, wanted: value });
  return [...own.slice(0, 4).flatMap(around), ...near, ...USUAL_NUMBERS, ...hints.slice(0, 12).flatMap(around)];
}

function spellNumber(number: bigint | number, { type, text }: Literal): string | undefined {
  const size = Number(number);
  const mayBePastOrAhead = size > LATEST_PAST_MILLIS && size < Number(START_OF_TIME) * 1.1;
  if (!(size >= -1 && size < (type === 'int' ? 2 ** 31 : 1e15)) || mayBePastOrAhead) return undefined;
  if (type === 'double') return `${Number.isInteger(size) ? size.toFixed(1) : size}${text.endsWith('f') ? 'f' : ''}`;
  return Number.isInteger(size) ? `${size}${type === 'long' ? 'L' : ''}` : undefined;
}

function textsFor(text: string, hints: Hint[]): string[] {
  const digits = (length: number) => [...'12'].map((head) => head.padEnd(length, '2345678901'));
  const resized = (length: Value) =>
    typeof length === 'bigint' && length > 0 && length <= LONGEST_TEXT
      ? [text.padEnd(Number(length), 'x').slice(0, Number(length)), ...digits(Number(length))]
      : [];
  const hinted = hints.flatMap(({ seen, wanted }) => {
    if (seen === BigInt(text.length) && typeof wanted === 'bigint')
      return [wanted, wanted + 1n, wanted - 1n].flatMap(resized);
    if (typeof seen !== 'string' || typeof wanted !== 'string' || seen === '') return [];
    // The code may have looked at a part of the text, or at the text in another case.
    const parts = text.split(seen);
    if (parts.length === 1) return text.toLowerCase() === seen.toLowerCase() ? [wanted] : [];
    return parts
      .slice(1)
      .map((_, index) => parts.slice(0, index + 1).join(seen) + wanted + parts.slice(index + 1).join(seen))
      .reverse();
  });
  return [
    ...[...new Set(hinted)].slice(0, MOST_VALUES - 6),
    text.toUpperCase(),
    ...digits(text.length),
    text.replace(/[^a-z]/gi, ''),
  ];
}
