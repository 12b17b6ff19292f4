// Builds the tree of ast.ts from the grammar's nodes: declarations here, and what is inside methods in lowerCode.ts.
import type { Annotation, Declared, Method, Span, Stmt, TypeDecl, TypeRef, Unit, Variable } from './ast';
import { CodeLowering } from './lowerCode';
import type { Syntax } from './syntax';

const TYPE_FORMS: Record<string, TypeDecl['form'] | undefined> = {
  class_declaration: 'class',
  interface_declaration: 'interface',
  enum_declaration: 'enum',
  record_declaration: 'record',
  annotation_type_declaration: 'annotation',
};

export function lower(path: string, syntax: Syntax): Unit {
  return new Lowering(path, syntax, true).lowerUnit();
}

/** The declarations and the fields' initialisers, without the bodies of methods. */
export function lowerOutline(path: string, syntax: Syntax): Unit {
  return new Lowering(path, syntax, false).lowerUnit();
}

export class Lowering {
  private readonly unit: Unit;
  private anonymousCount = 0;

  constructor(
    path: string,
    readonly syntax: Syntax,
    readonly withCode: boolean,
  ) {
    this.unit = { path, packageName: '', imports: [], types: [] };
  }

  lowerUnit(): Unit {
    const { syntax, unit } = this;
    const loose: number[] = [];
    for (const node of this.throughErrors(syntax.root)) {
      const type = syntax.type(node);
      if (type === 'package_declaration') this.lowerPackage(node);
      else if (type === 'import_declaration') this.lowerImport(node);
      else if (TYPE_FORMS[type]) unit.types.push(this.typeDecl(node, undefined));
      else loose.push(node);
    }
    if (loose.some((node) => syntax.type(node) === 'method_declaration')) this.lowerImplicitClass(loose);
    return unit;
  }

  private throughErrors(parent: number | undefined): number[] {
    const { syntax } = this;
    return syntax.children(parent).flatMap((node) => (syntax.type(node) === 'ERROR' ? this.throughErrors(node) : node));
  }

  private lowerPackage(node: number): void {
    const name = this.syntax.children(node).at(-1);
    this.unit.packageName = name === undefined ? '' : this.syntax.source(name).replace(/\s/g, '');
    this.unit.packageSpan = this.syntax.span(node);
  }

  private lowerImport(node: number): void {
    const [, keyword, written = ''] = /^import\s+(static\s|module\s)?([^;]*)/.exec(this.syntax.source(node)) ?? [];
    const name = written.replace(/\s/g, '');
    const isModule = keyword?.startsWith('module') ?? false;
    this.unit.imports.push({
      start: this.syntax.start(node),
      end: this.syntax.end(node),
      name: isModule ? `module ${name}` : name.replace(/\.\*$/, ''),
      isStatic: keyword?.startsWith('static') ?? false,
      isWildcard: isModule || name.endsWith('.*'),
    });
  }

  /** The members of a compact source file belong to a class named after the file, which imports java.base. */
  private lowerImplicitClass(members: number[]): void {
    const name = /([^\\/]*?)(\.java)?$/.exec(this.unit.path)?.[1] ?? '';
    const span = this.syntax.span(this.syntax.root);
    const nowhere = { start: 0, end: 0 };
    const declared = { name, nameSpan: nowhere, modifiers: ['final'], annotations: [] };
    const type = this.emptyType('class', declared, span, span, undefined);
    this.lowerMembers(members, type);
    this.unit.types.push(type);
    this.unit.imports.push({ ...nowhere, name: 'module java.base', isStatic: false, isWildcard: true });
  }

  isTypeDecl(node: number): boolean {
    return TYPE_FORMS[this.syntax.type(node)] !== undefined;
  }

  typeDecl(node: number, outer: TypeDecl | undefined): TypeDecl {
    const { syntax } = this;
    const form = TYPE_FORMS[syntax.type(node)] ?? 'class';
    const body = syntax.field(node, 'body');
    const declared = this.declared(node);
    if (outer && (form !== 'class' || outer.form === 'interface')) imply(declared, 'static');
    if (form === 'record') imply(declared, 'final');
    const type = this.emptyType(form, declared, syntax.span(node), syntax.span(body ?? node), outer);
    type.typeParameters = this.typeParameters(node);
    const superclass = syntax.children(syntax.field(node, 'superclass'))[0];
    if (superclass !== undefined) type.superclass = this.typeRef(superclass);
    const interfaces = syntax.field(node, 'interfaces') ?? syntax.childOfType(node, 'extends_interfaces');
    type.interfaces = syntax.children(syntax.children(interfaces)[0]).map((child) => this.typeRef(child));
    for (const component of this.parameters(syntax.field(node, 'parameters'), type)) {
      type.fields.push({ ...component, role: 'field', origin: 'record-component', modifiers: ['private', 'final'] });
    }
    this.lowerMembers(this.throughErrors(body), type);
    return type;
  }

  anonymousType(body: number, superclass: TypeRef, outer: TypeDecl): TypeDecl {
    const span = this.syntax.span(body);
    const nameSpan = { start: superclass.start, end: superclass.end };
    const type = this.emptyType('anonymous', { name: '', nameSpan, modifiers: [], annotations: [] }, span, span, outer);
    type.qualifiedName = `${outer.qualifiedName}$${++this.anonymousCount}`;
    type.superclass = superclass;
    this.lowerMembers(this.throughErrors(body), type);
    return type;
  }

  private emptyType(form: TypeDecl['form'], declared: Declared, span: Span, bodySpan: Span, outer?: TypeDecl) {
    const prefix = outer?.qualifiedName ?? this.unit.packageName;
    const members: Omit<TypeDecl, 'classInit' | 'instanceInit'> = {
      kind: 'type',
      ...span,
      ...declared,
      form,
      qualifiedName: prefix ? `${prefix}.${declared.name}` : declared.name,
      unit: this.unit,
      outer,
      typeParameters: [],
      interfaces: [],
      fields: [],
      methods: [],
      memberTypes: [],
      bodySpan,
    };
    const type = members as TypeDecl;
    type.classInit = initializerOf(type, true);
    type.instanceInit = initializerOf(type, false);
    return type;
  }

  private lowerMembers(members: number[], owner: TypeDecl): void {
    const { syntax } = this;
    const code = new CodeLowering(this, owner);
    const initialize = (isStatic: boolean, statement: Stmt) =>
      (isStatic ? owner.classInit : owner.instanceInit).body?.statements.push(statement);
    for (const node of members) {
      switch (syntax.type(node)) {
        case 'field_declaration':
        case 'constant_declaration':
        case 'local_variable_declaration': {
          const declaration = code.declaration(node, 'field');
          const isConstant = owner.form === 'interface' || owner.form === 'annotation';
          if (isConstant) for (const field of declaration.variables) imply(field, 'public', 'static', 'final');
          owner.fields.push(...declaration.variables);
          initialize(declaration.variables[0]?.modifiers.includes('static') ?? false, declaration);
          break;
        }
        case 'enum_constant': {
          const constant = this.enumConstant(node, owner, code);
          owner.fields.push(constant);
          initialize(true, { kind: 'declaration', ...syntax.span(node), variables: [constant] });
          break;
        }
        case 'method_declaration':
        case 'constructor_declaration':
        case 'compact_constructor_declaration':
          owner.methods.push(this.method(node, owner, code));
          break;
        case 'static_initializer':
          initialize(true, code.block(syntax.childOfType(node, 'block') ?? node));
          break;
        case 'block':
          initialize(false, code.block(node));
          break;
        case 'enum_body_declarations':
          this.lowerMembers(this.throughErrors(node), owner);
          break;
        default:
          if (this.isTypeDecl(node)) owner.memberTypes.push(this.typeDecl(node, owner));
      }
    }
  }

  private enumConstant(node: number, owner: TypeDecl, code: CodeLowering): Variable {
    const span = this.syntax.span(node);
    const declared = this.declared(node);
    imply(declared, 'public', 'static', 'final');
    const type: TypeRef = { ...declared.nameSpan, name: owner.name, args: [], dimensions: 0 };
    const classBody = this.syntax.field(node, 'body');
    const body = classBody === undefined ? undefined : this.anonymousType(classBody, type, owner);
    const initializer = { kind: 'new' as const, ...span, type, args: code.args(node), body };
    return { kind: 'variable', ...span, ...declared, role: 'field', origin: 'enum-constant', owner, type, initializer };
  }

  private method(node: number, owner: TypeDecl, code: CodeLowering): Method {
    const { syntax } = this;
    const declared = this.declared(node);
    const [returnType, parameters, body] = ['type', 'parameters', 'body'].map((name) => syntax.field(node, name));
    const isConstructor = syntax.type(node) !== 'method_declaration';
    if (owner.form === 'interface' && !declared.modifiers.includes('private')) imply(declared, 'public');
    if (owner.form === 'enum' && isConstructor) imply(declared, 'private');
    const isCompact = isConstructor && parameters === undefined;
    const components = isCompact ? owner.fields.filter(({ origin }) => origin === 'record-component') : undefined;
    return {
      kind: 'method',
      start: syntax.start(node),
      end: syntax.end(node),
      name: declared.name,
      nameSpan: declared.nameSpan,
      modifiers: declared.modifiers,
      annotations: declared.annotations,
      form: isConstructor ? 'constructor' : 'method',
      owner,
      typeParameters: this.typeParameters(node),
      parameters:
        components?.map((field) => ({ ...field, role: 'parameter', origin: undefined, modifiers: [] })) ??
        this.parameters(parameters, owner),
      isVarargs: syntax.childOfType(parameters, 'spread_parameter') !== undefined,
      returnType: returnType === undefined ? undefined : this.typeRef(returnType),
      throws: syntax.children(syntax.childOfType(node, 'throws')).map((child) => this.typeRef(child)),
      body: body === undefined || !this.withCode ? undefined : code.block(body),
    };
  }

  parameters(list: number | undefined, owner: TypeDecl): Variable[] {
    const { syntax } = this;
    return syntax.children(list).flatMap((node) => {
      const form = syntax.type(node);
      if (form === 'identifier') return this.variable('parameter', owner, node, node, undefined);
      if (form === 'formal_parameter') return this.variable('parameter', owner, node, node, syntax.field(node, 'type'));
      if (form !== 'spread_parameter') return [];
      const type = syntax.children(node).find((child) => syntax.type(child) !== 'modifiers');
      const declarator = syntax.childOfType(node, 'variable_declarator') ?? node;
      const parameter = this.variable('parameter', owner, node, declarator, type);
      if (parameter.type) parameter.type.dimensions++;
      return parameter;
    });
  }

  /** `holder` has the modifiers, and `declarator` is or has the name. */
  variable(role: Variable['role'], owner: TypeDecl, holder: number, declarator: number, typeNode?: number): Variable {
    const { syntax } = this;
    const { name, nameSpan, modifiers, annotations } = this.declared(holder, declarator);
    let type = typeNode === undefined ? undefined : this.typeRef(typeNode);
    if (type?.name === 'var' || type?.name === 'val') type = undefined;
    if (type) type.dimensions += this.dimensions(syntax.field(declarator, 'dimensions'));
    const [start, end] = [syntax.start(declarator), syntax.end(declarator)];
    return { kind: 'variable', start, end, name, nameSpan, modifiers, annotations, role, owner, type };
  }

  private declared(holder: number, declarator = holder): Declared {
    const { syntax } = this;
    const name = syntax.field(declarator, 'name') ?? declarator;
    const declared: Declared = {
      name: syntax.source(name),
      nameSpan: syntax.span(name),
      modifiers: [],
      annotations: [],
    };
    for (const node of syntax.children(syntax.childOfType(holder, 'modifiers'))) {
      const type = syntax.type(node);
      if (type.endsWith('annotation')) declared.annotations.push(this.annotation(node));
      else declared.modifiers.push(type);
    }
    return declared;
  }

  private annotation(node: number): Annotation {
    const { syntax } = this;
    const texts = (value: number | undefined): string[] => {
      if (value === undefined) return [];
      if (syntax.type(value) === 'element_value_array_initializer') return syntax.children(value).flatMap(texts);
      return [syntax.type(value) === 'string_literal' ? syntax.source(value).slice(1, -1) : syntax.source(value)];
    };
    const values = syntax.children(syntax.field(node, 'arguments')).map((element): [string, string[]] => {
      const key = syntax.type(element) === 'element_value_pair' ? syntax.field(element, 'key') : undefined;
      return key === undefined
        ? ['value', texts(element)]
        : [syntax.source(key), texts(syntax.field(element, 'value'))];
    });
    const written = syntax.source(syntax.field(node, 'name') ?? node);
    const name = written.slice(written.lastIndexOf('.') + 1);
    return { start: syntax.start(node), end: syntax.end(node), name, values: Object.fromEntries(values) };
  }

  private typeParameters(node: number): string[] {
    const { syntax } = this;
    return syntax
      .children(syntax.field(node, 'type_parameters'))
      .map((parameter) => syntax.source(syntax.childOfType(parameter, 'type_identifier') ?? parameter));
  }

  dimensions(node: number | undefined): number {
    return node === undefined ? 0 : this.syntax.source(node).split('[').length - 1;
  }

  typeRef(node: number): TypeRef {
    const { syntax } = this;
    const ref: TypeRef = { start: syntax.start(node), end: syntax.end(node), name: '', args: [], dimensions: 0 };
    const read = (part: number) => {
      switch (syntax.type(part)) {
        case 'type_arguments':
          ref.args = syntax.children(part).map((argument) => this.typeRef(argument));
          break;
        case 'dimensions':
          ref.dimensions += this.dimensions(part);
          break;
        case 'generic_type':
        case 'array_type':
        case 'annotated_type':
        case 'scoped_type_identifier':
        case 'wildcard':
          syntax.children(part).forEach(read);
          break;
        case 'annotation':
        case 'marker_annotation':
        case 'super':
          break;
        default:
          ref.name = ref.name ? `${ref.name}.${syntax.source(part)}` : syntax.source(part);
      }
    };
    read(node);
    return ref;
  }
}

function imply(declared: Declared, ...modifiers: string[]): void {
  for (const modifier of modifiers) if (!declared.modifiers.includes(modifier)) declared.modifiers.push(modifier);
}

function initializerOf(owner: TypeDecl, isStatic: boolean): Method {
  const { start, end } = owner.bodySpan;
  return {
    kind: 'method',
    start,
    end,
    name: isStatic ? '<clinit>' : '<init>',
    nameSpan: owner.nameSpan,
    modifiers: isStatic ? ['private', 'static'] : ['private'],
    annotations: [],
    form: 'initializer',
    owner,
    typeParameters: [],
    parameters: [],
    isVarargs: false,
    returnType: undefined,
    throws: [],
    body: { kind: 'block', start, end, statements: [] },
  };
}
