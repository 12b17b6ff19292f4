// Arguments that get a call past the conditions between its start and the code that the test is about.
import type { Expr, Variable } from '../../java/ast';
import { enclosing, has, variableOf } from '../../java/tree';
import { combine, Estimate } from '../subject/estimate';
import { partsOf, type Site } from '../subject/flow';
import type { Subject } from '../subject/subject';
import { spellDeclared, type Type } from '../subject/types';
import { constantText, quote } from './textSamples';

/** `parameter operator other` must come out as `holds`. A bare flag has no `other`. */
interface Demand {
  operator: string;
  other?: Site<Expr>;
  holds: boolean;
}

const MIRRORED: Record<string, string> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '==': '==', '!=': '!=' };

/** `usual`, or a number near a constant that the parameter is compared with. */
export function demandedNumber(subject: Subject, goal: Site | undefined, parameter: Variable, usual: number): number {
  const bounds = demandsOn(subject, goal, parameter).flatMap(({ operator, other, holds }) => {
    const { fields, parameters } = subject.flow.dependencies(other ? [other] : []);
    const isConstant = parameters.size === 0 && [...fields].every((field) => has(field, 'final') && field.initializer);
    const bound = other && isConstant ? new Estimate(subject).evaluate(other) : undefined;
    return typeof bound === 'number' && Number.isSafeInteger(bound) ? [{ operator, bound, holds }] : [];
  });
  const candidates = [
    usual,
    ...bounds.flatMap(({ bound }) => [bound + usual, bound - usual, bound, bound + 1, bound - 1]),
  ];
  const fits = (number: number) =>
    bounds.every(({ operator, bound, holds }) => combine(operator, number, bound) === holds);
  return candidates.find(fits) ?? usual;
}

/** The flag, text or enum constant that the parameter has to be, if any. */
export function demandedConstant(subject: Subject, goal: Site | undefined, parameter: Variable): string | undefined {
  for (const { operator, other, holds } of demandsOn(subject, goal, parameter)) {
    if (!other) return String(holds);
    if (!/^[=!]=$/.test(operator)) continue;
    const isEqual = holds === (operator === '==');
    const named = subject.flow.fieldAt(other.node);
    if (named?.origin === 'enum-constant') {
      const constant = named.owner.fields.find((one) => one.origin === 'enum-constant' && (one === named) === isEqual);
      if (constant) return `${spellDeclared(named.owner)}.${constant.name}`;
    }
    const text = isEqual && (!named || has(named, 'final')) ? constantText(subject, other) : undefined;
    if (text !== undefined) return quote(text);
  }
  return undefined;
}

/** The project's subtype that a pattern on the way wants the parameter to have. */
export function demandedType(subject: Subject, goal: Site | undefined, parameter: Variable): Type | undefined {
  const tests = (goal ? subject.flow.guards(goal) : [])
    .flatMap(partsOf)
    .flatMap(({ node, holds }) =>
      holds && node.kind === 'instanceof' && variableOf(node.operand) === parameter ? node.bindings : [],
    );
  const branch = goal && enclosing(goal.node, 'case');
  const isOnParameter = branch?.parent?.kind === 'switch' && variableOf(branch.parent.subject) === parameter;
  const wanted = subject.types.of(parameter).decl;
  return [...tests, ...(isOnParameter ? branch.bindings : [])]
    .map((binding) => subject.types.of(binding))
    .find(({ decl, args }) => decl && wanted && args.length === 0 && subject.sources.lineage(decl).includes(wanted));
}

function demandsOn(subject: Subject, goal: Site | undefined, parameter: Variable): Demand[] {
  return (goal ? subject.flow.guards(goal) : []).flatMap(partsOf).flatMap(({ node, frame, holds }): Demand[] => {
    const isParameter = (expr: Expr) =>
      subject.flow.origins({ node: expr, frame }).every((origin) => variableOf(origin.node) === parameter);
    if (node.kind === 'name') return isParameter(node) ? [{ operator: '==', holds }] : [];
    const [operator = '', left, right] =
      node.kind === 'binary'
        ? [node.operator, node.left, node.right]
        : node.kind === 'call' && /^equals(IgnoreCase)?$/.test(node.name)
          ? ['==', node.receiver, node.args[0]]
          : [];
    const mirrored = MIRRORED[operator];
    if (!mirrored || !left || !right) return [];
    if (isParameter(left)) return [{ operator, other: { node: right, frame }, holds }];
    return isParameter(right) ? [{ operator: mirrored, other: { node: left, frame }, holds }] : [];
  });
}
