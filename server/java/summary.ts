// What other files may know of a file: its declarations without their code. It holds no part of the source or tree.
import { createHash } from 'node:crypto';
import type { Annotation, Declared, Method, Span, TypeDecl, TypeRef, Unit, Variable } from './ast';
import { analyze } from './file';
import type { Syntax } from './syntax';

export interface FileSummary {
  path: string;
  /** The named types, nested ones included. */
  types: TypeDecl[];
  /** The offset at which each line starts, to place a related location without reading the file again. */
  lineStarts: Uint32Array;
  /** Equal for two versions of a file that look the same from other files. */
  fingerprint: string;
}

export function summarize(path: string, source: string | Syntax): FileSummary {
  const java = analyze(path, source);
  const copier = new Copier(java.unit);
  return { path, types: copier.types, lineStarts: lineStartsOf(java.text), fingerprint: copier.fingerprint() };
}

function lineStartsOf(text: string): Uint32Array {
  const starts = [0];
  for (const { index, 0: lineEnd } of text.matchAll(/\r\n?|\n/g)) starts.push(index + lineEnd.length);
  return Uint32Array.from(starts);
}

class Copier {
  readonly types: TypeDecl[] = [];
  private readonly unit: Unit;
  private readonly strings = new Map<string, string>();
  private readonly seen: string[] = [];

  constructor({ path, packageName, imports, types }: Unit) {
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

  /** A slice of a string keeps the whole of it alive, so each name is copied out of the source. */
  private string(text: string): string {
    this.seen.push(text);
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
    type.memberTypes = source.memberTypes.map((member) => this.type(member, type));
    return type;
  }

  private variable(source: Variable, owner: TypeDecl): Variable {
    const { role, origin, type } = source;
    return { kind: 'variable', ...this.declared(source), role, origin, owner, type: type && this.typeRef(type) };
  }

  private method(source: Method, owner: TypeDecl): Method {
    return {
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
  }
}
