// What is known of the JDK's and common libraries' types without a classpath.

/**
 * - `concurrent`: each call is safe.
 * - `synchronized`: each call is safe, under the object's own monitor.
 * - `immutable`: never changes.
 * - `unsafe`: reading from many threads is safe, and changing is not.
 * - `stateful`: even calls that look like reading change it.
 */
export type Safety = 'concurrent' | 'synchronized' | 'immutable' | 'unsafe' | 'stateful';

export interface LibraryType {
  /** The simple name, which is unique in the table. */
  name: string;
  qualifiedName: string;
  /** Absent where it depends on the implementation. */
  safety?: Safety;
  /** Its own name and those of all its supertypes. */
  lineage: Set<string>;
}

/** Each row lists types, then after `<` their supertypes. A package may have several spellings. */
type Rows = Partial<Record<Safety | 'other', string[]>>;

const TABLE: Record<string, Rows> = {
  'java.lang': {
    immutable: ['String Boolean Character Class Enum Record', 'Integer Long Short Byte Double Float < Number'],
    unsafe: ['StringBuilder'],
    synchronized: ['StringBuffer'],
    concurrent: ['ThreadLocal ScopedValue ClassValue', 'InheritableThreadLocal < ThreadLocal', 'Thread < Runnable'],
    other: [
      'Object Number Runnable Iterable AutoCloseable Cloneable Comparable CharSequence System Math Runtime Process',
      'ProcessHandle ThreadGroup ClassLoader Throwable',
      'Exception Error < Throwable',
      'RuntimeException InterruptedException < Exception',
      'AssertionError < Error',
    ],
  },
  'java.lang.ref': { other: ['Reference', 'WeakReference SoftReference < Reference'] },
  'java.lang.invoke': { concurrent: ['VarHandle MethodHandle'], other: ['MethodHandles'] },
  'java.io': {
    other: ['Serializable', 'Externalizable < Serializable', 'Closeable < AutoCloseable'],
    immutable: ['File'],
  },
  'java.math': { immutable: ['BigInteger BigDecimal < Number'] },
  'java.net': { immutable: ['URI'] },
  'java.nio': { unsafe: ['ByteBuffer CharBuffer'] },
  'java.nio.charset': { immutable: ['Charset'], stateful: ['CharsetEncoder CharsetDecoder'] },
  'java.security': { stateful: ['MessageDigest Signature'], concurrent: ['SecureRandom < Random'] },
  'java.text': {
    stateful: [
      'DateFormat NumberFormat MessageFormat < Format',
      'SimpleDateFormat < DateFormat',
      'DecimalFormat ChoiceFormat CompactNumberFormat < NumberFormat',
      'BreakIterator',
    ],
    other: ['Format'],
  },
  'java.time': {
    immutable: [
      'Instant Duration Period LocalDate LocalTime LocalDateTime ZonedDateTime OffsetDateTime OffsetTime',
      'Year YearMonth MonthDay ZoneId ZoneOffset',
    ],
  },
  'java.time.format': { immutable: ['DateTimeFormatter'] },
  'java.util': {
    other: [
      'Collection < Iterable',
      'List Set Queue < Collection',
      'Deque < Queue',
      'SortedSet < Set',
      'NavigableSet < SortedSet',
      'SortedMap < Map',
      'NavigableMap < SortedMap',
      'TimerTask < Runnable',
      'Map Iterator Enumeration Comparator Collections Arrays Objects',
    ],
    unsafe: [
      'ArrayList < List',
      'LinkedList < List Deque',
      'ArrayDeque < Deque',
      'PriorityQueue < Queue',
      'HashSet EnumSet < Set',
      'LinkedHashSet < HashSet',
      'TreeSet < NavigableSet',
      'HashMap EnumMap IdentityHashMap WeakHashMap < Map',
      'LinkedHashMap < HashMap',
      'TreeMap < NavigableMap',
      'BitSet StringJoiner Date',
    ],
    stateful: ['Calendar Formatter SplittableRandom', 'GregorianCalendar < Calendar'],
    synchronized: [
      'Vector SynchronizedList < List',
      'Stack < Vector',
      'Hashtable SynchronizedMap < Map',
      'Properties < Hashtable',
      'SynchronizedSet < Set',
      'SynchronizedCollection < Collection',
    ],
    concurrent: ['Random Timer'],
    immutable: ['Optional OptionalInt OptionalLong OptionalDouble UUID Locale', 'Unmodifiable'],
  },
  'java.util.function': { other: ['Supplier Consumer Function Predicate BiConsumer BiFunction BooleanSupplier'] },
  'java.util.regex': { immutable: ['Pattern'], stateful: ['Matcher'] },
  'java.util.stream': { other: ['Stream IntStream LongStream DoubleStream StreamSupport Collectors'] },
  'java.util.zip': { stateful: ['CRC32 CRC32C Adler32 Deflater Inflater'] },
  'java.util.concurrent': {
    concurrent: [
      'ConcurrentMap < Map',
      'ConcurrentHashMap < ConcurrentMap',
      'ConcurrentNavigableMap < ConcurrentMap NavigableMap',
      'ConcurrentSkipListMap < ConcurrentNavigableMap',
      'ConcurrentSkipListSet < NavigableSet',
      'CopyOnWriteArraySet KeySetView < Set',
      'CopyOnWriteArrayList < List',
      'ConcurrentLinkedQueue BlockingQueue < Queue',
      'ConcurrentLinkedDeque < Deque',
      'BlockingDeque < BlockingQueue Deque',
      'LinkedBlockingDeque < BlockingDeque',
      'ArrayBlockingQueue LinkedBlockingQueue PriorityBlockingQueue DelayQueue < BlockingQueue',
      'SynchronousQueue TransferQueue < BlockingQueue',
      'LinkedTransferQueue < TransferQueue',
      'CountDownLatch CyclicBarrier Semaphore Phaser Exchanger Executor CompletionService Future CompletionStage',
      'ExecutorService < Executor AutoCloseable',
      'ScheduledExecutorService AbstractExecutorService < ExecutorService',
      'ThreadPoolExecutor ForkJoinPool < AbstractExecutorService',
      'ScheduledThreadPoolExecutor < ThreadPoolExecutor ScheduledExecutorService',
      'ExecutorCompletionService < CompletionService',
      'ScheduledFuture ForkJoinTask < Future',
      'RunnableFuture < Future Runnable',
      'FutureTask < RunnableFuture',
      'RecursiveTask RecursiveAction CountedCompleter < ForkJoinTask',
      'CompletableFuture < Future CompletionStage',
    ],
    immutable: ['TimeUnit'],
    other: ['Callable Executors ThreadFactory StructuredTaskScope', 'ThreadLocalRandom < Random'],
  },
  'java.util.concurrent.atomic': {
    concurrent: [
      'AtomicInteger AtomicLong LongAdder DoubleAdder LongAccumulator DoubleAccumulator < Number',
      'AtomicBoolean AtomicReference AtomicStampedReference AtomicMarkableReference',
      'AtomicIntegerArray AtomicLongArray AtomicReferenceArray',
      'AtomicIntegerFieldUpdater AtomicLongFieldUpdater AtomicReferenceFieldUpdater',
    ],
  },
  'java.util.concurrent.locks': {
    concurrent: [
      'Lock ReadWriteLock StampedLock Condition AbstractQueuedSynchronizer',
      'ReentrantLock < Lock',
      'ReentrantReadWriteLock < ReadWriteLock',
    ],
    other: ['LockSupport'],
  },
  'java.util.concurrent.locks.ReentrantReadWriteLock': { concurrent: ['ReadLock WriteLock < Lock'] },
  'javax.crypto': { stateful: ['Cipher Mac'] },
  'javax.xml.parsers': { stateful: ['DocumentBuilder SAXParser'] },
  'javax.xml.transform': { stateful: ['Transformer'] },
  'javax.xml.xpath': { stateful: ['XPath XPathExpression'] },
  'jakarta.xml.bind javax.xml.bind': { stateful: ['Marshaller Unmarshaller'] },
  'jakarta.servlet javax.servlet': { other: ['Servlet Filter', 'GenericServlet < Servlet'] },
  'jakarta.servlet.http javax.servlet.http': { other: ['HttpServlet < GenericServlet', 'HttpFilter < Filter'] },
  'com.google.common.collect': {
    immutable: [
      'ImmutableList < List',
      'ImmutableSet ImmutableSortedSet < Set',
      'ImmutableMap ImmutableSortedMap < Map',
    ],
    unsafe: [
      'ArrayListMultimap HashMultimap LinkedHashMultimap LinkedListMultimap TreeMultimap HashBasedTable',
      'HashMultiset TreeMultiset < Collection',
      'HashBiMap < Map',
      'EvictingQueue < Queue',
    ],
    concurrent: ['ConcurrentHashMultiset < Collection'],
    other: ['Lists Maps Sets'],
  },
  'com.google.common.cache com.github.benmanes.caffeine.cache': { concurrent: ['Cache', 'LoadingCache < Cache'] },
  'com.google.common.util.concurrent': {
    concurrent: [
      'ListenableFuture < Future',
      'SettableFuture < ListenableFuture',
      'ListeningExecutorService < ExecutorService',
      'AtomicDouble < Number',
      'AtomicLongMap RateLimiter',
    ],
  },
  'com.esotericsoftware.kryo': { stateful: ['Kryo'] },
  'org.yaml.snakeyaml': { stateful: ['Yaml'] },
  'org.apache.commons.collections4.map org.apache.commons.collections.map': { unsafe: ['LRUMap HashedMap < Map'] },
  'org.apache.commons.lang3.mutable': { unsafe: ['MutableInt MutableLong < Number'] },
  'org.apache.commons.lang3.time': { immutable: ['FastDateFormat < Format'] },
  'org.springframework.core.task': { concurrent: ['TaskExecutor < Executor', 'AsyncTaskExecutor < TaskExecutor'] },
  'org.springframework.scheduling.concurrent': { concurrent: ['ThreadPoolTaskExecutor < AsyncTaskExecutor'] },
  'org.springframework.util': { concurrent: ['ConcurrentReferenceHashMap < ConcurrentMap'] },
};

/** What a call returns, by the receiver's type or a supertype. `#0` is the receiver's first type argument. */
const RESULTS: Record<string, Record<string, string>> = {
  Collections: {
    synchronizedList: 'SynchronizedList',
    'synchronizedMap synchronizedSortedMap synchronizedNavigableMap': 'SynchronizedMap',
    'synchronizedSet synchronizedSortedSet synchronizedNavigableSet': 'SynchronizedSet',
    synchronizedCollection: 'SynchronizedCollection',
    'unmodifiableList unmodifiableSet unmodifiableMap unmodifiableCollection unmodifiableSortedMap': 'Unmodifiable',
    'unmodifiableSortedSet unmodifiableNavigableMap unmodifiableNavigableSet': 'Unmodifiable',
    'emptyList emptySet emptyMap singleton singletonList singletonMap nCopies': 'Unmodifiable',
  },
  Arrays: { asList: 'ArrayList', stream: 'Stream' },
  EnumSet: { 'of noneOf allOf range copyOf complementOf': 'EnumSet' },
  HashMap: { newHashMap: 'HashMap' },
  HashSet: { newHashSet: 'HashSet' },
  ConcurrentHashMap: { newKeySet: 'KeySetView' },
  List: { 'of copyOf': 'Unmodifiable', 'get getFirst getLast': '#0' },
  Set: { 'of copyOf': 'Unmodifiable' },
  Map: { 'of copyOf ofEntries': 'Unmodifiable', 'get getOrDefault computeIfAbsent putIfAbsent remove': '#1' },
  Queue: { 'poll peek take': '#0' },
  Collection: { 'stream parallelStream': 'Stream' },
  Lists: { 'newArrayList newArrayListWithCapacity': 'ArrayList', newLinkedList: 'LinkedList' },
  Maps: { 'newHashMap newLinkedHashMap': 'HashMap', newTreeMap: 'TreeMap', newConcurrentMap: 'ConcurrentHashMap' },
  Sets: { 'newHashSet newLinkedHashSet': 'HashSet', newTreeSet: 'TreeSet', newConcurrentHashSet: 'KeySetView' },
  ArrayListMultimap: { create: 'ArrayListMultimap' },
  HashMultimap: { create: 'HashMultimap' },
  Cache: { asMap: 'ConcurrentMap' },
  ThreadLocal: { get: '#0', withInitial: 'ThreadLocal' },
  AtomicReference: { get: '#0' },
  Supplier: { get: '#0' },
  ThreadLocalRandom: { current: 'ThreadLocalRandom' },
  Thread: { 'currentThread startVirtualThread': 'Thread' },
  Runtime: { getRuntime: 'Runtime' },
  Lock: { newCondition: 'Condition' },
  ReadWriteLock: { readLock: 'ReadLock', writeLock: 'WriteLock' },
  StampedLock: { asReadLock: 'ReadLock', asWriteLock: 'WriteLock' },
  Executors: {
    'newFixedThreadPool newCachedThreadPool newSingleThreadExecutor newWorkStealingPool': 'ExecutorService',
    'newVirtualThreadPerTaskExecutor newThreadPerTaskExecutor': 'ExecutorService',
    'newScheduledThreadPool newSingleThreadScheduledExecutor': 'ScheduledExecutorService',
    defaultThreadFactory: 'ThreadFactory',
  },
  ThreadFactory: { newThread: 'Thread' },
  ForkJoinPool: { commonPool: 'ForkJoinPool' },
  ScheduledExecutorService: { 'schedule scheduleAtFixedRate scheduleWithFixedDelay': 'ScheduledFuture' },
  ExecutorService: { submit: 'Future' },
  CompletionService: { 'submit take poll': 'Future' },
  CompletableFuture: {
    'runAsync supplyAsync completedFuture failedFuture allOf anyOf orTimeout completeOnTimeout': 'CompletableFuture',
    'thenApply thenAccept thenRun thenCompose thenCombine handle whenComplete exceptionally': 'CompletableFuture',
    'thenApplyAsync thenAcceptAsync thenRunAsync thenComposeAsync thenCombineAsync': 'CompletableFuture',
    'handleAsync whenCompleteAsync exceptionallyAsync': 'CompletableFuture',
  },
  CompletionStage: { toCompletableFuture: 'CompletableFuture' },
  Calendar: { getInstance: 'Calendar' },
  DateFormat: { 'getInstance getDateInstance getTimeInstance getDateTimeInstance': 'DateFormat' },
  NumberFormat: {
    'getInstance getNumberInstance getIntegerInstance getCurrencyInstance getPercentInstance': 'NumberFormat',
  },
  Pattern: { compile: 'Pattern', matcher: 'Matcher' },
  MessageDigest: { getInstance: 'MessageDigest' },
  ByteBuffer: { 'allocate allocateDirect wrap': 'ByteBuffer' },
  String: { 'intern valueOf format join concat replace trim strip substring toLowerCase toUpperCase': 'String' },
  Class: { 'getName getSimpleName getCanonicalName': 'String' },
  Integer: { valueOf: 'Integer' },
  Long: { valueOf: 'Long' },
  Boolean: { valueOf: 'Boolean' },
  Optional: { 'of ofNullable empty': 'Optional' },
};

const bySimpleName = new Map<string, LibraryType>();
const byQualifiedName = new Map<string, LibraryType>();
const results = new Map<string, string>();

for (const [packages, rows] of Object.entries(TABLE)) {
  for (const [safety, lines] of Object.entries(rows)) {
    for (const line of lines) {
      const [names = [], supertypes = []] = line.split(' < ').map((half) => half.split(' '));
      for (const name of names) {
        const qualifiedNames = packages.split(' ').map((packageName) => `${packageName}.${name}`);
        const type: LibraryType = {
          name,
          qualifiedName: qualifiedNames[0] ?? name,
          safety: safety === 'other' ? undefined : (safety as Safety),
          lineage: new Set([name, ...supertypes]),
        };
        bySimpleName.set(name, type);
        for (const qualifiedName of qualifiedNames) byQualifiedName.set(qualifiedName, type);
      }
    }
  }
}
// A set's iterator also visits what is added on the way, which makes each lineage transitive.
for (const { lineage } of bySimpleName.values()) {
  for (const name of lineage) for (const further of bySimpleName.get(name)?.lineage ?? []) lineage.add(further);
}
for (const [owner, methods] of Object.entries(RESULTS)) {
  for (const [names, result] of Object.entries(methods)) {
    for (const name of names.split(' ')) results.set(`${owner}.${name}`, result);
  }
}

export function libraryType(qualifiedName: string): LibraryType | undefined {
  return byQualifiedName.get(qualifiedName);
}

export function libraryTypeNamed(simpleName: string): LibraryType | undefined {
  return bySimpleName.get(simpleName);
}

/** The type that a library method returns, or the index of the receiver's type argument that it returns. */
export function libraryResult(owner: LibraryType, method: string): LibraryType | number | undefined {
  for (const name of owner.lineage) {
    const result = results.get(`${name}.${method}`);
    if (result) return result.startsWith('#') ? Number(result.slice(1)) : bySimpleName.get(result);
  }
  return undefined;
}

const MUTATOR = new RegExp(
  '^((add|put|remove|retain|replace|compute|offer|poll|append|insert|delete|set|increment|decrement)([A-Z]\\w*)?' +
    '|clear|merge|push|pop|take|drainTo|sort|reverse|flip|rewind|compact|and|or|xor|andNot|subtract' +
    '|getAnd\\w+|(update|accumulate)AndGet|(weakC|c)ompareAnd\\w+|lazySet|accumulate|reset)$',
);

/** Whether a method of that name changes a library collection, builder, buffer or atomic. */
export function isMutatorName(method: string): boolean {
  return MUTATOR.test(method);
}
