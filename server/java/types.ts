// Resolves type names and the types of expressions. Whatever cannot be resolved is `undefined`, and rules stay silent.
import type { Call, Expr, Method, Node, TypeDecl, TypeRef, Unit, Variable } from './ast';
import type { JavaFile } from './file';
import { libraryResult, libraryType, libraryTypeNamed, type LibraryType } from './library';
import { fieldNamed, methodsNamed } from './members';
import { cached, memoize, once } from './memo';
import { enclosingMethod, enclosingType, isNull, variableOf, withoutCasts } from './tree';

export interface JavaType {
  /** Qualified, or a primitive's keyword. */
  name: string;
  /** The simple name under which library.ts knows it. */
  library?: string;
  /** Present when the source is in the workspace. */
  decl?: TypeDecl;
  args: (JavaType | undefined)[];
  dimensions: number;
}

export type Typed = Expr | Variable | TypeDecl | JavaType | undefined;

const PRIMITIVES = new Set(['boolean', 'byte', 'char', 'short', 'int', 'long', 'float', 'double', 'void']);
const COMPARISONS = new Set(['==', '!=', '<', '>', '<=', '>=', '&&', '||']);
/** `SimpleDateFormat` is the JDK's even while its import is missing. `Timer` may well be the project's own. */
const DISTINCTIVE_NAME = /^[A-Z][a-z]+[A-Z]/;
const VISITS_ELEMENTS = /^(forEach|forEachOrdered|filter|peek|map|anyMatch|allMatch|noneMatch|removeIf)$/;
const KEEPS_ELEMENTS = /^(stream|parallelStream|parallel|filter|peek|sorted|distinct|limit|skip)$/;

export function isPrimitive(type: JavaType | undefined): boolean {
  return type !== undefined && type.dimensions === 0 && PRIMITIVES.has(type.name);
}

export function simpleName(type: JavaType): string {
  return type.name.slice(type.name.lastIndexOf('.') + 1) + '[]'.repeat(type.dimensions);
}

function fromLibrary(type: LibraryType | undefined): JavaType | undefined {
  return type && { name: type.qualifiedName, library: type.name, decl: undefined, args: [], dimensions: 0 };
}

function primitive(name: string): JavaType {
  return { name, library: undefined, decl: undefined, args: [], dimensions: 0 };
}

export class Types {
  private readonly namesInScope = new Map<TypeDecl | Unit, Map<string, JavaType | undefined>>();

  constructor(private readonly java: JavaFile) {}

  /** The declared type of an expression or variable. */
  of(node: Expr | Variable): JavaType | undefined {
    return node.kind === 'name' ? node.variable && this.inferred(node.variable) : this.inferred(node);
  }

  private readonly inferred = memoize((node: Expr | Variable): JavaType | undefined => this.infer(node));

  /** The type of what was assigned where that is known and always the same, or else the declared type. */
  actual(node: Expr | Variable): JavaType | undefined {
    const possible = this.possible(node);
    const first = possible[0];
    return possible.every((other) => other?.name === first?.name) ? first : this.of(node);
  }

  /** The type of each value that was assigned. The declared type stands in for one that is not known better. */
  readonly possible = memoize(
    (node: Expr | Variable): (JavaType | undefined)[] => {
      const declared = this.of(node);
      if (isPrimitive(declared)) return [declared];
      const field = node.kind === 'variable' ? node : variableOf(node);
      const made = field && this.resolve(field.summarized?.madeAs, field);
      if (made) return [made.args.length > 0 ? made : { ...made, args: declared?.args ?? [] }];
      const types = this.sourcesOf(node).flatMap((source) => (isNull(source) ? [] : this.possible(source)));
      const refine = (type: JavaType | undefined) => {
        if (!type || type.library === 'Object') return declared;
        return type.args.length > 0 || !declared ? type : { ...type, args: declared.args };
      };
      if (types.length === 0) return [declared];
      return [...new Map(types.map(refine).map((type) => [type?.name, type])).values()];
    },
    () => [],
  );

  private sourcesOf(node: Expr | Variable): Expr[] {
    switch (node.kind) {
      case 'variable':
        return node.role === 'parameter' ? [] : this.java.values.assignedTo(node);
      case 'name':
      case 'field-access':
        return node.variable ? this.sourcesOf(node.variable) : [];
      case 'cast':
        return [node.operand];
      case 'assign':
        return [node.value];
      case 'ternary':
        return [node.whenTrue, node.whenFalse];
      case 'call':
        return this.java.values.resultsOf(node);
      default:
        return [];
    }
  }

  /** Whether it is, or descends from, one of these library types, by its declaration or by what was assigned. */
  isA(subject: Typed, ...names: string[]): boolean {
    if (!subject) return false;
    if (!('kind' in subject)) return this.descendsFrom(subject, names);
    if (subject.kind === 'type') return this.descendsFrom(this.ofDecl(subject), names);
    return (
      this.descendsFrom(this.of(subject), names) || this.possible(subject).every((type) => this.isA(type, ...names))
    );
  }

  private descendsFrom(type: JavaType | undefined, names: string[]): boolean {
    if (!type || type.dimensions > 0) return false;
    return this.libraryAncestors(type).some(({ lineage }) => names.some((name) => lineage.has(name)));
  }

  libraryAncestors(type: JavaType): LibraryType[] {
    if (!type.library) return type.decl ? this.libraryAncestorsOf(type.decl) : [];
    const known = libraryTypeNamed(type.library);
    return known ? [known] : [];
  }

  private readonly libraryAncestorsOf = cached((decl: TypeDecl): LibraryType[] =>
    this.supertypes(decl)
      .map((each) => libraryTypeNamed(each?.library ?? ''))
      .filter((each) => each !== undefined),
  );

  /** Whether the call is to a static method of that library type: by its name, a static import, or inheritance. */
  isStaticCall(call: Call, name: string): boolean {
    if (call.receiver) return this.descendsFrom(this.named(call.receiver), [name]);
    const target = this.java.calls.target(call);
    if (target) return libraryType(target.owner.qualifiedName)?.name === name;
    const isImported = this.staticImportsOf(call.name).some((owner) => owner.library === name);
    return isImported || this.receiverIsA(call, name);
  }

  /** Whether the call's receiver, written or implied, is one of these library types. */
  receiverIsA(call: Call, ...names: string[]): boolean {
    if (call.receiver) return this.isA(call.receiver, ...names);
    const target = this.java.calls.target(call);
    for (let type = enclosingType(call); type; type = type.outer) {
      if (this.isA(type, ...names)) return true;
      if (target && this.isSubtype(type, target.owner)) return false;
    }
    return false;
  }

  /** The types from which this file may import a static member of that name. */
  staticImportsOf(member: string): JavaType[] {
    const owners: JavaType[] = [];
    for (const { name, isWildcard } of this.staticImports()) {
      if (!isWildcard && !endsWithName(name, member)) continue;
      const owner = this.qualified(isWildcard ? name : name.slice(0, -member.length - 1));
      if (owner) owners.push(owner);
    }
    return owners;
  }

  private readonly staticImports = once(() => this.java.unit.imports.filter(({ isStatic }) => isStatic));

  /** The type that an expression names, as `Thread` does in `Thread.sleep(1)`. */
  named(expr: Expr): JavaType | undefined {
    const name = dottedName(expr);
    return name === undefined ? undefined : this.resolveName(name, enclosingType(expr));
  }

  /** Resolves a type as written at a node, which may be a declaration in another file. */
  resolve(ref: TypeRef | undefined, at: Node): JavaType | undefined {
    if (!ref || enclosingMethod(at)?.typeParameters.includes(ref.name)) return undefined;
    const base = this.resolveName(ref.name, enclosingType(at));
    if (ref.args.length === 0 && ref.dimensions === 0) return base;
    if (!base && ref.dimensions === 0) return undefined;
    const args = ref.args.map((argument) => this.resolve(argument, at));
    return { ...(base ?? primitive(ref.name)), args, dimensions: ref.dimensions };
  }

  ofDecl(decl: TypeDecl): JavaType {
    return { name: decl.qualifiedName, library: libraryType(decl.qualifiedName)?.name, decl, args: [], dimensions: 0 };
  }

  /** All supertypes, nearest first, with `undefined` for each that is unknown. Those of a library type are left out. */
  readonly supertypes = memoize(
    (decl: TypeDecl): (JavaType | undefined)[] => {
      const refs = decl.superclass ? [decl.superclass, ...decl.interfaces] : decl.interfaces;
      const direct = refs.map((ref) => this.resolveName(ref.name, decl.outer, decl.unit));
      const all = direct.concat(...direct.map((type) => (type?.decl ? this.supertypes(type.decl) : [])));
      const seen = new Set<string | undefined>();
      return all.filter((type) => !seen.has(type?.name) && seen.add(type?.name));
    },
    () => [],
  );

  /** The supertypes whose source is in the workspace, nearest first. */
  readonly ancestors = memoize(
    (decl: TypeDecl): TypeDecl[] =>
      this.supertypes(decl)
        .map((type) => type?.decl)
        .filter((each) => each !== undefined),
    () => [],
  );

  isSubtype(decl: TypeDecl, of: TypeDecl): boolean {
    return decl === of || this.ancestors(decl).includes(of);
  }

  /** A field that the type declares or inherits. */
  fieldOf(decl: TypeDecl, name: string): Variable | undefined {
    const own = fieldNamed(decl, name);
    if (own) return own;
    for (const ancestor of this.ancestors(decl)) {
      const field = fieldNamed(ancestor, name);
      if (field && (ancestor.unit === decl.unit || !field.modifiers.includes('private'))) return field;
    }
    return undefined;
  }

  /** The methods of that name that the type declares or inherits, nearest first. */
  methodsOf(decl: TypeDecl, name: string): Method[] {
    let methods = methodsNamed(decl, name);
    for (const ancestor of this.ancestors(decl)) {
      const inherited = methodsNamed(ancestor, name);
      if (inherited.length > 0) methods = methods.concat(inherited);
    }
    return methods;
  }

  resolveName(name: string, scope: TypeDecl | undefined, unit = scope?.unit ?? this.java.unit): JavaType | undefined {
    if (PRIMITIVES.has(name)) return primitive(name);
    let known = this.namesInScope.get(scope ?? unit);
    if (!known) this.namesInScope.set(scope ?? unit, (known = new Map()));
    let type = known.get(name);
    if (!type && !known.has(name)) known.set(name, (type = this.lookUp(name, scope, unit)));
    return type;
  }

  private lookUp(name: string, scope: TypeDecl | undefined, unit: Unit): JavaType | undefined {
    const dot = name.lastIndexOf('.');
    if (dot >= 0) {
      const outer = this.resolveName(name.slice(0, dot), scope, unit);
      const member = outer?.decl && this.memberType(outer.decl, name.slice(dot + 1));
      return member ? this.ofDecl(member) : this.qualified(outer ? outer.name + name.slice(dot) : name);
    }
    if (!scope) return this.lookUpInUnit(name, unit);
    if (scope.typeParameters.includes(name)) return undefined;
    const member = this.localType(scope, name) ?? this.memberType(scope, name);
    return member ? this.ofDecl(member) : this.resolveName(name, scope.outer, unit);
  }

  private localType(scope: TypeDecl, name: string): TypeDecl | undefined {
    const { declaredTypes, declaredNames } = this.java;
    return declaredNames.has(name) ? declaredTypes.get(`${scope.qualifiedName}.${name}`) : undefined;
  }

  private memberType(decl: TypeDecl, name: string): TypeDecl | undefined {
    const isNamed = (type: TypeDecl) => type.name === name;
    let member = decl.memberTypes.find(isNamed);
    for (const owner of member ? [] : this.ancestors(decl)) member ??= owner.memberTypes.find(isNamed);
    return member;
  }

  private lookUpInUnit(name: string, unit: Unit): JavaType | undefined {
    const suffix = `.${name}`;
    const single = unit.imports.find((each) => !each.isWildcard && endsWithName(each.name, name));
    if (single) return this.qualified(single.name);
    const own = unit.types.find((type) => type.name === name);
    const sibling = own ? this.ofDecl(own) : this.qualified(unit.packageName ? unit.packageName + suffix : name);
    if (sibling) return sibling;
    const known = libraryTypeNamed(name);
    for (const { name: container, isWildcard } of unit.imports) {
      if (!isWildcard) continue;
      const isFromModule = container.startsWith('module java.') && known?.qualifiedName.startsWith('java');
      const imported = isFromModule ? fromLibrary(known) : this.qualified(container + suffix);
      if (imported) return imported;
    }
    return this.qualified(`java.lang${suffix}`) ?? (DISTINCTIVE_NAME.test(name) ? fromLibrary(known) : undefined);
  }

  /** The type with this qualified name, from this file, the workspace or the library table. */
  qualified(name: string): JavaType | undefined {
    const decl = this.java.declaredTypes.get(name) ?? this.java.workspace?.type(name, this.java.path);
    return decl ? this.ofDecl(decl) : fromLibrary(libraryType(name));
  }

  private infer(node: Expr | Variable): JavaType | undefined {
    switch (node.kind) {
      case 'variable':
        return node.type ? this.resolve(node.type, node) : this.inferUntyped(node);
      case 'name':
      case 'field-access':
        return node.variable && this.of(node.variable);
      case 'this': {
        const decl = this.java.values.typeOfThis(node);
        if (!decl || !node.isSuper) return decl && this.ofDecl(decl);
        return decl.superclass && this.supertypes(decl)[0];
      }
      case 'literal':
        if (node.type === 'null') return undefined;
        return node.type === 'String' ? this.qualified('java.lang.String') : primitive(node.type);
      case 'class-literal':
        return this.qualified('java.lang.Class');
      case 'call':
        return this.resultOf(node);
      case 'new':
        return node.body ? this.ofDecl(node.body) : this.resolve(node.type, node);
      case 'new-array':
      case 'cast':
        return this.resolve(node.type, node);
      case 'index':
        return elementOf(this.of(node.array));
      case 'assign':
      case 'increment':
        return this.of(node.target);
      case 'unary':
        return this.of(node.operand);
      case 'instanceof':
        return primitive('boolean');
      case 'binary': {
        if (COMPARISONS.has(node.operator)) return primitive('boolean');
        const right = this.of(node.right);
        return right?.library === 'String' ? right : this.of(node.left);
      }
      case 'ternary':
        return this.of(node.whenTrue) ?? this.of(node.whenFalse);
      default:
        return undefined;
    }
  }

  private inferUntyped({ initializer, parent }: Variable): JavaType | undefined {
    if (initializer) return this.of(initializer);
    if (parent?.kind === 'loop') return parent.iterable && this.elementIn(parent.iterable);
    const call = parent?.kind === 'lambda' && parent.parameters.length === 1 ? parent.parent : undefined;
    const visits = call?.kind === 'call' && VISITS_ELEMENTS.test(call.name);
    return visits && call.receiver ? this.elementIn(call.receiver) : undefined;
  }

  /** The type of the elements of an array, a collection or a stream. */
  private elementIn(group: Expr): JavaType | undefined {
    const { receiver, name, args: [mapper] = [] } = group.kind === 'call' ? group : {};
    if (!receiver || !name) return elementOf(this.of(group));
    if (KEEPS_ELEMENTS.test(name)) return this.elementIn(name === 'stream' && mapper ? mapper : receiver);
    if (name === 'values' && this.isA(receiver, 'Map')) return this.of(receiver)?.args[1];
    if (!/^map(ToObj)?$/.test(name)) return elementOf(this.of(group));
    if (mapper?.kind === 'method-ref') return mapper.name === 'new' ? this.named(mapper.receiver) : undefined;
    return mapper?.kind === 'lambda' && mapper.body.kind !== 'block' ? this.of(mapper.body) : undefined;
  }

  private resultOf(call: Call): JavaType | undefined {
    const { receiver, name, args } = call;
    if (name === 'getClass' && args.length === 0) return this.qualified('java.lang.Class');
    if (name === 'requireNonNull' || name === 'checkNotNull') return args[0] && this.of(args[0]);
    if (name === 'newSetFromMap' && args[0]) {
      const isConcurrent = this.java.safety.of(withoutCasts(args[0])) === 'concurrent';
      return fromLibrary(
        libraryTypeNamed(isConcurrent ? 'KeySetView' : this.java.safety.of(args[0]) === 'unsafe' ? 'HashSet' : 'Set'),
      );
    }
    const self = enclosingType(call);
    const owners = receiver
      ? [this.of(receiver) ?? this.named(receiver)]
      : [self && this.ofDecl(self), ...this.staticImportsOf(name)];
    const target = this.java.calls.target(call);
    const isOwnMethod = target !== undefined && !libraryType(target.owner.qualifiedName);
    for (const owner of isOwnMethod ? [] : owners) {
      for (const library of owner ? this.libraryAncestors(owner) : []) {
        const result = libraryResult(library, name);
        if (typeof result === 'number') return owner?.library ? owner.args[result] : undefined;
        if (result) return fromLibrary(result);
      }
    }
    if (target) return this.resolve(target.returnType, target);
    const component = args.length === 0 ? owners[0]?.decl?.fields.find((field) => field.name === name) : undefined;
    return component?.origin === 'record-component' ? this.of(component) : undefined;
  }
}

function endsWithName(qualified: string, name: string): boolean {
  return qualified[qualified.length - name.length - 1] === '.' && qualified.endsWith(name);
}

function elementOf(type: JavaType | undefined): JavaType | undefined {
  if (type && type.dimensions > 0) return { ...type, dimensions: type.dimensions - 1 };
  return type?.library && type.args.length === 1 ? type.args[0] : undefined;
}

/** `a.b.C` for a chain of names of which none is a variable. */
export function dottedName(expr: Expr): string | undefined {
  if (expr.kind === 'name') return expr.variable ? undefined : expr.name;
  if (expr.kind !== 'field-access' || expr.variable) return undefined;
  const prefix = dottedName(expr.object);
  return prefix && `${prefix}.${expr.name}`;
}
