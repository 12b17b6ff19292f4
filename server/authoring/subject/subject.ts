import type { Expr, Method, TypeDecl, Variable } from '../../java/ast';
import { cached, memoize } from '../../java/memo';
import { annotation, find, has, variableOf } from '../../java/tree';
import { Estimate } from './estimate';
import { Flow, type Dependencies, type Site } from './flow';
import { traceOperation, valuesOf, type Operation, type Use } from './operation';
import type { Sources } from './sources';
import { isBoolean, Types } from './types';

/** Why a value may differ between two runs that make the same calls on new objects. */
type Drift = 'clock' | 'chance' | 'history';

const CLOCK = /^(currentTimeMillis|nanoTime|now|millis|instant)$/;
const CHANCE =
  /^(random|randomUUID|next(Int|Long|Double|Float|Boolean|Bytes|Gaussian)|shuffle|currentThread|identityHashCode)$/;
const WAITS = /^(wait|await\w*|take\w*|acquire\w*|park\w*|arriveAndAwaitAdvance|exchange|accept|exit|halt)$/;
const SPAWNS = /^(start|submit|execute|schedule\w*|(run|supply)Async|startVirtualThread)$/;
const SET_UP_ANNOTATIONS = ['Autowired', 'Inject', 'Resource', 'Value', 'PostConstruct', 'PreDestroy'];

/** The code under test, and what is known of each call that a test could make. */
export class Subject {
  readonly flow: Flow;
  readonly types: Types;

  constructor(readonly sources: Sources) {
    this.flow = new Flow(sources);
    this.types = new Types(sources);
  }

  readonly operation = cached((method: Method): Operation => traceOperation(method, this.flow, this.types));

  /** The methods of a type that a test can call and expect to return. */
  readonly api = cached((type: TypeDecl) => this.callable(type).filter((operation) => !this.mayBlock(operation)));

  /** Those that may wait, but not as the first call on a new object: `put` on an empty buffer. */
  passableOnce(type: TypeDecl): Operation[] {
    const isOutOfReach = (wait: Site) => !new Estimate(this).allows(wait);
    return this.callable(type).filter((operation) => {
      const waits = this.waitsOf(operation);
      return waits.length > 0 && waits.every(isOutOfReach);
    });
  }

  private readonly callable = cached((type: TypeDecl): Operation[] => {
    const isInherited = (method: Method) =>
      method.owner !== type && has(method, 'public') && this.sources.isVisible(type);
    return this.sources
      .methodsOf(type)
      .filter(
        (method) => method.body && method.name !== 'main' && (this.sources.isVisible(method) || isInherited(method)),
      )
      .map((method) => this.operation(method));
  });

  /** Whether a container or the class's user calls this once, before or after the object is shared. */
  isLifecycle({ method }: Operation): boolean {
    return (
      annotation(method, ...SET_UP_ANNOTATIONS) !== undefined || /^(afterPropertiesSet|finalize)$/.test(method.name)
    );
  }

  isInjected(field: Variable): boolean {
    return annotation(field, ...SET_UP_ANNOTATIONS) !== undefined;
  }

  /** What new objects hold after these calls. It is shared, so a further call needs a copy. */
  stateAfter(calls: Operation[]): Estimate {
    return calls.reduce((state, call) => this.nextState(state)(call), this.firstState);
  }

  private readonly firstState = new Estimate(this);
  private readonly nextState = cached((state: Estimate) => cached((call: Operation) => state.passing(1).apply(call)));

  /** Whether its effects may come after it has returned. */
  readonly spawns = cached((operation: Operation): boolean => {
    return operation.libraryCalls.some(({ node, frame }) => {
      const isStart = node.kind === 'call' && SPAWNS.test(node.name) && !this.isGivenExecutor(node.receiver);
      return (
        isStart &&
        this.sources.fileOf(frame.method).threads.tasks.some((task) => task.site === node || node.name === 'start')
      );
    });
  });

  /** A test passes one that runs each task at once. */
  private isGivenExecutor(receiver: Expr | undefined): boolean {
    const field = receiver && this.flow.fieldAt(receiver);
    if (!field || field.initializer || field.type?.name !== 'Executor') return false;
    const origins = this.changesOf(field)
      .flatMap(valuesOf)
      .flatMap((value) => this.flow.origins(value));
    return origins.every(({ node }) => variableOf(node)?.role === 'parameter');
  }

  /** The changes that its own file and the file under test make to a field, construction included. */
  readonly changesOf = cached((field: Variable): Use[] => {
    const types = this.sources.types.filter(({ unit }) => unit === field.owner.unit || unit === this.sources.main.unit);
    const methods = types.flatMap((type) => [type.classInit, type.instanceInit, ...type.methods]);
    return methods.flatMap((method) =>
      this.operation(method).uses.filter((use) => use.field === field && use.action !== 'read'),
    );
  });

  /** Those of them that construction makes. */
  readonly buildingOf = cached((field: Variable): Use[] =>
    this.changesOf(field).filter((use) => use.isOnNewObject || use.frame.method.form === 'initializer'),
  );

  /** Whether the field, or what it holds, changes once its class and object are built. */
  readonly isMutable = memoize((field: Variable): boolean => {
    const entry = (use: Use) => {
      let { frame } = use;
      while (frame.calledAt) frame = frame.calledAt.frame;
      return frame.method;
    };
    const isCallable = (method: Method) =>
      method.form !== 'initializer' && (!has(method, 'private') || method.form === 'constructor');
    return this.changesOf(field).some((use) => !use.isOnNewObject && isCallable(entry(use)));
  });

  readonly result = cached(({ frame }: Operation): Dependencies => this.flow.dependencies(this.flow.returned(frame)));

  /** Whether the result is the same whenever the same calls are made. `isFresh` says that each time has new objects. */
  isRepeatable(operation: Operation, isFresh: boolean): boolean {
    const returned = this.flow.returned(operation.frame);
    const drift = new Set(this.driftOfResult(operation));
    if (!isFresh) drift.delete('history');
    // Tests choose time limits so long that a comparison with the clock always comes out the same.
    if (isBoolean(this.types.of(operation.method))) drift.delete('clock');
    const isSize = ({ node }: Site<Expr>) =>
      node.kind === 'literal' || (node.kind === 'call' && /^(size|isEmpty)$/.test(node.name));
    return drift.size === 0 || returned.flatMap((site) => this.flow.origins(site)).every(isSize);
  }

  private readonly driftOfResult = cached(({ frame }: Operation) => this.driftOf(this.flow.returned(frame)));

  /** The dependencies of the values, and of all that is ever stored in the fields among those. */
  ancestry(values: Site[]): Dependencies {
    const direct = this.flow.dependencies(values);
    const all = { ...direct, fields: new Set(direct.fields), libraryCalls: [...direct.libraryCalls] };
    for (const field of all.fields) {
      const stored = this.storedIn(field);
      for (const source of stored.fields) all.fields.add(source);
      all.libraryCalls.push(...stored.libraryCalls);
    }
    return all;
  }

  private readonly storedIn = cached((field: Variable): Dependencies => {
    const initial = field.initializer ? [{ node: field.initializer, frame: { method: field.owner.instanceInit } }] : [];
    const stored = this.flow.dependencies([...initial, ...this.changesOf(field).flatMap(valuesOf)]);
    return { ...stored, libraryCalls: [...new Map(stored.libraryCalls.map((site) => [site.node, site])).values()] };
  });

  driftOf(values: Site[]): Set<Drift> {
    const { fields, libraryCalls } = this.ancestry(values);
    const drift = new Set<Drift>();
    if ([...fields].some((field) => has(field, 'static') && this.isMutable(field))) drift.add('history');
    for (const { node } of libraryCalls) {
      const isClock =
        node.kind === 'call' ? CLOCK.test(node.name) : node.type.name === 'Date' && node.args.length === 0;
      if (isClock) drift.add('clock');
      if (node.kind === 'call' && (CHANCE.test(node.name) || (node.name === 'hashCode' && !node.receiver)))
        drift.add('chance');
    }
    return drift;
  }

  private mayBlock(operation: Operation): boolean {
    return this.waitsOf(operation).length > 0 || operation.sites.some((site) => this.spins(site, operation));
  }

  private waitsOf(operation: Operation): Site[] {
    return operation.libraryCalls.filter(({ node, frame }) => {
      if (node.kind !== 'call') return false;
      const { types } = this.sources.fileOf(frame.method);
      if (node.name === 'put') return types.receiverIsA(node, 'BlockingQueue');
      if (node.name === 'accept') return node.args.length === 0;
      return WAITS.test(node.name);
    });
  }

  /** A loop that only another thread can end. */
  private spins({ node, frame }: Site, operation: Operation): boolean {
    if (node.kind !== 'loop' || node.form === 'for-each' || node.update.length > 0) return false;
    if ((['return', 'break', 'throw'] as const).some((kind) => find(node.body, kind).length > 0)) return false;
    if (!node.condition || node.condition.kind === 'literal') return true;
    const tested = this.flow.dependencies([{ node: node.condition, frame }]);
    const usesLocal = find(node.condition, 'name').some((name) => variableOf(name)?.role === 'local');
    const isWithin = (site: Site): boolean =>
      site.frame === frame
        ? node.start <= site.node.start && site.node.end <= node.end
        : site.frame.calledAt !== undefined && isWithin(site.frame.calledAt);
    const advances = operation.changes.some((use) => tested.fields.has(use.field) && isWithin(use));
    return !usesLocal && tested.parameters.size === 0 && !advances;
  }
}
