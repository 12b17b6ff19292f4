// Whether state can be reached by several threads, and whether code runs before they can reach it.
import type { Code, Method, Node, TypeDecl, Variable } from './ast';
import type { Invocation } from './calls';
import type { JavaFile } from './file';
import { cached, memoize } from './memo';
import { isSaidToBeConfined } from './remarks';
import {
  annotation,
  contains,
  enclosingMethod,
  enclosingType,
  has,
  outermostType,
  returnedValues,
  variableOf,
} from './tree';
import { isWithin } from './values';

export interface Evidence {
  kind: 'static' | 'singleton' | 'annotation' | 'locks' | 'volatile' | 'thread';
  /** A clause for messages, such as "Mailer is a singleton bean". */
  reason: string;
}

export interface Singleton {
  form: 'idiom' | 'enum' | 'servlet' | 'bean';
  /** The static field that holds the one object, for the idiom. */
  holder?: Variable;
}

const SINGLETON_BEANS = [
  ...['Component', 'Service', 'Repository', 'Controller', 'RestController', 'Configuration', 'ControllerAdvice'],
  ...['RestControllerAdvice', 'SpringBootApplication', 'Singleton', 'ApplicationScoped', 'ApplicationScope'],
];
const NARROWER_SCOPES = [
  ...['RequestScope', 'SessionScope', 'RequestScoped', 'SessionScoped', 'ConversationScoped', 'ViewScoped'],
  ...['Dependent', 'StepScope', 'JobScope', 'Prototype', 'Stateful', 'Stateless', 'NotThreadSafe'],
];
const SET_UP_ANNOTATIONS = [
  ...['Autowired', 'Inject', 'Resource', 'Value', 'Required', 'PersistenceContext', 'PersistenceUnit', 'EJB'],
  ...['PostConstruct', 'PreDestroy', 'Activate', 'Deactivate', 'Bean', 'Setup', 'TearDown'],
  ...['Before', 'BeforeEach', 'BeforeAll', 'BeforeClass', 'BeforeMethod', 'BeforeSuite', 'BeforeTest'],
  ...['After', 'AfterEach', 'AfterAll', 'AfterClass', 'AfterMethod', 'AfterSuite', 'AfterTest'],
];
const SET_UP_NAMES = new RegExp(
  '^(afterPropertiesSet|afterSingletonsInstantiated|contextInitialized|contextDestroyed|setUp|tearDown|premain|agentmain' +
    '|set(ApplicationContext|BeanFactory|BeanName|BeanClassLoader|Environment|ResourceLoader|ServletContext' +
    '|ImportMetadata|ApplicationEventPublisher|MessageSource|EmbeddedValueResolver))$',
);
/** Serialization and `clone` fill in an object that no other thread has yet. */
const REBUILDERS = /^(readObject|readObjectNoData|readExternal|readResolve|clone|finalize)$/;
/** An override of these copies `synchronized` from its parent, with no thought of threads. */
const LOCKED_IN_THROWABLE = /^(fillInStackTrace|getCause|initCause)$/;
/** Types that keep one user's position in a sequence. */
const CURSORS = /(Iterator|Spliterator|Enumeration|InputStream|OutputStream)$/;
const EVENT_LOOP_CALLS = [
  'inEventLoop',
  'eventLoop',
  'isEventDispatchThread',
  'isFxApplicationThread',
  'throwIfNotInThisSynchronizationContext',
];
const TEST_ANNOTATIONS = ['Test', 'ParameterizedTest', 'RepeatedTest', 'TestFactory'];

/** When code runs: in a class's initialisation, an object's construction, start-up, or at any time. */
type Phase = { kind: 'class' | 'object'; of: TypeDecl } | { kind: 'start-up' | 'any' };

export class Sharing {
  constructor(private readonly java: JavaFile) {}

  /** Why several threads may use the field. Absent when nothing says so. */
  readonly evidence = cached((field: Variable): Evidence | undefined => {
    if (has(field, 'static')) return { kind: 'static', reason: `\`${field.name}\` is static` };
    if (this.isConfined(field.owner)) return undefined;
    const { accesses, threads } = this.java;
    const isReached =
      threads.tasks.length > 0 && accesses.of(field).some(({ code }) => threads.reaching(code).length > 0);
    const reached: Evidence = { kind: 'thread', reason: `another thread uses \`${field.name}\`` };
    return this.evidenceOfType(field.owner) ?? (isReached ? reached : undefined);
  });

  /** Why several threads may use one object of the type. */
  readonly evidenceOfType = cached((type: TypeDecl): Evidence | undefined => {
    if (this.isConfined(type)) return undefined;
    const form = this.singleton(type)?.form;
    // A constant with a body of its own is an anonymous subclass of its enum.
    const name = type.name || (form === 'enum' && type.superclass?.name) || 'this class';
    if (form) {
      const what = { idiom: 'a singleton', enum: 'an enum', servlet: 'a servlet', bean: 'a singleton bean' }[form];
      return { kind: 'singleton', reason: `${name} is ${what}` };
    }
    if ([type, ...this.java.types.ancestors(type)].some((each) => annotation(each, 'ThreadSafe'))) {
      return { kind: 'annotation', reason: `${name} is declared @ThreadSafe` };
    }
    const locks = this.locksItself(type);
    const hasVolatile = type.fields.some((field) => has(field, 'volatile') && !has(field, 'static'));
    if (!(locks || hasVolatile) || this.isForOneThread(type)) return undefined;
    return locks
      ? { kind: 'locks', reason: `${name} uses locks` }
      : { kind: 'volatile', reason: `${name} has volatile fields` };
  });

  /** Whether the type's documentation or kind says that its locks and volatile fields do not make it thread-safe. */
  readonly isForOneThread = cached(
    (type: TypeDecl): boolean =>
      isSaidToBeConfined(this.java, type) ||
      this.hasEventLoop(type) ||
      [type.superclass, ...type.interfaces].some((parent) => parent && CURSORS.test(parent.name)),
  );

  /** Whether the type keeps its state on one thread, to which it hands the work of others. */
  readonly hasEventLoop = cached((type: TypeDecl): boolean => {
    const top = outermostType(type);
    return (
      this.java.callsNamed(...EVENT_LOOP_CALLS).some((call) => contains(top, call)) ||
      (top.unit.imports.some(({ name }) => name.endsWith('.ChannelHandlerContext')) && !annotation(type, 'Sharable'))
    );
  });

  /** Whether the type says that one thread uses each object: `@NotThreadSafe`, or a scope narrower than singleton. */
  isConfined(type: TypeDecl): boolean {
    const scope = annotation(type, 'Scope')?.values;
    const scopeName = (scope?.value ?? scope?.scopeName)?.[0];
    if (scopeName !== undefined && !/singleton|application/i.test(scopeName)) return true;
    return annotation(type, ...NARROWER_SCOPES) !== undefined;
  }

  readonly singleton = cached((type: TypeDecl): Singleton | undefined => {
    const { types } = this.java;
    if (this.isConfined(type)) return undefined;
    if (type.form === 'enum' || (type.form === 'anonymous' && types.ancestors(type)[0]?.form === 'enum'))
      return { form: 'enum' };
    // The container locks every method of an EJB singleton, unless it is told not to.
    const isEjb = type.unit.imports.some(({ name }) => /^(javax|jakarta)\.ejb(\.Singleton)?$/.test(name));
    const isManaged = isEjb && !annotation(type, 'ConcurrencyManagement')?.values.value?.[0]?.endsWith('BEAN');
    if (annotation(type, ...SINGLETON_BEANS)) return isManaged ? undefined : { form: 'bean' };
    if (annotation(type, 'WebServlet', 'WebFilter') || types.isA(type, 'Servlet', 'Filter')) return { form: 'servlet' };
    const holder = this.soleInstance(type);
    return holder && { form: 'idiom', holder };
  });

  /** The static field that holds the only object of a class that this file makes. */
  private soleInstance(type: TypeDecl): Variable | undefined {
    const { java } = this;
    if (type.form !== 'class' || has(type, 'abstract')) return undefined;
    const holders = [type, ...type.memberTypes]
      .flatMap(({ fields }) => fields)
      .filter((field) => has(field, 'static') && field.type?.name === type.name && field.type.dimensions === 0);
    const [holder] = holders;
    if (!holder || holders.length > 1) return undefined;
    const made = java.all('new').filter((creation) => creation.type.name === type.name);
    const stored = java.values.assignedTo(holder).map((value) => java.values.throughLocals(value));
    const isLazy = !holder.initializer || holder.initializer.kind === 'literal';
    if (made.length === 0 || !made.every((creation) => stored.includes(creation) || (isLazy && made.length === 1)))
      return undefined;
    const constructors = type.methods.filter(({ form }) => form === 'constructor');
    const isClosed = constructors.length > 0 && constructors.every((each) => has(each, 'private'));
    const isNamedSo =
      /^(_|s_?|m_?|the_?|our|unique|single_?)?(instance|singleton)$/i.test(holder.name) ||
      type.methods.some(({ name }) => name === 'getInstance');
    return (isClosed || isNamedSo) && stored.length > 0 ? holder : undefined;
  }

  private locksItself(type: TypeDecl): boolean {
    const self = this.java.values.self(type);
    return this.java.locks.acquisitions.some(
      ({ lock, node }) =>
        isWithin(lock.object, self) &&
        contains(type, node) &&
        !(node.kind === 'method' && LOCKED_IN_THROWABLE.test(node.name)) &&
        !type.memberTypes.some((member) => has(member, 'static') && contains(member, node)),
    );
  }

  /**
   * Whether the node runs only before other threads can use the member. A constructor is too late for a static,
   * unless the only object is made while the class initialises.
   */
  isConstruction(node: Node, member: Variable | Method): boolean {
    const isStatic = has(member, 'static');
    return this.phasesAt(node).every((phase) => {
      if (phase.kind !== 'object') return phase.kind !== 'any';
      if (isStatic) return this.isMadeOnlyAtStartUp(phase.of);
      return this.java.types.isSubtype(phase.of, member.owner) || this.isBuiltWith(phase.of, member.owner);
    });
  }

  /** Whether the node runs only while a class is initialised or the program starts. */
  isStartUp(node: Node): boolean {
    return this.phasesAt(node).every(({ kind }) => kind === 'class' || kind === 'start-up');
  }

  /** Whether an inner object is made only while its outer one is. */
  private isBuiltWith(inner: TypeDecl, outer: TypeDecl): boolean {
    const creations = this.creationsOf(inner);
    const isInside = (phase: Phase) => phase.kind === 'object' && phase.of === outer;
    return creations.length > 0 && creations.every((creation) => this.phasesAt(creation).every(isInside));
  }

  private readonly isMadeOnlyAtStartUp = memoize(
    (type: TypeDecl): boolean => {
      if (this.singleton(type)) return true;
      const constructors = type.methods.filter(({ form }) => form === 'constructor');
      const isClosed =
        type.code !== undefined ||
        has(type, 'private') ||
        (constructors.length > 0 &&
          constructors.every(
            (each) => has(each, 'private') || (has(each, 'protected') && this.creationsOf(type).length > 0),
          ));
      const isEarly = (phase: Phase) =>
        phase.kind === 'object' ? this.isMadeOnlyAtStartUp(phase.of) : phase.kind !== 'any';
      return isClosed && this.creationsOf(type).every((creation) => this.phasesAt(creation).every(isEarly));
    },
    () => false,
  );

  private readonly creationsOf = cached((type: TypeDecl): Node[] => {
    if (type.form === 'anonymous') return type.parent ? [type.parent] : [];
    const { java } = this;
    const isOwn = (decl: TypeDecl | undefined) => decl !== undefined && java.types.isSubtype(decl, type);
    return [
      ...java.all('new').filter((creation) => isOwn(java.types.of(creation)?.decl)),
      ...java
        .all('method-ref')
        .filter(({ name, receiver }) => name === 'new' && isOwn(java.types.named(receiver)?.decl)),
    ];
  });

  private phasesAt(node: Node): Phase[] {
    const { threads } = this.java;
    if (node.kind === 'method-ref' && threads.timing(node) !== 'now') return ANY_TIME;
    let { code } = node;
    while (code?.kind === 'lambda' && /^(now|unknown)$/.test(threads.timing(code))) code = code.code;
    if (code?.kind !== 'method') return ANY_TIME;
    if (isMain(code)) return this.startsThreadBefore(code, node) ? ANY_TIME : START_UP;
    return this.phasesOf(code);
  }

  /** Whether the code may have handed work to another thread by the time that it comes to the node. */
  startsThreadBefore(code: Code, node: Node): boolean {
    const { java } = this;
    const starts = java.calls.in(code).filter((call) => {
      if (call.kind !== 'call' || call.end > node.start) return false;
      if (call.name === 'start') return java.types.receiverIsA(call, 'Thread') || call.args.length > 0;
      const target = java.calls.target(call);
      const run = target?.body ? java.threads.runBy(target) : undefined;
      return java.threads.tasks.some(
        ({ site, via }) => via !== 'parallel-stream' && (site === call || (site.code && run?.has(site.code))),
      );
    });
    return starts.length > 0;
  }

  private readonly phasesOf = memoize(
    (method: Method): Phase[] => {
      const { calls, types } = this.java;
      const { owner, name } = method;
      if (method === owner.classInit) return [{ kind: 'class', of: owner }];
      if (method.form !== 'method' || isRebuilder(method)) return [{ kind: 'object', of: owner }];
      const passedTo = owner.form === 'anonymous' ? owner.parent?.parent : undefined;
      if (passedTo?.kind === 'call' && passedTo.name === 'doPrivileged') return this.phasesAt(passedTo);
      const isServletLife = /^(init|destroy)$/.test(name) && types.isA(owner, 'Servlet', 'Filter');
      const isBeanEnd = name === 'destroy' && owner.interfaces.some((type) => type.name === 'DisposableBean');
      if (isServletLife || isBeanEnd || SET_UP_NAMES.test(name) || annotation(method, ...SET_UP_ANNOTATIONS))
        return START_UP;
      if (!calls.isHelper(method) && !this.isHelperOfMain(method)) return ANY_TIME;
      const callers = calls.callersOf(method);
      return callers.length > 0
        ? [
            ...new Set(
              callers.flatMap((call): Phase[] =>
                this.isOnNewResult(call) ? [{ kind: 'object', of: owner }] : this.phasesAt(call),
              ),
            ),
          ]
        : ANY_TIME;
    },
    () => [],
  );

  /** Whether a factory method makes this call on the object that it has just made, and goes on to return. */
  private isOnNewResult(call: Invocation): boolean {
    const { code } = call;
    const local = call.kind === 'call' ? variableOf(call.receiver) : undefined;
    if (local?.role !== 'local' || local.initializer?.kind !== 'new' || code?.kind !== 'method') return false;
    return returnedValues(code).some((value) => variableOf(value) === local) && !this.startsThreadBefore(code, call);
  }

  /** A program in one file often leaves `private` off the static methods that `main` calls. */
  private isHelperOfMain(method: Method): boolean {
    return has(method, 'static') && !has(method, 'public') && method.owner.methods.some(isMain);
  }

  /** Whether the node is in a test class. */
  isInTest(node: Node): boolean {
    const type = enclosingType(node);
    const isTest = (method: Method | undefined) =>
      method !== undefined && annotation(method, ...TEST_ANNOTATIONS) !== undefined;
    return isTest(enclosingMethod(node)) || (type !== undefined && outermostType(type).methods.some(isTest));
  }
}

function isRebuilder(method: Method): boolean {
  const { name, parameters, returnType } = method;
  const readsItself =
    /^(read|deserialize)(From|Fields|Data|Internal|Portable)?$/.test(name) &&
    returnType?.name === 'void' &&
    /(Input|InputStream|Reader)$/.test(parameters[0]?.type?.name ?? '');
  return !has(method, 'static') && (REBUILDERS.test(name) || readsItself);
}

const ANY_TIME: Phase[] = [{ kind: 'any' }];
const START_UP: Phase[] = [{ kind: 'start-up' }];

export function isMain(method: Method): boolean {
  return method.name === 'main' && method.returnType?.name === 'void' && method.parameters.length <= 1;
}
