import type { Expr, Loop, Node, Stmt, Switch, Try } from '../../java/ast';
import { alwaysExits, contains, enclosingType } from '../../java/tree';
import { evaluate, store } from './expressions';
import { iterate } from './library/collections';
import { Foreign, Instance, isSame, literalValue, Thrown, type Scope, type Value } from './values';
import type { World } from './world';

/** How a statement ends, when it does not run on to the next one. */
export interface Exit {
  kind: 'return' | 'yield' | 'break' | 'continue';
  value?: Value;
  label?: string;
}

export function execute(world: World, node: Stmt, scope: Scope): Exit | undefined {
  world.visit(node);
  const valueOf = (expr: Expr | undefined) => expr && evaluate(world, expr, scope);
  switch (node.kind) {
    case 'block':
      return executeAll(world, node.statements, scope);
    case 'declaration':
      for (const variable of node.variables) {
        if (!variable.initializer) continue;
        const value = valueOf(variable.initializer);
        if (variable.origin === 'enum-constant' && value instanceof Instance)
          value.constant = { name: variable.name, ordinal: variable.owner.fields.indexOf(variable) };
        store(world, variable, value, scope);
      }
      return undefined;
    case 'expression':
      valueOf(node.expression);
      return undefined;
    case 'if': {
      const usual =
        holdsGoal(world, node.whenTrue) || !(alwaysExits(node.whenTrue) || holdsGoal(world, node.whenFalse));
      const branch = decide(world, valueOf(node.condition), usual) ? node.whenTrue : node.whenFalse;
      return branch && execute(world, branch, scope);
    }
    case 'loop':
      return loop(world, node, scope);
    case 'return':
    case 'yield':
      return { kind: node.kind, value: valueOf(node.value) };
    case 'throw':
      throw new Thrown(valueOf(node.value));
    case 'break':
    case 'continue':
      return { kind: node.kind, label: node.label };
    case 'try':
      return attempt(world, node, scope);
    case 'synchronized': {
      const { monitor } = node;
      const lock =
        monitor.kind === 'class-literal' ? world.sources.typeNamed(monitor.type.name, scope.owner) : undefined;
      return world.threads.holding(lock?.qualifiedName ?? valueOf(monitor), () => execute(world, node.body, scope));
    }
    case 'switch': {
      const exit = select(world, node, scope);
      return exit?.kind === 'yield' ? undefined : exit;
    }
    case 'labeled': {
      const exit = execute(world, node.body, scope);
      return exit?.label === node.label ? undefined : exit;
    }
    case 'assert':
      return undefined;
    default:
      return world.guess();
  }
}

function executeAll(world: World, statements: Stmt[], scope: Scope): Exit | undefined {
  for (const statement of statements) {
    const exit = execute(world, statement, scope);
    if (exit) return exit;
  }
  return undefined;
}

/** The value of a condition, or `usual` when it is not known. */
export function decide(world: World, condition: Value, usual: boolean): boolean {
  return typeof condition === 'boolean' ? condition : (world.guess() ?? usual);
}

function holdsGoal({ goals }: World, branch: Node | undefined): boolean {
  const unit = branch && enclosingType(branch)?.unit;
  return goals.some((goal) => branch && contains(branch, goal) && enclosingType(goal)?.unit === unit);
}

/** A loop whose condition is not known runs once. */
function loop(world: World, node: Loop, scope: Scope): Exit | undefined {
  for (const part of node.init) {
    if (part.kind === 'declaration') execute(world, part, scope);
    else evaluate(world, part, scope);
  }
  const items = node.iterable && iterate(world, evaluate(world, node.iterable, scope));
  const goesOn = (round: number) => {
    if (items && node.variable) {
      const next = items.next();
      if (!next.done) store(world, node.variable, next.value, scope);
      return !next.done;
    }
    if (!node.condition || (round === 0 && node.form === 'do')) return true;
    return decide(world, evaluate(world, node.condition, scope), round === 0);
  };
  const ownLabel = node.parent?.kind === 'labeled' ? node.parent.label : undefined;
  for (let round = 0; goesOn(round); round++) {
    const exit = execute(world, node.body, scope);
    const isOwn = exit?.label === undefined || exit.label === ownLabel;
    if (exit && !(exit.kind === 'continue' && isOwn)) return exit.kind === 'break' && isOwn ? undefined : exit;
    for (const update of node.update) evaluate(world, update, scope);
  }
  return undefined;
}

/** Runs a switch. The value of an arrow's expression comes as a `yield`. */
export function select(world: World, node: Switch, scope: Scope): Exit | undefined {
  const subject = evaluate(world, node.subject, scope);
  const name = subject instanceof Instance ? subject.constant?.name : undefined;
  const { text } = world.sources.fileOf(node);
  const labels = node.cases.map(({ start, end, statements }) => {
    const header = text.slice(start, statements[0]?.start ?? end);
    return header.match(/"(?:\\.|[^"])*"|'(?:\\.|[^'])+'|\b(?!case\b|default\b)\w+/g) ?? [];
  });
  const matches = (label: string) => {
    if (name) return label === name;
    const value = literalValue(label) ?? world.guess();
    world.hint(subject, value);
    return value !== undefined && isSame(subject, value);
  };
  const isKnown = subject !== undefined && node.cases.every(({ bindings }) => bindings.length === 0);
  const matched = isKnown
    ? labels.findIndex((own) => own.some(matches))
    : (world.guess() ?? node.cases.findIndex((one) => holdsGoal(world, one)));
  const first = matched < 0 ? node.cases.findIndex(({ isDefault }) => isDefault) : matched;
  for (const { statements, isArrow } of first < 0 ? [] : node.cases.slice(first)) {
    const [only] = statements;
    if (isArrow && only?.kind === 'expression')
      return { kind: 'yield', value: evaluate(world, only.expression, scope) };
    const exit = executeAll(world, statements, scope);
    if (exit || isArrow) return exit?.kind === 'break' && !exit.label ? undefined : exit;
  }
  return undefined;
}

function attempt(world: World, node: Try, scope: Scope): Exit | undefined {
  const outcomeOf = (run: () => Exit | undefined) => {
    try {
      return run();
    } catch (error) {
      if (error instanceof Thrown) return error;
      throw error;
    }
  };
  let outcome = outcomeOf(() => {
    for (const resource of node.resources) {
      if (resource.kind === 'variable' && resource.initializer)
        store(world, resource, evaluate(world, resource.initializer, scope), scope);
      // It is not closed here.
      world.guess();
    }
    return execute(world, node.body, scope);
  });
  if (outcome instanceof Thrown) {
    const { value } = outcome;
    const classes = exceptionClasses(world, value);
    const handler = node.catches.find(({ types }) => types.some(({ name }) => classes.includes(name)));
    if (handler) {
      store(world, handler.parameter, value, scope);
      outcome = outcomeOf(() => execute(world, handler.body, scope));
    }
  }
  const last = (node.finally && execute(world, node.finally, scope)) ?? outcome;
  if (last instanceof Thrown) throw last;
  return last;
}

const CHECKED = /^(IO|Parse|Interrupted|Timeout|Execution|SQL|FileNotFound|)Exception$/;

function exceptionClasses(world: World, exception: Value): string[] {
  const own = exception instanceof Instance ? world.sources.lineage(exception.type) : [];
  const base =
    exception instanceof Foreign ? exception.kind : (own.findLast((type) => type.superclass)?.superclass?.name ?? '');
  return [
    ...own.map(({ name }) => name),
    base,
    ...(base === 'NumberFormatException' ? ['IllegalArgumentException'] : []),
    ...(CHECKED.test(base) ? [] : ['RuntimeException']),
    'Exception',
    'Throwable',
  ];
}
