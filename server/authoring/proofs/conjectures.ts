// Proofs for static state that only guess at a property. They are used when a rehearsal bears the guess out.
import { DISTINCT_RESULTS } from '../../../snippets/proofs';
import { NO_LOST_UPDATE } from '../../../snippets/properties';
import type { Expr } from '../../java/ast';
import { has } from '../../java/tree';
import { gettersOf, isPure, observersOf } from '../scene/observation';
import { hidesRaces, peekAt } from '../scene/peek';
import type { Site } from '../subject/flow';
import { selfGuards } from '../subject/idioms';
import { usesOf, valuesOf } from '../subject/operation';
import {
  COLLECTIONS,
  isBoolean,
  isOneOf,
  isPrimitive,
  NUMBERS,
  spell,
  WHOLE_NUMBERS,
  type Type,
} from '../subject/types';
import { repeatsBoth } from './counting';
import { DIFFERENT, nameOf, SAME, Stage, type Draft, type Pair, type Proof } from './pair';

/** Whether the call, beside itself, only ever builds on what the field holds. */
function accumulates({ subject, first, second, field }: Pair, mayCheckFirst = false): boolean {
  const changes = usesOf(first.changes, field);
  return (
    first === second &&
    changes.every(
      (use) => !/remove|clear|work/.test(use.action) && (mayCheckFirst || selfGuards(subject, first, use).length === 0),
    ) &&
    [...subject.driftOf(changes.flatMap(valuesOf))].every((drift) => drift === 'history')
  );
}

/** The calls that show the field without changing anything, each with the type of its result. */
function readersOf({ pair, scene, choices }: Stage): { call: string; type: Type }[] {
  const { subject, field } = pair;
  return observersOf(subject, scene, [field])
    .filter(({ operation }) => isPure(subject, operation) && subject.isRepeatable(operation, false))
    .slice(0, 3)
    .flatMap(({ operation, receiver }) => {
      const [call, type] = [scene.call(operation, choices[0], receiver), scene.resultType(operation)];
      const parts = gettersOf(subject, type).map(({ access, field: part, method }) => ({
        call: call + access,
        type: subject.types.of(method ?? part),
      }));
      return [{ call, type }, ...parts];
    });
}

function lostUpdate(stage: Stage, read: string, expected: string, setUp: string[], type = 'long'): Draft {
  const stops = stage.snippetStops(stage.lambdas());
  const test = `${nameOf(stage.pair.first)}LosesNoUpdate`;
  const typed = NO_LOST_UPDATE.body.replace('long before', `${type} before`);
  // JUnit 4 refuses to compare two doubles without a tolerance.
  const template = /double|float/.test(type)
    ? typed.replace(/(«expected.*?»), («read»)/, '(Object) $1, (Object) $2')
    : typed;
  return {
    template,
    values: { ...stops, setUp: [stops.setUp, ...setUp].filter(Boolean).join('\n'), test, read, expected },
  };
}

/** For an update such as `delay = Math.min(delay * 2, MOST)`, which the test can do twice itself. */
export const compounds: Proof = (pair) => {
  const { subject, first, field } = pair;
  const type = subject.types.of(field);
  const [change, ...others] = usesOf(first.changes, field);
  if (!accumulates(pair) || change?.node.kind !== 'assign' || others.length > 0 || !isPrimitive(type)) return [];
  const stage = new Stage(pair, { choices: SAME });
  const written = (site: Site<Expr>, old: string, isOperand = false): string | undefined => {
    const [origin, ...rivals] = subject.flow.origins(site);
    if (!origin || rivals.length > 0) return undefined;
    const { node, frame } = origin;
    const of = (inner: Expr, nested = true) => written({ node: inner, frame }, old, nested) ?? '§';
    const named = subject.flow.fieldAt(node);
    if (named === field) return old;
    if (named) return has(named, 'final') && named.initializer?.kind === 'literal' ? named.initializer.text : undefined;
    if (node.kind === 'name')
      return node.variable?.role === 'parameter' ? stage.scene.argument(first, node.variable, SAME[0]) : undefined;
    if (node.kind === 'literal') return node.text;
    if (node.kind === 'unary') return node.operator + of(node.operand);
    const isMath = node.kind === 'call' && node.receiver?.kind === 'name' && node.receiver.name === 'Math';
    if (isMath) return `Math.${node.name}(${node.args.map((arg) => of(arg, false)).join(', ')})`;
    if (node.kind === 'call' && node.receiver && node.args.length === 0) return `${of(node.receiver)}.${node.name}()`;
    const text = node.kind === 'binary' ? `${of(node.left)} ${node.operator} ${of(node.right)}` : '§';
    return isOperand ? `(${text})` : text;
  };
  const { operator, value } = change.node;
  const once = (old: string) => {
    const operand = written({ node: value, frame: change.frame }, old, operator !== '=') ?? '§';
    const next = operator === '=' ? operand : `${old} ${operator.slice(0, -1)} ${operand}`;
    // An assignment may narrow the value, by a cast that is written or implied.
    return !isBoolean(type) &&
      (/\d\.\d/.test(next) || value.kind === 'cast' || /^(byte|short|char|float)$/.test(type.name)) &&
      type.name !== 'double'
      ? `(${type.name}) (${next})`
      : next;
  };
  if (once('before').includes('§')) return [];
  const shown = readersOf(stage).find((reader) => reader.type.name === type.name && isPrimitive(reader.type))?.call;
  const peeked = hidesRaces(subject, field) && /^(int|long)$/.test(type.name) && peekAt(stage.scene, field);
  const read = shown ?? (peeked && `${type.name === 'int' ? '(int) ' : ''}countOf(${peeked})`);
  if (!read) return [];
  const draft = lostUpdate(stage, read, 'afterTwo', [], spell(type));
  const steps = `${type.name} afterOne = ${once('before')};\n${type.name} afterTwo = ${once('afterOne')};`;
  return [{ ...draft, values: { ...draft.values, steps } }];
};

/** For any total that a reader shows as a number, a length or a size. A trial call tells how much one call adds. */
export const growsByEqualSteps: Proof = (pair) => {
  if (!accumulates(pair, true)) return [];
  const stage = new Stage(pair, { choices: SAME });
  const totalOf = ({ call, type }: { call: string; type: Type }) => {
    if (isOneOf(type, COLLECTIONS)) return `${call}.size()`;
    if (type.dimensions > 0) return `${call}.length`;
    if (isOneOf(type, NUMBERS) && !isPrimitive(type)) return `${call}.longValue()`;
    if (isOneOf(type, NUMBERS)) return isOneOf(type, WHOLE_NUMBERS) ? call : `Math.round(${call})`;
    return { String: `${call}.length()`, Duration: `${call}.toNanos()` }[type.name] ?? [];
  };
  return readersOf(stage)
    .flatMap(totalOf)
    .slice(0, 4)
    .map((read) => {
      const trial = [`long start = ${read};`, `${stage.calls[0]};`, `long step = ${read} - start;`];
      return lostUpdate(stage, read, 'before + 2 * step', trial);
    });
};

/** For any change that may be one which can be repeated without effect, such as storing an entry in a copy. */
export const mayKeepBoth: Proof = (pair) => (accumulates(pair, true) ? repeatsBoth(pair, DIFFERENT) : []);

/** For a generator, whose result follows from state that each call moves on. */
export const neverRepeats: Proof = (pair) => {
  const { subject, first, field } = pair;
  const { fields, libraryCalls } = subject.result(first);
  const isCapped = [...libraryCalls, ...first.libraryCalls].some(
    ({ node }) => node.kind === 'call' && /^(min|max)$/.test(node.name),
  );
  if (!accumulates(pair) || !fields.has(field) || isCapped || !subject.types.isValue(subject.types.of(first.method)))
    return [];
  const stage = new Stage(pair, { choices: SAME });
  return [
    {
      template: DISTINCT_RESULTS,
      values: { test: `${nameOf(first)}NeverRepeatsAResult`, ...stage.stops(stage.lambdas()) },
    },
  ];
};
