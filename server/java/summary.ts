// What other files may know of a file: its declarations without their code. It holds no part of the source or tree.
import { createHash } from 'node:crypto';
import type { Annotation, Declared, Method, Span, TypeDecl, TypeRef, Unit, Variable } from './ast';
import type { FileBehaviour, LockUse, Path, Step } from './behaviour';
import { analyze, type JavaFile } from './file';
import type { Syntax } from './syntax';
import { has } from './tree';
import { isConstant } from './values';

export interface FileSummary {
  path: string;
  /** The named types, nested ones included. */
  types: TypeDecl[];
  behaviour: FileBehaviour;
  /** The offset at which each line starts, to place a related location without reading the file again. */
  lineStarts: Uint32Array;
  /** Equal for two versions of a file that look the same from other files. */
  fingerprint: string;
}

export function summarize(path: string, source: string | Syntax): FileSummary {
  const java = analyze(path, source);
  const copier = new Copier(java);
  const { types, behaviour } = copier;
  return { path, types, behaviour, lineStarts: lineStartsOf(java.text), fingerprint: copier.fingerprint() };
}

function lineStartsOf(text: string): Uint32Array {
  const starts = [0];
  for (const { index, 0: lineEnd } of text.matchAll(/\r\n?|\n/g)) starts.push(index + lineEnd.length);
  return Uint32Array.from(starts);
}

class Copier {
  readonly types: TypeDecl[] = [];
  readonly behaviour: FileBehaviour = { steps: new Map(), initializerUses: new Map(), mutators: new Set() };
  private readonly paths = new Map<string, Path>();
  private readonly unit: Unit;
  private readonly strings = new Map<string, string>();
  private readonly seen: string[] = [];

  constructor(private readonly java: JavaFile) {
    const { path, packageName, imports, types } = java.unit;
    this.unit = {
      path,
      packageName: this.string(packageName),
      imports: imports.map((each) => ({ ...each, name: this.string(each.name) })),
      types: [],
    };
    this.unit.types = types.map((type) => this.type(type, undefined));
  }

  fingerprint(): string {
    return createHash('sha1').update(this.seen.join(' ')).digest('base64');
  }

  private string(text: string): string {
    this.seen.push(text);
    return this.copy(text);
  }

  /** A slice of a string keeps the whole of it alive, so each name is copied out of the source. */
  private copy(text: string): string {
    let copy = this.strings.get(text);
    if (copy === undefined)
      this.strings.set(text, (copy = text.length < 13 ? text : Buffer.from(text, 'utf16le').toString('utf16le')));
    return copy;
  }

  private declared({ name, nameSpan, modifiers, annotations, start, end }: Declared & Span): Declared & Span {
    this.seen.push(...modifiers);
    return {
      start,
      end,
      name: this.string(name),
      nameSpan,
      modifiers,
      annotations: annotations.map((each) => this.annotation(each)),
    };
  }

  private annotation({ start, end, name, values }: Annotation): Annotation {
    const entries = Object.entries(values).map(
      ([key, texts]) => [key, texts.map((text) => this.string(text))] as const,
    );
    return { start, end, name: this.string(name), values: Object.fromEntries(entries) };
  }

  private typeRef({ start, end, name, args, dimensions }: TypeRef): TypeRef {
    this.seen.push(String(dimensions));
    return { start, end, name: this.string(name), args: args.map((each) => this.typeRef(each)), dimensions };
  }

  private type(source: TypeDecl, outer: TypeDecl | undefined): TypeDecl {
    const type: TypeDecl = {
      ...source,
      ...this.declared(source),
      parent: outer,
      qualifiedName: this.string(source.qualifiedName),
      unit: this.unit,
      outer,
      typeParameters: source.typeParameters.map((name) => this.string(name)),
      superclass: source.superclass && this.typeRef(source.superclass),
      interfaces: source.interfaces.map((each) => this.typeRef(each)),
    };
    this.types.push(type);
    type.fields = source.fields.map((field) => this.variable(field, type));
    type.methods = source.methods.map((method) => this.method(method, type));
    type.classInit = this.method(source.classInit, type);
    type.instanceInit = this.method(source.instanceInit, type);
    const uses = this.java.behaviour
      .initializerUses(source)
      .map(({ type, member, at }) => ({ type: this.string(type), member: member && this.string(member), at }));
    if (uses.length > 0) this.behaviour.initializerUses.set(type, uses);
    type.memberTypes = source.memberTypes.map((member) => this.type(member, type));
    return type;
  }

  private variable(source: Variable, owner: TypeDecl): Variable {
    const { role, origin, type, initializer } = source;
    const variable: Variable = {
      kind: 'variable',
      ...this.declared(source),
      role,
      origin,
      owner,
      type: type && this.typeRef(type),
    };
    if (initializer && has(source, 'final')) {
      const madeAs = initializer.kind === 'new' && !initializer.body ? this.typeRef(initializer.type) : undefined;
      variable.summarized = { isConstant: isConstant(source), madeAs };
      this.seen.push(String(variable.summarized.isConstant));
    }
    return variable;
  }

  private method(source: Method, owner: TypeDecl): Method {
    const method: Method = {
      kind: 'method',
      ...this.declared(source),
      form: source.form,
      owner,
      typeParameters: source.typeParameters.map((name) => this.string(name)),
      parameters: source.parameters.map((parameter) => this.variable(parameter, owner)),
      isVarargs: source.isVarargs,
      returnType: source.returnType && this.typeRef(source.returnType),
      throws: source.throws.map((each) => this.typeRef(each)),
    };
    const steps = source.form === 'method' ? this.java.behaviour.stepsOf(source).map((step) => this.step(step)) : [];
    if (steps.length > 0) this.behaviour.steps.set(method, steps);
    if (this.java.behaviour.isMutator(source)) {
      this.behaviour.mutators.add(method);
      this.seen.push('mutator');
    }
    return method;
  }

  private step({ at, held, heldKeys, lock, call, isOrdered }: Step): Step {
    return {
      at,
      held: held.length > 0 ? held.map((use) => this.lockUse(use)) : held,
      heldKeys: heldKeys.length > 0 ? heldKeys.map((key) => this.string(key)) : heldKeys,
      lock: lock && this.lockUse(lock),
      call: call && {
        receiver: this.path(call.receiver),
        name: this.string(call.name),
        args: call.args.map((path) => path && this.path(path)),
      },
      isOrdered,
    };
  }

  private lockUse({ kind, mode, name, path, typeName }: LockUse): LockUse {
    return { kind, mode, name: this.string(name), path: this.path(path), typeName: typeName && this.string(typeName) };
  }

  /** A local means nothing in another file beyond its type, and its offset would change with every edit. */
  private path({ root, type, members }: Path): Path {
    const kept = typeof root === 'string' && root.startsWith('local:') ? 'local' : root;
    const key = `${kept} ${type} ${members.join()}`;
    this.seen.push(key);
    let path = this.paths.get(key);
    if (!path)
      this.paths.set(
        key,
        (path = { root: kept, type: this.copy(type), members: members.map((member) => this.copy(member)) }),
      );
    return path;
  }
}
