import type { Framework } from '../../../snippets/template';
import { replaceInCode } from './codeText';
import { ASSERTIONS, DIALECTS } from './frameworks';

const PACKAGES: Record<string, string> = {
  'java.io': 'ByteArrayInputStream ByteArrayOutputStream StringReader StringWriter',
  'java.lang.annotation': 'Retention RetentionPolicy',
  'java.lang.reflect': 'Array Field Method Proxy',
  'java.nio.file': 'Files',
  'java.time': 'Instant LocalDate ZoneOffset',
  'java.time.format': 'DateTimeFormatter',
  'java.util': `ArrayDeque ArrayList Arrays Collection Collections HashMap HashSet LinkedHashSet LinkedList List Map
    Objects Queue Set TreeMap TreeSet`,
  'java.util.concurrent': `ArrayBlockingQueue BlockingQueue Callable CompletableFuture ConcurrentHashMap
    ConcurrentLinkedQueue CountDownLatch CyclicBarrier ExecutionException ExecutorService Executors Future FutureTask
    LinkedBlockingQueue Phaser TimeUnit`,
  'java.util.concurrent.atomic': 'AtomicBoolean AtomicInteger AtomicLong AtomicReference',
  'java.util.function': 'Consumer',
  'org.awaitility': 'Awaitility',
  'org.junit': 'Assume Rule',
  'org.junit.jupiter.api.extension': 'ExtendWith ExtensionContext InvocationInterceptor ReflectiveInvocationContext',
  'org.junit.platform.commons.support': 'ReflectionSupport',
  'org.junit.rules': 'TestRule',
  'org.junit.runners.model': 'Statement',
  'org.opentest4j': 'TestAbortedException',
  'org.testng': 'SkipException',
};

const TEMPLATE_TYPES = new Map(
  Object.entries(PACKAGES).flatMap(([name, types]) => types.split(/\s+/).map((type) => [type, `${name}.${type}`])),
);

/** What names already mean in the file that receives the code. */
export interface NameScope {
  /** As written after `import`: `java.util.List`, `java.util.*` or `static org.junit.Assert.fail`. */
  imports: string[];
  /** Types and methods that an import would clash with, or that would hide it. */
  declared: ReadonlySet<string>;
  /** Its types need no import. */
  packageName?: string;
}

const TYPE_NAME = /(?<![\p{L}\p{N}_$.‹])\p{Lu}[\p{L}\p{N}_$]*/gu;
const QUALIFIED_TYPE = /‹[^›]+›/g;

/** Marks a top-level type, which `addImports` then imports or leaves qualified. */
export function typeReference(qualifiedName: string): string {
  return `‹${qualifiedName}›`;
}

/** Finds the imports that the code lacks. A name that means something else in the file is qualified instead. */
export function addImports(code: string, framework: Framework, scope: NameScope): { code: string; imports: string[] } {
  const { testAnnotation, assertionClass } = DIALECTS[framework];
  const added: string[] = [];
  const spell = (qualified: string, keyword = '') => {
    const dot = qualified.lastIndexOf('.');
    const name = qualified.slice(dot + 1);
    const wanted = keyword + qualified;
    const single = [...scope.imports, ...added].find((entry) => entry.endsWith(`.${name}`));
    if (scope.declared.has(name) || (single !== undefined && single !== wanted)) return qualified;
    const wildcards = scope.imports.filter((entry) => entry.endsWith('.*'));
    const covered = wildcards.includes(`${keyword}${qualified.slice(0, dot)}.*`);
    // Every framework has assertions of the same names, so a second one's wildcard makes them ambiguous.
    const rival =
      keyword !== '' &&
      wildcards.some(
        (entry) =>
          /\.Assert(ions|JUnit)?\.\*$/.test(entry) && !entry.includes(assertionClass) && !entry.includes('assertj'),
      );
    if (rival) return qualified;
    if (single === undefined && !covered) added.push(wanted);
    return name;
  };
  const withTypes = replaceInCode(code, TYPE_NAME, (name) => {
    const qualified = name === 'Test' ? testAnnotation : TEMPLATE_TYPES.get(name);
    return qualified === undefined ? name : spell(qualified);
  });
  const withReferences = replaceInCode(withTypes, QUALIFIED_TYPE, (marked) => {
    const qualified = marked.slice(1, -1);
    const dot = qualified.lastIndexOf('.');
    return qualified.slice(0, Math.max(dot, 0)) === scope.packageName ? qualified.slice(dot + 1) : spell(qualified);
  });
  const finished = replaceInCode(withReferences, ASSERTIONS, (name) => spell(`${assertionClass}.${name}`, 'static '));
  return { code: finished, imports: added.sort() };
}

/** Static imports first, as a block of their own. */
export function importBlock(imports: string[]): string {
  const lines = (isStatic: boolean) =>
    imports
      .filter((entry) => entry.startsWith('static ') === isStatic)
      .map((entry) => `import ${entry};`)
      .join('\n');
  return [lines(true), lines(false)].filter(Boolean).join('\n\n');
}
