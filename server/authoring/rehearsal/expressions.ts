import type { Binary, Call, Expr, New, NewArray, Reference, TypeDecl, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import { callOn, callStatic, constantOf, createForeign } from './library';
import { decide, execute, select } from './statements';
import { Callback, ClassValue, convert, defaultOf, Foreign, Group, Instance, isNumber, isSame } from './values';
import { literalValue, operate, raise, type Scope, type Value } from './values';
import { typeNameOf, type World } from './world';

interface Place {
  get(): Value;
  set(value: Value): Value;
}

export function evaluate(world: World, node: Expr, scope: Scope): Value {
  const value = compute(world, node, scope);
  world.visit(node);
  return value;
}

function compute(world: World, node: Expr, scope: Scope): Value {
  const of = (inner: Expr) => evaluate(world, inner, scope);
  switch (node.kind) {
    case 'literal':
      return literalValue(node.text);
    case 'name':
    case 'field-access':
    case 'index':
      return placeOf(world, node, scope).get();
    case 'this':
      return selvesOf(scope).find(({ type }) => !node.qualifier || type.name === node.qualifier);
    case 'class-literal':
      return classNamed(world, node.type.name, scope);
    case 'call':
      return call(world, node, scope);
    case 'new':
      return create(world, node, scope);
    case 'new-array':
      return newArray(world, node, node.sizes.map(of), scope);
    case 'assign': {
      const place = placeOf(world, node.target, scope);
      if (node.operator === '=') return place.set(of(node.value));
      return place.set(combine(world, node.operator.slice(0, -1), place.get(), of(node.value)));
    }
    case 'increment': {
      const place = placeOf(world, node.target, scope);
      const before = place.get();
      const after = place.set(operate(node.operator.charAt(0), before, 1n));
      return node.isPrefix ? after : before;
    }
    case 'unary':
      if (node.operator === '!') return operate('^', of(node.operand), true);
      return node.operator === '~' ? operate('^', of(node.operand), -1n) : operate(node.operator, 0n, of(node.operand));
    case 'binary':
      return binary(world, node, scope);
    case 'ternary': {
      const condition = of(node.condition);
      return typeof condition === 'boolean' ? of(condition ? node.whenTrue : node.whenFalse) : world.guess();
    }
    case 'cast':
      return convert(of(node.operand), node.type.dimensions > 0 ? undefined : node.type.name);
    case 'instanceof': {
      const value = of(node.operand);
      if (node.bindings.length === 1) store(world, node.bindings[0] as Variable, value, scope);
      // Only a test asks this, of a result that may be the class of an exception.
      if (isTest(scope.owner)) return value === undefined ? undefined : value instanceof ClassValue;
      return value === null ? false : undefined;
    }
    case 'lambda':
      return new Callback((...args) => {
        const inner = { ...scope, locals: new Map(scope.locals) };
        node.parameters.forEach((parameter, index) => inner.locals.set(parameter, args[index]));
        return node.body.kind === 'block' ? execute(world, node.body, inner)?.value : evaluate(world, node.body, inner);
      });
    case 'method-ref':
      return reference(world, of(node.receiver), node.name, scope);
    case 'switch':
      return select(world, node, scope)?.value;
    default:
      return world.guess();
  }
}

/** Gives a local or a field its first value. */
export function store(world: World, variable: Variable, value: Value, scope: Scope): void {
  variablePlace(world, variable, scope).set(value);
}

/** `this`, and then the objects around it. */
function selvesOf({ self }: Scope): Instance[] {
  return self ? [self, ...(self.around ? selvesOf(self.around) : [])] : [];
}

function classNamed(world: World, written: string, { owner }: Scope): ClassValue {
  const name = isTest(owner) ? written.replaceAll('$', '.') : written;
  const decl = world.sources
    .lineage(owner)
    .map((member) => world.sources.typeNamed(name, member))
    .find(Boolean);
  return new ClassValue(decl?.qualifiedName ?? name.replace(/^(\p{Ll}\w*\.)+/u, ''), decl);
}

const isTest = ({ unit }: TypeDecl) => unit.path === '';

const fixed = (value: Value): Place => ({ get: () => value, set: (stored) => stored });

function fieldPlace(world: World, fields: Map<string, Value> | undefined, name: string, field?: Variable): Place {
  if (!fields?.has(name)) return fixed(undefined);
  const step = () => (field && has(field, 'final') ? undefined : world.threads.step());
  return {
    get() {
      step();
      return fields.get(name);
    },
    set(value) {
      step();
      return fields.set(name, convert(value, field && typeNameOf(field))).get(name);
    },
  };
}

function variablePlace(world: World, variable: Variable, scope: Scope): Place {
  const { locals } = scope;
  if (variable.role !== 'field') {
    return {
      get: () => locals.get(variable),
      set: (value) => locals.set(variable, convert(value, typeNameOf(variable))).get(variable),
    };
  }
  const field = world.sources.field(variable);
  if (!has(field, 'static')) {
    const holder = selvesOf(scope).find(({ fields }) => fields.has(field.name));
    return fieldPlace(world, holder?.fields, field.name, field);
  }
  return fieldPlace(world, world.staticsOf(field.owner), field.name, field);
}

/** The text of a name that may be a type's, such as `java.util.List`. */
function dottedName(node: Expr): string | undefined {
  if (node.kind === 'name') return node.variable ? undefined : node.name;
  const head = node.kind === 'field-access' && !node.variable && dottedName(node.object);
  return head ? `${head}.${node.name}` : undefined;
}

function placeOf(world: World, node: Expr, scope: Scope): Place {
  if (node.kind === 'name' || node.kind === 'field-access') return referencePlace(world, node, scope);
  if (node.kind !== 'index') return fixed(world.guess());
  const [array, index] = [evaluate(world, node.array, scope), evaluate(world, node.index, scope)];
  if (array === null) raise('NullPointerException');
  const position = convert(index, 'int');
  if (!(array instanceof Group) || typeof position !== 'bigint') return fixed(world.guess());
  world.hint(position, BigInt(array.items.length));
  if (position < 0 || position >= array.items.length) raise('ArrayIndexOutOfBoundsException');
  return {
    get() {
      world.threads.step();
      return array.items[Number(position)];
    },
    set(value) {
      world.threads.step();
      const isDecimal = typeof array.items[Number(position)] === 'number';
      return (array.items[Number(position)] = convert(value, isDecimal ? 'double' : undefined));
    },
  };
}

function referencePlace(world: World, node: Reference, scope: Scope): Place {
  if (node.variable && (node.kind === 'name' || has(node.variable, 'static')))
    return variablePlace(world, node.variable, scope);
  const dotted = dottedName(node);
  const type = dotted === undefined ? undefined : classNamed(world, dotted, scope);
  if (type && (type.decl || /(^|\$)(\p{Lu}.*\p{Ll}|(UUID|UR[IL])$)/u.test(node.name))) return fixed(type);
  if (node.kind === 'name') return fixed(undefined);
  const object = evaluate(world, node.object, scope);
  if (object === null) raise('NullPointerException');
  if (object instanceof Instance) return fieldPlace(world, object.fields, node.name, node.variable);
  if (object instanceof Group) return fixed(BigInt(object.items.length));
  if (!(object instanceof ClassValue)) return fixed(undefined);
  return object.decl
    ? fieldPlace(world, world.staticsOf(object.decl), node.name)
    : fixed(constantOf(object.name, node.name));
}

function binary(world: World, { operator, left, right }: Binary, scope: Scope): Value {
  const one = evaluate(world, left, scope);
  if (operator !== '&&' && operator !== '||') return combine(world, operator, one, evaluate(world, right, scope));
  const decisive = operator === '||';
  if (one === decisive) return decisive;
  decide(world, one, !decisive);
  const other = evaluate(world, right, scope);
  return one === undefined && other !== decisive ? undefined : other;
}

function combine(world: World, operator: string, left: Value, right: Value): Value {
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string')) {
    const text = world.print(left) + world.print(right);
    world.spend(text.length >> 6);
    return text;
  }
  if (/^([<>]=?|[=!]=|%)$/.test(operator) && isNumber(left) && isNumber(right)) {
    world.hint(left, right);
    world.hint(right, left);
  }
  if (!/^[=!]=$/.test(operator)) return operate(operator, left, right);
  return left === undefined || right === undefined ? undefined : isSame(left, right) === (operator === '==');
}

function newArray(world: World, node: NewArray, sizes: Value[], scope: Scope): Value {
  const [size, ...inner] = sizes;
  const element = node.type?.dimensions === Math.max(1, node.sizes.length) ? node.type.name : undefined;
  if (sizes.length === 0)
    return new Group(
      'array',
      node.items.map((item) => convert(evaluate(world, item, scope), element)),
    );
  if (typeof size !== 'bigint') return undefined;
  if (size < 0) raise('NegativeArraySizeException');
  world.spend(Number(size) / 16);
  const make = () => (inner.length > 0 ? newArray(world, node, inner, scope) : defaultOf(element));
  return new Group('array', Array.from({ length: Number(size) }, make));
}

function create(world: World, node: New, scope: Scope): Value {
  const args = node.args.map((arg) => evaluate(world, arg, scope));
  if (!node.body) return instantiate(world, classNamed(world, node.type.name, scope), args, scope);
  // Such as a LinkedHashMap that evicts.
  if (/(Map|List|Set|ThreadLocal)$/.test(node.type.name)) return world.guess();
  // Names in it are looked up as they are in the project.
  if (isTest(scope.owner) && node.body.superclass) node.body.superclass.name = node.type.name.replaceAll('$', '.');
  return world.create(node.body, args, scope);
}

function instantiate(world: World, { name, decl }: ClassValue, args: Value[], scope: Scope): Value {
  if (!decl) return createForeign(world, name, args);
  return world.create(decl, args, decl.outer && !has(decl, 'static') ? scope : undefined);
}

function reference(world: World, receiver: Value, name: string, scope: Scope): Callback {
  return new Callback((...args) => {
    if (!(receiver instanceof ClassValue)) return send(world, receiver, name, args);
    if (name === 'new') return instantiate(world, receiver, args, scope);
    const method = receiver.decl && world.methodOf(receiver.decl, name, args);
    const isStatic = receiver.decl
      ? method !== undefined && has(method, 'static')
      : /^(Math|Objects|Character|Integer|Long|Double)$/.test(receiver.name) && !name.endsWith('Value');
    return isStatic || args.length === 0
      ? send(world, receiver, name, args)
      : send(world, args[0], name, args.slice(1));
  });
}

function call(world: World, node: Call, scope: Scope): Value {
  const { receiver, name } = node;
  const isSuper = receiver?.kind === 'this' && receiver.isSuper;
  const target = receiver && evaluate(world, receiver, scope);
  const args = node.args.map((arg) => evaluate(world, arg, scope));
  if (receiver && !isSuper) return send(world, target, name, args);
  if (isSuper) {
    const inherited = world.methodOf(scope.owner, name, args, true);
    return inherited ? world.invoke(inherited, scope.self, args) : world.guess();
  }
  for (const self of selvesOf(scope)) {
    const method = world.methodOf(self.type, name, args);
    if (method) return world.invoke(method, self, args);
  }
  for (let type: TypeDecl | undefined = scope.owner; type; type = type.outer) {
    const method = world.methodOf(type, name, args);
    if (method) return world.invoke(method, undefined, args);
  }
  const helper = isTest(scope.owner) ? world.helperNamed(name) : undefined;
  if (helper) return helper(...args);
  const imported = scope.owner.unit.imports.find((entry) => entry.isStatic && entry.name.endsWith(`.${name}`));
  const from = imported && classNamed(world, imported.name.slice(0, -name.length - 1), scope);
  return send(world, from ?? scope.self ?? new ClassValue(scope.owner.name, scope.owner), name, args);
}

function send(world: World, receiver: Value, name: string, args: Value[]): Value {
  if (receiver === null) raise('NullPointerException');
  const type =
    receiver instanceof Instance ? receiver.type : receiver instanceof ClassValue ? receiver.decl : undefined;
  const method = type && world.methodOf(type, name, args);
  if (method) {
    world.staticsOf(method.owner);
    return world.invoke(method, receiver instanceof Instance ? receiver : undefined, args);
  }
  if (receiver instanceof ClassValue) return callStatic(world, receiver, name, args);
  // A stub answers zero, false or null, by a type that is not known here.
  return receiver instanceof Foreign && receiver.kind === 'stub' ? world.guess() : callOn(world, receiver, name, args);
}
