import type { Expr, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has, isNull, variableOf, withoutCasts } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { addModifier, isDeclaredAlone, replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { quote } from '../support/wording';

const BOXES = ['Integer', 'Long', 'Short', 'Byte', 'Double', 'Float', 'Boolean', 'Character'];
const VALUE_BASED = [
  ...['Optional', 'OptionalInt', 'OptionalLong', 'OptionalDouble', 'Instant', 'Duration', 'Period', 'LocalDate'],
  ...['LocalTime', 'LocalDateTime', 'ZonedDateTime', 'OffsetDateTime', 'OffsetTime', 'Year', 'YearMonth', 'MonthDay'],
  ...['ZoneId', 'ZoneOffset', 'ProcessHandle'],
];
const VALUE_FACTORY = /^((List|Set|Map)\.(of|copyOf)|Collections\.(empty|EMPTY_)\w+|Runtime\.version)$/;

export const lockOnSharedValue: Rule = {
  id: 'lock-on-shared-value',
  severity: 'warning',
  summary: 'The monitor is a string, a boxed value or another value-based object.',
  supersedes: ['lock-on-reassigned-field', 'lock-on-unshared-object', 'static-guarded-by-instance-lock'],
  check(java, report) {
    for (const { monitor } of java.all('synchronized')) {
      const variable = variableOf(monitor);
      const values = variable ? java.values.assignedTo(variable).filter((value) => !isNull(value)) : [];
      const sources = values.length > 0 ? values : [monitor];
      if (sources.every((value) => isUnique(java.values.of(value)))) continue;
      const kinds = sources.map((value) => kindOf(java, java.values.of(value)) ?? kindOf(java, value));
      const kind = kindOf(java, monitor) ?? (kinds.every(Boolean) ? kinds[0] : undefined);
      if (!kind) continue;
      const problem = {
        at: monitor,
        variable,
        message: `${quote(java, monitor)} is ${kind}, and the JVM decides which of those are one object. Unrelated code can hold this lock, and an equal value can be another lock. Lock on an object of your own.`,
        fixes: [variable && plainObject(java, variable)],
      };
      report(
        withDoubt(
          problem,
          inLargerCode(java, monitor, () => chosenString(java, monitor, sources)),
        ),
      );
    }
  },
};

function chosenString(java: JavaFile, monitor: Expr, sources: Expr[]): Doubt {
  const isInterned = (value: Expr) => value.kind === 'call' && value.name === 'intern';
  if (sources.every(isInterned)) return 'it is interned to get one lock for each name';
  const field = variableOf(monitor);
  if (!field || !java.types.isA(field, 'String')) return undefined;
  if (has(field, 'final')) return 'no other code may lock the same text';
  return field.role === 'field' &&
    sources.every((source) => source.kind !== 'literal' && variableOf(source)?.role !== 'parameter')
    ? 'the string is made at run time, and so is an object of its own'
    : undefined;
}

/** Made with `new`, or by an interner that is there to give one object for each value. */
function isUnique(value: Expr): boolean {
  return value.kind === 'new' || (value.kind === 'call' && value.name === 'intern' && value.args.length > 0);
}

function kindOf(java: JavaFile, expr: Expr): string | undefined {
  const { types } = java;
  const value = withoutCasts(expr);
  const isText = value.kind === 'call' && /^(toString|intern)$/.test(value.name) && value.args.length === 0;
  const isEnumName =
    value.kind === 'call' && value.name === 'name' && value.receiver && types.of(value.receiver)?.decl?.form === 'enum';
  if (isText || isEnumName || types.isA(value, 'String')) return 'a string';
  const owner =
    value.kind === 'field-access'
      ? value.object
      : value.kind === 'call' && value.name === 'valueOf'
        ? value.receiver
        : undefined;
  const named = owner && types.named(owner);
  const isBox = types.isA(named, ...BOXES) && !java.source(value).endsWith('.TYPE');
  if (isBox || isPrimitive(types.of(value)) || types.isA(value, ...BOXES)) return 'a boxed value';
  return types.isA(value, ...VALUE_BASED) || isFromValueFactory(java, value) ? 'a value-based object' : undefined;
}

function isFromValueFactory({ types }: JavaFile, value: Expr): boolean {
  if (value.kind !== 'call' && value.kind !== 'field-access') return false;
  const holder = value.kind === 'call' ? value.receiver : value.object;
  const owner = (holder && types.named(holder)?.library) ?? '';
  return VALUE_BASED.includes(owner) || VALUE_FACTORY.test(`${owner}.${value.name}`);
}

/** Equal constants were one lock for all objects, so the new one is static. */
function plainObject(java: JavaFile, field: Variable): Fix | undefined {
  const { type, initializer, owner } = field;
  const isOnlyMonitor = java
    .referencesTo(field)
    .every(
      ({ parent: use }) =>
        use?.kind === 'synchronized' || (use?.kind === 'call' && /^(wait|notify|notifyAll)$/.test(use.name)),
    );
  const canBeFinal = isDeclaredAlone(java, field) && !has(field, 'volatile');
  const canBeStatic = !owner.outer || has(owner, 'static') || has(field, 'static');
  if (!type || !initializer || !has(field, 'private') || !isOnlyMonitor || !canBeFinal || !canBeStatic)
    return undefined;
  if (!/^(literal|field-access)$/.test(initializer.kind) || variableOf(initializer)) return undefined;
  const twins = java
    .all('literal')
    .filter((other) => other.type === 'String' && other.text === java.source(initializer));
  if (twins.length > 1) return undefined;
  const modifiers = ['static', 'final'].filter((word) => !has(field, word));
  const edits = [
    ...modifiers.map((word) => addModifier(java, field, word)),
    replace(type, 'Object'),
    replace(initializer, 'new Object()'),
  ];
  return { title: `Make ${field.name} a plain Object`, edits };
}
