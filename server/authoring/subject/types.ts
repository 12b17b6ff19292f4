// Types as a test sees them: type variables are replaced by types that it has values for.
import type { Method, TypeDecl, TypeRef, Variable } from '../../java/ast';
import { cached } from '../../java/memo';
import { has } from '../../java/tree';
import { typeReference } from '../fit/imports';
import type { Sources } from './sources';

export interface Type {
  /** The simple name. */
  name: string;
  /** Absent for primitives, and for types that neither the project nor the imports explain. */
  qualified?: string;
  decl?: TypeDecl;
  args: Type[];
  dimensions: number;
  /** An `Object` that was written `?`. */
  isWildcard?: boolean;
}

export type Bindings = ReadonlyMap<string, Type>;

export const words = (list: string) => new Set(list.trim().split(/\s+/));

const JDK_PACKAGES: Record<string, string> = {
  'java.lang': `Object String CharSequence StringBuilder Boolean Character Byte Short Integer Long Float Double Number
    Comparable Runnable Iterable Class Throwable Exception RuntimeException AutoCloseable Appendable Thread Void
    Enum ClassLoader StringBuffer`,
  'java.util': `Collection List ArrayList LinkedList Set HashSet LinkedHashSet SortedSet NavigableSet TreeSet Queue Deque
    ArrayDeque Map HashMap LinkedHashMap SortedMap NavigableMap TreeMap Optional OptionalInt OptionalLong OptionalDouble
    Date Calendar Locale TimeZone UUID Currency Random Properties Comparator Iterator BitSet EnumSet`,
  'java.util.concurrent': `Callable Executor ExecutorService ScheduledExecutorService TimeUnit ConcurrentMap ConcurrentHashMap
    CompletableFuture CompletionStage Future BlockingQueue Semaphore CountDownLatch ThreadFactory`,
  'java.util.concurrent.atomic': 'AtomicBoolean AtomicInteger AtomicLong LongAdder',
  'java.util.concurrent.locks': 'Lock ReentrantLock ReadWriteLock',
  'java.util.logging': 'Logger',
  'java.util.stream': 'Stream IntStream',
  'java.security': 'SecureRandom MessageDigest Principal Key',
  'java.text': 'DateFormat SimpleDateFormat NumberFormat DecimalFormat',
  'java.time.format': 'DateTimeFormatter',
  'java.util.function': `Supplier Function BiFunction UnaryOperator BinaryOperator Consumer BiConsumer Predicate BiPredicate
    BooleanSupplier IntSupplier LongSupplier DoubleSupplier IntConsumer LongConsumer DoubleConsumer IntFunction LongFunction
    IntPredicate IntUnaryOperator LongUnaryOperator ToIntFunction ToLongFunction ToDoubleFunction`,
  'java.util.regex': 'Pattern',
  'java.math': 'BigDecimal BigInteger RoundingMode',
  'java.time': `Instant Duration LocalDate LocalTime LocalDateTime ZonedDateTime OffsetDateTime ZoneId ZoneOffset Clock
    YearMonth Year Month MonthDay DayOfWeek Period`,
  'java.io':
    'File InputStream OutputStream Reader Writer PrintStream PrintWriter BufferedReader Serializable Closeable IOException',
  'java.net': 'URI URL InetAddress InetSocketAddress SocketAddress',
  'java.nio': 'ByteBuffer',
  'java.nio.charset': 'Charset',
  'java.nio.file': 'Path',
};
const JDK_TYPES = new Map(
  Object.entries(JDK_PACKAGES).flatMap(([name, types]) => [...words(types)].map((type) => [type, `${name}.${type}`])),
);

export const WHOLE_NUMBERS = words('byte short int long Byte Short Integer Long BigInteger');
export const NUMBERS = new Set([...WHOLE_NUMBERS, ...words('float double Float Double Number BigDecimal')]);
export const COLLECTIONS = words(`Collection List ArrayList LinkedList CopyOnWriteArrayList Set HashSet LinkedHashSet
  SortedSet NavigableSet TreeSet Queue Deque ArrayDeque Map HashMap LinkedHashMap SortedMap NavigableMap TreeMap
  ConcurrentMap ConcurrentHashMap Properties`);
export const TEXT = words('String CharSequence Object Comparable Serializable');
const IMMUTABLE = new Set([
  ...NUMBERS,
  ...words(`boolean Boolean char Character String Instant Duration LocalDate LocalTime LocalDateTime ZonedDateTime
    OffsetDateTime YearMonth Year Month MonthDay DayOfWeek Period UUID Locale Currency URI Path OptionalInt OptionalLong OptionalDouble`),
]);
const CALLBACKS_WITH_RESULT = words('Supplier Callable Function BiFunction IntFunction LongFunction');

export function jdkType(name: string): Type {
  return { name, qualified: JDK_TYPES.get(name), args: [], dimensions: 0 };
}

export const isPrimitive = (type: Type) => type.dimensions === 0 && /^[a-z]+$/.test(type.name);
export const isOneOf = (type: Type, names: ReadonlySet<string>) =>
  !type.decl && type.dimensions === 0 && names.has(type.name);
export const isImmutable = (type: Type) => isOneOf(type, IMMUTABLE);
export const isBoolean = (type: Type) => isOneOf(type, words('boolean Boolean'));
/** Any collection or map of a library, where `COLLECTIONS` has only those whose values can be compared. */
export const isContainer = (type: Type) =>
  !type.decl &&
  type.dimensions === 0 &&
  /(Collection|List|Set|Map|Queue|Deque|Stack|Vector|Hashtable)$/.test(type.name);
export const elementOf = (array: Type): Type => ({ ...array, dimensions: array.dimensions - 1 });

export const isObjectArray = (type: Type) => type.dimensions > 0 && !isPrimitive(elementOf(type));

/** The type in Java, with marks for `addImports`. */
export function spell(type: Type): string {
  const args = type.args.length > 0 ? `<${type.args.map(spell).join(', ')}>` : '';
  return spellRaw(type) + args + '[]'.repeat(type.dimensions);
}

export function spellRaw({ name, qualified, decl }: Type): string {
  if (decl) return spellDeclared(decl);
  return qualified && qualified !== `java.lang.${name}` ? typeReference(qualified) : name;
}

export function spellDeclared(decl: TypeDecl): string {
  return decl.outer ? `${spellDeclared(decl.outer)}.${decl.name}` : typeReference(decl.qualifiedName);
}

export class Types {
  constructor(private readonly sources: Sources) {}

  /** The type of a field or parameter, or what a method returns. */
  of(member: Variable | Method, bindings?: Bindings): Type {
    return bindings?.size ? this.bound(member, bindings) : this.unbound(member);
  }

  private readonly unbound = cached((member: Variable | Method) => this.bound(member, new Map()));

  private bound(member: Variable | Method, bindings: Bindings): Type {
    if (member.kind === 'method' && member.form === 'constructor') return this.declared(member.owner);
    const written = member.kind === 'method' ? member.returnType : member.type;
    const method = member.kind === 'method' ? member : member.code?.kind === 'method' ? member.code : undefined;
    if (!written) return jdkType(member.kind === 'method' ? 'void' : 'Object');
    return this.resolve(written, method ?? member.owner, bindings);
  }

  /** A class with the type arguments that tests use for it. */
  declared(decl: TypeDecl): Type {
    const args = this.isRaw(decl) ? [] : decl.typeParameters.map((name) => this.standIn(name, decl));
    return { name: decl.name, qualified: decl.qualifiedName, decl, args, dimensions: 0 };
  }

  /** No type that a test can name fits `S extends Stage<S>`, so such a class is used without type arguments. */
  isRaw(decl: TypeDecl): boolean {
    return decl.typeParameters.some((name) => {
      const bound = this.boundOf(name, decl);
      return bound !== undefined && Boolean(this.sources.typeNamed(bound, decl)?.typeParameters.length);
    });
  }

  /** What the type variables of a project type and its supertypes stand for. */
  bindings(type: Type): Bindings {
    const bindings = new Map<string, Type>();
    const bind = (decl: TypeDecl, args: Type[]) =>
      decl.typeParameters.forEach((name, index) => {
        if (!bindings.has(name)) bindings.set(name, args[index] ?? this.standIn(name, decl));
      });
    if (!type.decl) return bindings;
    bind(type.decl, type.args);
    for (const member of this.sources.lineage(type.decl)) {
      for (const parent of [member.superclass ?? [], member.interfaces].flat()) {
        const { decl, args } = this.resolve(parent, member, bindings);
        if (decl) bind(decl, args);
      }
    }
    return bindings;
  }

  resolve(written: TypeRef, from: Method | TypeDecl, bindings: Bindings = new Map()): Type {
    const owner = from.kind === 'method' ? from.owner : from;
    const binder = [from, owner, owner.outer].find((scope) => scope?.typeParameters.includes(written.name));
    if (binder) {
      const bound = bindings.get(written.name) ?? this.standIn(written.name, binder);
      return { ...bound, dimensions: bound.dimensions + written.dimensions };
    }
    if (written.name === '' || written.name === '?') return { ...jdkType('Object'), isWildcard: true };
    const name = written.name.slice(written.name.lastIndexOf('.') + 1);
    const decl = this.sources
      .lineage(owner)
      .map((member) => this.sources.typeNamed(written.name, member))
      .find(Boolean);
    const imported = owner.unit.imports.find((entry) => !entry.isWildcard && entry.name.endsWith(`.${name}`))?.name;
    const qualified =
      decl?.qualifiedName ?? (/^[a-z].*\./.test(written.name) ? written.name : (imported ?? JDK_TYPES.get(name)));
    const args = written.args.map((arg) => this.resolve(arg, from, bindings));
    return { name, qualified, decl, args, dimensions: written.dimensions };
  }

  /** Whether equal values print alike and compare equal, so that results from different objects can be compared. */
  isValue(type: Type, depth = 0): boolean {
    if (type.dimensions > 0 || depth > 3) return false;
    const { decl, args } = type;
    if (decl?.form === 'record') {
      const components = decl.fields.filter((field) => !has(field, 'static'));
      return components.every((field) => this.isValue(this.of(field, this.bindings(type)), depth + 1));
    }
    if (decl) return decl.form === 'enum';
    if (COLLECTIONS.has(type.name) || type.name === 'Optional')
      return type.name === 'Properties' || (args.length > 0 && args.every((arg) => this.isValue(arg, depth + 1)));
    return isImmutable(type) || type.name === 'Date';
  }

  private boundOf(variable: string, binder: Method | TypeDecl): string | undefined {
    const end = binder.kind === 'method' ? binder.nameSpan.start : binder.bodySpan.start;
    const header = this.sources.fileOf(binder).text.slice(binder.start, end);
    return new RegExp(`[<,]\\s*${variable.replaceAll('$', '\\$')}\\s+extends\\s+([\\w.]+)`).exec(header)?.[1];
  }

  /** `String`, unless a bound says otherwise or a callback makes the values, which should then be distinct objects. */
  private standIn(variable: string, binder: Method | TypeDecl): Type {
    const owner = binder.kind === 'method' ? binder.owner : binder;
    const bound = this.boundOf(variable, binder);
    if (!bound && binder.kind === 'type' && this.isRaw(binder)) return jdkType('Object');
    if (bound === 'Enum') return jdkType('DayOfWeek');
    if (bound === 'Throwable' || bound === 'Exception') return jdkType('RuntimeException');
    if (bound === 'Number') return jdkType('Integer');
    if (bound && !/^(Comparable|CharSequence|Serializable|Object)$/.test(bound)) {
      return this.resolve({ name: bound, args: [], dimensions: 0, start: 0, end: 0 }, owner);
    }
    const methods = binder.kind === 'method' ? [binder] : binder.methods;
    const isMadeByCallback = ({ type }: Variable) => {
      const result = type?.args.at(-1);
      const isCallback =
        type && (CALLBACKS_WITH_RESULT.has(type.name) || /Factory|Loader|Provider|Source/.test(type.name));
      return isCallback && (result?.name === variable || result?.args[0]?.name === variable);
    };
    const isMade = (method: Method) =>
      method.parameters.some(isMadeByCallback) || (has(method, 'abstract') && method.returnType?.name === variable);
    const isNamed = binder.kind === 'method' && binder.parameters.some(({ type }) => type?.name === 'Class');
    return jdkType(!bound && !isNamed && methods.some(isMade) ? 'Object' : 'String');
  }
}
