// Values of the JDK's types. Different indexes give different values wherever the type has them.
import { elementOf, isPrimitive, jdkType, spell, spellRaw, type Type } from '../subject/types';
import { quote } from './textSamples';

const WORDS = `alpha bravo charlie delta echo foxtrot golf hotel india juliett kilo lima mike november oscar papa quebec
  romeo sierra tango uniform victor whiskey xray yankee zulu`.split(/\s+/);

export const word = (index: number) => `${WORDS[index % WORDS.length]}${Math.floor(index / WORDS.length) || ''}`;

const grouped = (number: number) =>
  number < 10_000 ? String(number) : number.toLocaleString('en-US').replaceAll(',', '_');
const pick = (index: number, ...options: string[]) => options[index % options.length] as string;

export function numberValue(type: Type, number: number | string): string {
  const digits = typeof number === 'number' ? grouped(number) : number;
  const suffixed = (suffix: string, cast: string) =>
    typeof number === 'number' ? digits + suffix : `(${cast}) ${digits}`;
  switch (type.name.toLowerCase()) {
    case 'long':
      return suffixed('L', 'long');
    case 'double':
      return suffixed('.0', 'double');
    case 'float':
      return suffixed('f', 'float');
    case 'short':
    case 'byte':
      return `(${type.name.toLowerCase()}) ${digits}`;
    case 'bigdecimal':
    case 'biginteger':
      return `${spellRaw(type)}.valueOf(${digits})`;
    default:
      return digits;
  }
}

// Dates differ in every field, so that a mix of two shows.
const millis = (index: number) => `${grouped(981_173_106_000 + index * 751_357_479_000)}L`;
const day = (index: number) => `${2001 + index * 23}, ${pick(index, '2, 3', '11, 25')}`;
const bytes = (index: number) => `new byte[] {${[1, 2, 3].map((value) => (value + 3 * index) % 128).join(', ')}}`;

const secretKey = () => 'new ‹javax.crypto.spec.SecretKeySpec›(new byte[16], "AES")';
const socketAddress = (_: string, index: number) =>
  `‹java.net.InetSocketAddress›.createUnresolved("${word(index)}.example", 80)`;

const SIMPLE: Record<string, (type: string, index: number) => string> = {
  'java.lang.Boolean': (_, index) => pick(index, 'true', 'false'),
  'java.lang.Character': (_, index) => `'${word(index).charAt(0)}'`,
  'java.lang.StringBuilder': (type) => `new ${type}()`,
  'java.lang.StringBuffer': (type) => `new ${type}()`,
  'java.lang.ClassLoader': (type) => `${type}.getSystemClassLoader()`,
  'java.lang.Appendable': () => 'new StringBuilder()',
  'java.lang.Throwable': (_, index) => `new RuntimeException(${quote(word(index))})`,
  'java.lang.Exception': (_, index) => `new RuntimeException(${quote(word(index))})`,
  'java.lang.RuntimeException': (type, index) => `new ${type}(${quote(word(index))})`,
  'java.lang.Thread': (type) => `${type}.currentThread()`,
  'java.lang.Void': () => 'null',
  'java.util.Date': (type, index) => `new ${type}(${millis(index)})`,
  'java.sql.Date': (type, index) => `new ${type}(${millis(index)})`,
  'java.sql.Timestamp': (type, index) => `new ${type}(${millis(index)})`,
  'java.util.Calendar': (type, index) => `new ${type}.Builder().setInstant(${millis(index)}).build()`,
  'java.util.Locale': (type, index) => `${type}.${pick(index, 'US', 'GERMANY', 'FRANCE', 'JAPAN')}`,
  'java.util.TimeZone': (type, index) => `${type}.getTimeZone(${pick(index, '"UTC"', '"Asia/Tokyo"')})`,
  'java.util.UUID': (type, index) => `new ${type}(0, ${index + 1})`,
  'java.util.Currency': (type, index) => `${type}.getInstance(${pick(index, '"USD"', '"EUR"', '"JPY"')})`,
  'java.util.Random': (type) => `new ${type}(1)`,
  'java.util.Properties': (type) => `new ${type}()`,
  'java.util.BitSet': (type, index) => `${type}.valueOf(new long[] {${index + 1}})`,
  'java.util.logging.Logger': (type) => `${type}.getAnonymousLogger()`,
  'java.util.stream.IntStream': (type, index) => `${type}.of(${2 * index + 1}, ${2 * index + 2})`,
  'java.util.Comparator': (type) => `${type}.comparing(Object::toString)`,
  'java.util.regex.Pattern': (type) => `${type}.compile("\\\\w+")`,
  'java.util.concurrent.TimeUnit': (type) => `${type}.SECONDS`,
  'java.util.concurrent.Executor': () => 'Runnable::run',
  'java.util.concurrent.ExecutorService': () => '‹java.util.concurrent.ForkJoinPool›.commonPool()',
  'java.util.concurrent.ThreadFactory': () => 'Executors.defaultThreadFactory()',
  'java.util.concurrent.Semaphore': (type) => `new ${type}(10)`,
  'java.util.concurrent.CountDownLatch': (type) => `new ${type}(1)`,
  'java.util.concurrent.atomic.AtomicBoolean': (type) => `new ${type}()`,
  'java.util.concurrent.atomic.AtomicInteger': (type) => `new ${type}()`,
  'java.util.concurrent.atomic.AtomicLong': (type) => `new ${type}()`,
  'java.util.concurrent.atomic.LongAdder': (type) => `new ${type}()`,
  'java.util.concurrent.locks.Lock': () => 'new ‹java.util.concurrent.locks.ReentrantLock›()',
  'java.util.concurrent.locks.ReentrantLock': (type) => `new ${type}()`,
  'java.util.concurrent.locks.ReadWriteLock': () => 'new ‹java.util.concurrent.locks.ReentrantReadWriteLock›()',
  'java.security.SecureRandom': (type) => `new ${type}()`,
  'java.security.MessageDigest': (type) => `${type}.getInstance("SHA-256")`,
  'java.security.Principal': (_, index) => `() -> ${quote(word(index))}`,
  'java.security.Key': secretKey,
  'javax.crypto.SecretKey': secretKey,
  'java.text.DateFormat': () => 'new ‹java.text.SimpleDateFormat›("yyyy-MM-dd")',
  'java.text.SimpleDateFormat': (type) => `new ${type}("yyyy-MM-dd")`,
  'java.text.NumberFormat': () => 'new ‹java.text.DecimalFormat›("#0.00")',
  'java.text.DecimalFormat': (type) => `new ${type}("#0.00")`,
  'java.math.RoundingMode': (type) => `${type}.HALF_UP`,
  'java.time.Instant': (type, index) => `${type}.ofEpochMilli(${millis(index)})`,
  'java.time.Duration': (type, index) => `${type}.ofMinutes(${index + 1})`,
  'java.time.LocalDate': (type, index) => `${type}.of(${day(index)})`,
  'java.time.LocalTime': (type, index) => `${type}.of(${pick(index, '4, 5', '10, 30')})`,
  'java.time.LocalDateTime': (type, index) => `${type}.of(${day(index)}, 10, 30)`,
  'java.time.ZonedDateTime': (type, index) => `${type}.of(${day(index)}, 10, 30, 0, 0, ZoneOffset.UTC)`,
  'java.time.OffsetDateTime': (type, index) => `${type}.of(${day(index)}, 10, 30, 0, 0, ZoneOffset.UTC)`,
  'java.time.YearMonth': (type, index) => `${type}.of(${2001 + index}, ${pick(index, '2', '11')})`,
  'java.time.Year': (type, index) => `${type}.of(${2001 + index})`,
  'java.time.Month': (type, index) => `${type}.${pick(index, 'FEBRUARY', 'NOVEMBER', 'MAY', 'JULY')}`,
  'java.time.MonthDay': (type, index) => `${type}.of(${pick(index, '2, 3', '11, 25')})`,
  'java.time.DayOfWeek': (type, index) => `${type}.${pick(index, 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY')}`,
  'java.time.Period': (type, index) => `${type}.ofDays(${index + 1})`,
  'java.time.format.DateTimeFormatter': (type) => `${type}.ISO_DATE`,
  'java.time.ZoneOffset': (type) => `${type}.UTC`,
  'java.time.ZoneId': () => 'ZoneOffset.UTC',
  'java.time.Clock': (type) => `${type}.fixed(Instant.ofEpochMilli(${millis(0)}), ZoneOffset.UTC)`,
  'java.io.InputStream': (_, index) => `new ByteArrayInputStream(${bytes(index)})`,
  'java.io.OutputStream': () => 'new ByteArrayOutputStream()',
  'java.io.PrintStream': (type) => `new ${type}(new ByteArrayOutputStream())`,
  'java.io.Reader': (_, index) => `new StringReader(${quote(word(index))})`,
  'java.io.BufferedReader': (type, index) => `new ${type}(new StringReader(${quote(word(index))}))`,
  'java.io.PrintWriter': (type) => `new ${type}(new StringWriter())`,
  'java.io.IOException': (type, index) => `new ${type}(${quote(word(index))})`,
  'java.net.InetAddress': (type, index) => `${type}.getByName("192.0.2.${index + 1}")`,
  'java.net.InetSocketAddress': socketAddress,
  'java.net.SocketAddress': socketAddress,
  'java.net.URL': (_, index) => `‹java.net.URI›.create("https://${word(index)}.example/").toURL()`,
  'java.io.Writer': () => 'new StringWriter()',
  'java.net.URI': (type, index) => `${type}.create("https://${word(index)}.example/")`,
  'java.nio.ByteBuffer': (type, index) => `${type}.wrap(${bytes(index)})`,
  'java.nio.charset.Charset': () => '‹java.nio.charset.StandardCharsets›.UTF_8',
};

/** How a collection type is made, by its simple name. */
const IMPLEMENTATIONS: [RegExp, string][] = [
  [/^(Iterable|Collection|List|ArrayList)$/, 'ArrayList'],
  [/^(Set|HashSet|LinkedHashSet)$/, 'LinkedHashSet'],
  [/^(SortedSet|NavigableSet|TreeSet)$/, 'TreeSet'],
  [/^(Queue|Deque|LinkedList)$/, 'LinkedList'],
  [/^ArrayDeque$/, 'ArrayDeque'],
  [/^(Map|HashMap)$/, 'HashMap'],
  [/^(SortedMap|NavigableMap|TreeMap)$/, 'TreeMap'],
  [/^Concurrent(Hash)?Map$/, 'ConcurrentHashMap'],
  [/^BlockingQueue$/, 'LinkedBlockingQueue'],
];

/** Parameter types and then the result. A digit is a type argument. */
const CALLBACKS: Record<string, string> = {
  Runnable: 'void',
  AutoCloseable: 'void',
  Closeable: 'void',
  Callable: '0',
  Supplier: '0',
  Function: '0 1',
  BiFunction: '0 1 2',
  UnaryOperator: '0 0',
  BinaryOperator: '0 0 0',
  Consumer: '0 void',
  BiConsumer: '0 1 void',
  Predicate: '0 boolean',
  BiPredicate: '0 1 boolean',
  BooleanSupplier: 'boolean',
  IntSupplier: 'int',
  LongSupplier: 'long',
  DoubleSupplier: 'double',
  IntConsumer: 'int void',
  LongConsumer: 'long void',
  DoubleConsumer: 'double void',
  IntFunction: 'int 0',
  LongFunction: 'long 0',
  IntPredicate: 'int boolean',
  IntUnaryOperator: 'int int',
  LongUnaryOperator: 'long long',
  ToIntFunction: '0 int',
  ToLongFunction: '0 long',
  ToDoubleFunction: '0 double',
};

const argument = (type: Type, position: number) => type.args[position] ?? jdkType('Object');

export function callbackSignature(type: Type): { parameters: Type[]; result: Type } | undefined {
  const signature = type.qualified?.startsWith('java.') && type.dimensions === 0 ? CALLBACKS[type.name] : undefined;
  const types = signature?.split(' ').map((part) => (/\d/.test(part) ? argument(type, Number(part)) : jdkType(part)));
  const result = types?.pop();
  return types && result && { parameters: types, result };
}

/** Undefined for a type that is not in the tables. A container gets `size` values from `element`. */
export function libraryValue(
  type: Type,
  index: number,
  size: number,
  element: (type: Type, index: number) => string,
): string | undefined {
  const elements = (of: Type) =>
    Array.from({ length: size }, (_, offset) => element(of, index * size + offset)).join(', ');
  if (type.dimensions > 0) {
    if (type.name === 'byte' && type.dimensions === 1) return bytes(index);
    return `new ${spell({ ...type, args: [] })} {${elements(elementOf(type))}}`;
  }
  const boxed = { boolean: 'java.lang.Boolean', char: 'java.lang.Character' }[type.name];
  const simple = SIMPLE[(isPrimitive(type) ? boxed : type.qualified) ?? ''];
  if (simple) return simple(spellRaw(type), index);
  if (!type.qualified?.startsWith('java.')) return undefined;
  if (/^(Optional|EnumSet)$/.test(type.name)) return `${spellRaw(type)}.of(${element(argument(type, 0), index)})`;
  if (/^(CompletableFuture|CompletionStage|Future)$/.test(type.name))
    return `CompletableFuture.completedFuture(${element(argument(type, 0), index)})`;
  if (type.name === 'Stream') return `${spellRaw(type)}.of(${elements(argument(type, 0))})`;
  if (type.name === 'Iterator') return `Arrays.asList(${elements(argument(type, 0))}).iterator()`;
  if (type.name === 'Class') {
    const [of] = type.args;
    return `${of && !of.isWildcard ? spellRaw(of) : pick(index, 'String', 'Integer', 'Long')}.class`;
  }
  const implementation = IMPLEMENTATIONS.find(([pattern]) => pattern.test(type.name))?.[1];
  if (!implementation) return undefined;
  if (!implementation.endsWith('Map')) return `new ${implementation}<>(Arrays.asList(${elements(argument(type, 0))}))`;
  return `new ${implementation}<>(Collections.singletonMap(${element(argument(type, 0), index)}, ${element(argument(type, 1), 0)}))`;
}

/** The marked place for a value that cannot be made. */
export function blank(type: Type): string {
  return `fillIn("${/^[AEIOU]/.test(type.name) ? 'an' : 'a'} ${type.name}")`;
}
