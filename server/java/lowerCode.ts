// Builds statements and expressions. A part that is missing from half-typed code becomes a `broken` node.
import type { Block, Catch, Declaration, Expr, Literal, Loop, Stmt, Switch, SwitchCase, Try } from './ast';
import type { TypeDecl, Variable } from './ast';
import type { Lowering } from './lower';
import type { Syntax } from './syntax';

export class CodeLowering {
  private readonly syntax: Syntax;

  constructor(
    private readonly declarations: Lowering,
    private readonly owner: TypeDecl,
  ) {
    this.syntax = declarations.syntax;
  }

  block(node: number): Block {
    const { syntax } = this;
    const statements = this.declarations.withCode ? syntax.children(node).map((child) => this.statement(child)) : [];
    return { kind: 'block', start: syntax.start(node), end: syntax.end(node), statements };
  }

  declaration(node: number, role: Variable['role']): Declaration {
    const { syntax } = this;
    const variables = syntax.fields(node, 'declarator').map((declarator) => this.variable(role, node, declarator));
    return { kind: 'declaration', start: syntax.start(node), end: syntax.end(node), variables };
  }

  args(node: number): Expr[] {
    return this.syntax.children(this.syntax.field(node, 'arguments')).map((argument) => this.expression(argument));
  }

  private variable(role: Variable['role'], holder: number, declarator: number): Variable {
    const variable = this.declarations.variable(
      role,
      this.owner,
      holder,
      declarator,
      this.syntax.field(holder, 'type'),
    );
    variable.initializer = this.optional(this.syntax.field(declarator, 'value'));
    return variable;
  }

  private optional(node: number | undefined): Expr | undefined {
    return node === undefined ? undefined : this.expression(node);
  }

  /** The expression in a named field of `parent`, or at a position among its children. */
  private part(parent: number, where: string | number): Expr {
    const node = typeof where === 'string' ? this.syntax.field(parent, where) : this.syntax.children(parent)[where];
    const end = this.syntax.end(parent);
    return node === undefined ? { kind: 'broken', start: end, end, parts: [] } : this.expression(node);
  }

  private branch(parent: number, field: string): Stmt {
    const node = this.syntax.field(parent, field);
    const end = this.syntax.end(parent);
    return node === undefined ? { kind: 'block', start: end - 1, end, statements: [] } : this.statement(node);
  }

  private body(parent: number): Block {
    const body = this.branch(parent, 'body');
    return body.kind === 'block' ? body : { kind: 'block', start: body.start, end: body.end, statements: [body] };
  }

  private statement(node: number): Stmt {
    const { syntax } = this;
    const start = syntax.start(node);
    const end = syntax.end(node);
    const type = syntax.type(node);
    switch (type) {
      case 'expression_statement':
        return { kind: 'expression', start, end, expression: this.part(node, 0) };
      case 'local_variable_declaration':
        return this.declaration(node, 'local');
      case 'block':
      case 'constructor_body':
        return this.block(node);
      case 'if_statement': {
        const alternative = syntax.field(node, 'alternative');
        const condition = this.part(node, 'condition');
        const whenTrue = this.branch(node, 'consequence');
        const whenFalse = alternative === undefined ? undefined : this.statement(alternative);
        return { kind: 'if', start, end, condition, whenTrue, whenFalse };
      }
      case 'return_statement':
        return { kind: 'return', start, end, value: this.optional(syntax.children(node)[0]) };
      case 'throw_statement':
        return { kind: 'throw', start, end, value: this.part(node, 0) };
      case 'yield_statement':
        return { kind: 'yield', start, end, value: this.part(node, 0) };
      case 'break_statement':
      case 'continue_statement': {
        const label = syntax.children(node).map((child) => syntax.source(child))[0];
        return type === 'break_statement'
          ? { kind: 'break', start, end, label }
          : { kind: 'continue', start, end, label };
      }
      case 'while_statement':
        return this.loop(node, 'while');
      case 'do_statement':
        return this.loop(node, 'do');
      case 'for_statement':
        return this.loop(node, 'for');
      case 'enhanced_for_statement':
        return this.loop(node, 'for-each');
      case 'try_statement':
      case 'try_with_resources_statement':
        return this.tryStatement(node);
      case 'synchronized_statement':
        return { kind: 'synchronized', start, end, monitor: this.part(node, 0), body: this.body(node) };
      case 'switch_expression':
        return this.switchOf(node);
      case 'labeled_statement': {
        const [label = node, body] = syntax.children(node);
        if (body === undefined) return { kind: 'block', start, end, statements: [] };
        return { kind: 'labeled', start, end, label: syntax.source(label), body: this.statement(body) };
      }
      case 'assert_statement': {
        const detail = this.optional(syntax.children(node)[1]);
        return { kind: 'assert', start, end, condition: this.part(node, 0), detail };
      }
      case 'explicit_constructor_invocation': {
        const keyword = syntax.field(node, 'constructor') ?? node;
        const [name, nameSpan] = [syntax.source(keyword), syntax.span(keyword)];
        const expression: Expr = {
          kind: 'call',
          start,
          end,
          receiver: undefined,
          name,
          nameSpan,
          args: this.args(node),
        };
        return { kind: 'expression', start, end, expression };
      }
      default:
        if (this.declarations.isTypeDecl(node)) return this.declarations.typeDecl(node, this.owner);
        return { kind: 'broken', start, end, parts: [this.expression(node)] };
    }
  }

  private loop(node: number, form: Loop['form']): Loop {
    const { syntax } = this;
    const init = syntax
      .fields(node, 'init')
      .map((part) =>
        syntax.type(part) === 'local_variable_declaration' ? this.declaration(part, 'local') : this.expression(part),
      );
    const variable =
      form === 'for-each'
        ? this.declarations.variable('local', this.owner, node, node, syntax.field(node, 'type'))
        : undefined;
    return {
      kind: 'loop',
      start: syntax.start(node),
      end: syntax.end(node),
      form,
      init,
      condition: this.optional(syntax.field(node, 'condition')),
      update: syntax.fields(node, 'update').map((part) => this.expression(part)),
      variable: variable && { ...variable, ...variable.nameSpan },
      iterable: this.optional(syntax.field(node, 'value')),
      body: this.branch(node, 'body'),
    };
  }

  private tryStatement(node: number): Try {
    const { syntax } = this;
    const resources = syntax
      .children(syntax.field(node, 'resources'))
      .map((resource) =>
        syntax.field(resource, 'name') === undefined
          ? this.part(resource, 0)
          : this.variable('local', resource, resource),
      );
    const body = this.body(node);
    const catches = syntax
      .children(node)
      .filter((child) => syntax.type(child) === 'catch_clause')
      .map((clause) => this.catchClause(clause));
    const last = syntax.childOfType(syntax.childOfType(node, 'finally_clause'), 'block');
    const finallyBlock = last === undefined ? undefined : this.block(last);
    return { kind: 'try', ...syntax.span(node), resources, body, catches, finally: finallyBlock };
  }

  private catchClause(node: number): Catch {
    const { syntax, declarations } = this;
    const formal = syntax.childOfType(node, 'catch_formal_parameter') ?? node;
    const types = syntax.children(syntax.childOfType(formal, 'catch_type'));
    return {
      kind: 'catch',
      ...syntax.span(node),
      types: types.map((type) => declarations.typeRef(type)),
      parameter: declarations.variable('local', this.owner, formal, formal, types[0]),
      body: this.body(node),
    };
  }

  private switchOf(node: number): Switch {
    const { syntax } = this;
    const subject = this.part(node, 'condition');
    const cases = syntax.children(syntax.field(node, 'body')).map((group): SwitchCase => {
      const parts = syntax.children(group);
      const labels = parts.filter((part) => syntax.type(part) === 'switch_label');
      const guard = syntax.childOfType(labels.at(-1), 'guard');
      return {
        kind: 'case',
        start: syntax.start(group),
        end: syntax.end(group),
        isDefault: labels.some((label) => syntax.source(label).endsWith('default')),
        isArrow: syntax.type(group) === 'switch_rule',
        bindings: labels.flatMap((label) => this.bindings(syntax.childOfType(label, 'pattern'))),
        guard: guard === undefined ? undefined : this.part(guard, 0),
        statements: parts.slice(labels.length).map((part) => this.statement(part)),
      };
    });
    return { kind: 'switch', start: syntax.start(node), end: syntax.end(node), subject, cases };
  }

  private bindings(pattern: number | undefined): Variable[] {
    if (pattern === undefined) return [];
    const parts = this.syntax.children(pattern);
    if (!/^(type_pattern|record_pattern_component)$/.test(this.syntax.type(pattern))) {
      return parts.flatMap((part) => this.bindings(part));
    }
    const [type, name] = parts;
    return name === undefined ? [] : [this.declarations.variable('local', this.owner, name, name, type)];
  }

  private expression(node: number): Expr {
    const { syntax, declarations } = this;
    const start = syntax.start(node);
    const end = syntax.end(node);
    const type = syntax.type(node);
    switch (type) {
      case 'identifier':
      case 'type_identifier':
        return { kind: 'name', start, end, name: syntax.source(node), variable: undefined };
      case 'method_invocation': {
        const name = syntax.field(node, 'name') ?? node;
        const receiver = this.optional(syntax.field(node, 'object'));
        const nameSpan = syntax.span(name);
        return { kind: 'call', start, end, receiver, name: syntax.source(name), nameSpan, args: this.args(node) };
      }
      case 'field_access': {
        const field = syntax.field(node, 'field') ?? node;
        const object = this.part(node, 'object');
        if (syntax.type(field) === 'this') {
          return { kind: 'this', start, end, qualifier: 'name' in object ? object.name : '', isSuper: false };
        }
        const nameSpan = syntax.span(field);
        return { kind: 'field-access', start, end, object, name: syntax.source(field), nameSpan, variable: undefined };
      }
      case 'this':
      case 'super':
        return { kind: 'this', start, end, qualifier: undefined, isSuper: type === 'super' };
      case 'parenthesized_expression':
        return this.part(node, 0);
      case 'binary_expression': {
        const operator = this.operator(node);
        return { kind: 'binary', start, end, operator, left: this.part(node, 'left'), right: this.part(node, 'right') };
      }
      case 'assignment_expression': {
        const operator = this.operator(node);
        return {
          kind: 'assign',
          start,
          end,
          operator,
          target: this.part(node, 'left'),
          value: this.part(node, 'right'),
        };
      }
      case 'unary_expression':
        return { kind: 'unary', start, end, operator: this.operator(node), operand: this.part(node, 'operand') };
      case 'update_expression': {
        const tokens = syntax.children(node).map((child) => syntax.type(child));
        const operator = tokens.includes('++') ? '++' : '--';
        const isPrefix = tokens[0] === operator;
        return { kind: 'increment', start, end, operator, isPrefix, target: this.part(node, isPrefix ? 1 : 0) };
      }
      case 'array_access':
        return { kind: 'index', start, end, array: this.part(node, 'array'), index: this.part(node, 'index') };
      case 'cast_expression': {
        const target = declarations.typeRef(syntax.field(node, 'type') ?? node);
        return { kind: 'cast', start, end, type: target, operand: this.part(node, 'value') };
      }
      case 'ternary_expression': {
        const condition = this.part(node, 'condition');
        const whenTrue = this.part(node, 'consequence');
        return { kind: 'ternary', start, end, condition, whenTrue, whenFalse: this.part(node, 'alternative') };
      }
      case 'object_creation_expression': {
        const created = declarations.typeRef(syntax.field(node, 'type') ?? node);
        const args = this.args(node);
        const classBody = syntax.childOfType(node, 'class_body');
        const body = classBody === undefined ? undefined : declarations.anonymousType(classBody, created, this.owner);
        return { kind: 'new', start, end, type: created, args, body };
      }
      case 'array_creation_expression':
      case 'array_initializer':
        return this.newArray(node);
      case 'instanceof_expression': {
        const name = syntax.field(node, 'name');
        const bindings =
          name === undefined
            ? this.bindings(syntax.field(node, 'pattern'))
            : [declarations.variable('local', this.owner, name, name, syntax.field(node, 'right'))];
        return { kind: 'instanceof', start, end, operand: this.part(node, 'left'), bindings };
      }
      case 'lambda_expression':
        return this.lambda(node);
      case 'method_reference': {
        const name = /[\p{ID_Continue}$]*$/u.exec(syntax.text.slice(Math.max(start, end - 200), end))?.[0] ?? '';
        return { kind: 'method-ref', start, end, receiver: this.part(node, 0), name };
      }
      case 'class_literal':
        return { kind: 'class-literal', start, end, type: declarations.typeRef(syntax.children(node)[0] ?? node) };
      case 'switch_expression':
        return this.switchOf(node);
      default: {
        const text = syntax.source(node);
        const literal = literalType(type, text);
        if (literal) return { kind: 'literal', start, end, type: literal, text };
        return { kind: 'broken', start, end, parts: syntax.children(node).map((child) => this.brokenPart(child)) };
      }
    }
  }

  private brokenPart(node: number): Expr | Stmt {
    const isStatement = /_statement$|^block$|^local_variable_declaration$/.test(this.syntax.type(node));
    return isStatement ? this.statement(node) : this.expression(node);
  }

  private operator(node: number): string {
    return this.syntax.type(this.syntax.field(node, 'operator') ?? node);
  }

  private newArray(node: number): Expr {
    const { syntax, declarations } = this;
    const typeNode = syntax.field(node, 'type');
    const type = typeNode === undefined ? undefined : declarations.typeRef(typeNode);
    const sizes: Expr[] = [];
    for (const brackets of syntax.fields(node, 'dimensions')) {
      const isSized = syntax.type(brackets) === 'dimensions_expr';
      if (isSized) sizes.push(this.part(brackets, 0));
      if (type) type.dimensions += isSized ? 1 : declarations.dimensions(brackets);
    }
    const written = declarations.withCode ? syntax.children(type ? syntax.field(node, 'value') : node) : [];
    const items = written.map((item) => this.expression(item));
    return { kind: 'new-array', start: syntax.start(node), end: syntax.end(node), type, sizes, items };
  }

  private lambda(node: number): Expr {
    const { syntax, declarations, owner } = this;
    const list = syntax.field(node, 'parameters');
    const parameters =
      list !== undefined && syntax.type(list) === 'identifier'
        ? [declarations.variable('parameter', owner, list, list)]
        : declarations.parameters(list, owner);
    const body =
      syntax.type(syntax.field(node, 'body') ?? node) === 'block' ? this.body(node) : this.part(node, 'body');
    return { kind: 'lambda', start: syntax.start(node), end: syntax.end(node), owner, parameters, body };
  }
}

function literalType(nodeType: string, text: string): Literal['type'] | undefined {
  if (nodeType.endsWith('_integer_literal')) return /l$/i.test(text) ? 'long' : 'int';
  if (nodeType === 'string_literal') return 'String';
  if (nodeType === 'null_literal') return 'null';
  if (nodeType === 'true' || nodeType === 'false') return 'boolean';
  if (nodeType === 'character_literal') return 'char';
  return nodeType.endsWith('_floating_point_literal') ? 'double' : undefined;
}
