// Questions about the shape of the tree, which need no names or types.
import type { Annotation, Code, Declared, Expr, Method, Node, NodeOf, Span, Stmt, TypeDecl, Variable } from './ast';

/** Visits the children of a node in the order in which they run. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  switch (node.kind) {
    case 'name':
    case 'literal':
      return;
    case 'field-access':
      return visit(node.object);
    case 'call':
      if (node.receiver) visit(node.receiver);
      return visitAll(node.args, visit);
    case 'new':
      visitAll(node.args, visit);
      return node.body && visit(node.body);
    case 'new-array':
      visitAll(node.sizes, visit);
      return visitAll(node.items, visit);
    case 'index':
      visit(node.array);
      return visit(node.index);
    case 'assign':
      visit(node.target);
      return visit(node.value);
    case 'increment':
      return visit(node.target);
    case 'unary':
    case 'cast':
      return visit(node.operand);
    case 'binary':
      visit(node.left);
      return visit(node.right);
    case 'ternary':
    case 'if':
      visit(node.condition);
      visit(node.whenTrue);
      return node.whenFalse && visit(node.whenFalse);
    case 'instanceof':
      return visitAll([node.operand, ...node.bindings], visit);
    case 'lambda':
    case 'method':
      visitAll(node.parameters, visit);
      return node.body && visit(node.body);
    case 'method-ref':
      return visit(node.receiver);
    case 'switch':
      return visitAll([node.subject, ...node.cases], visit);
    case 'case':
      return visitAll([...node.bindings, node.guard, ...node.statements], visit);
    case 'broken':
      return visitAll(node.parts, visit);
    case 'block':
      return visitAll(node.statements, visit);
    case 'declaration':
      return visitAll(node.variables, visit);
    case 'variable':
      return node.initializer && visit(node.initializer);
    case 'expression':
      return visit(node.expression);
    case 'loop':
      if (node.form === 'do') return visitAll([node.body, node.condition], visit);
      return visitAll([...node.init, node.iterable, node.variable, node.condition, node.body, ...node.update], visit);
    case 'return':
    case 'throw':
    case 'yield':
      return node.value && visit(node.value);
    case 'try':
      return visitAll([...node.resources, node.body, ...node.catches, node.finally], visit);
    case 'catch':
      return visitAll([node.parameter, node.body], visit);
    case 'synchronized':
      return visitAll([node.monitor, node.body], visit);
    case 'labeled':
      return visit(node.body);
    case 'assert':
      return visitAll([node.condition, node.detail], visit);
    case 'type':
      return visitAll([node.classInit, node.instanceInit, ...node.methods, ...node.memberTypes], visit);
    default:
      return;
  }
}

function visitAll(nodes: readonly (Node | undefined)[], visit: (child: Node) => void): void {
  for (const node of nodes) if (node) visit(node);
}

/** Visits `root` and all below it. Returning `false` skips a node's children. */
export function walk(root: Node, visit: (node: Node) => unknown): void {
  const descend = (node: Node) => {
    if (visit(node) !== false) forEachChild(node, descend);
  };
  descend(root);
}

/** The nodes of one kind at or below `root`, leaving out the insides of nested lambdas and classes unless `deep`. */
export function find<Kind extends Node['kind']>(root: Node, kind: Kind, deep = false): NodeOf<Kind>[] {
  const found: NodeOf<Kind>[] = [];
  walk(root, (node) => {
    if (node.kind === kind) found.push(node as NodeOf<Kind>);
    return deep || node === root || (node.kind !== 'lambda' && node.kind !== 'type');
  });
  return found;
}

/** The nodes above `node`, innermost first, up to but without its method or lambda. */
export function ancestorsInCode(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let at = node.parent; at && at !== node.code; at = at.parent) ancestors.push(at);
  return ancestors;
}

/** The nearest node of that kind above `node`, within the same method or lambda. */
export function enclosing<Kind extends Node['kind']>(node: Node, kind: Kind): NodeOf<Kind> | undefined {
  for (let at = node.parent; at && at !== node.code; at = at.parent) if (at.kind === kind) return at as NodeOf<Kind>;
  return undefined;
}

/** The method or initialiser that `node` is, or is written in, looking through lambdas. */
export function enclosingMethod(node: Node): Method | undefined {
  let code = node.kind === 'method' ? node : node.code;
  while (code?.kind === 'lambda') code = code.code;
  return code;
}

/** The innermost type that `node` is, or is written in. */
export function enclosingType(node: Node): TypeDecl | undefined {
  if (node.kind === 'type') return node;
  return 'owner' in node ? node.owner : node.code?.owner;
}

export function outermostType(type: TypeDecl): TypeDecl {
  return type.outer ? outermostType(type.outer) : type;
}

/** The innermost statement that holds `node`, or `node` itself. Absent in a lambda that has no block. */
export function statementOf(node: Node): Stmt | undefined {
  for (let at: Node | undefined = node; at && at !== node.code; at = at.parent) {
    const { parent } = at;
    const isBranch = parent?.kind === 'if' && at !== parent.condition;
    const isBody = (parent?.kind === 'loop' || parent?.kind === 'labeled') && at === parent.body;
    if (isBranch || isBody || parent?.kind === 'block' || parent?.kind === 'case') return at as Stmt;
  }
  return undefined;
}

/** The statements of a block, or a lone statement as a list. */
export function statementsOf(statement: Stmt): Stmt[] {
  return statement.kind === 'block' ? statement.statements : [statement];
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function has(declared: Declared, modifier: string): boolean {
  return declared.modifiers.includes(modifier);
}

/** The first annotation with one of these simple names. */
export function annotation(declared: Declared, ...names: string[]): Annotation | undefined {
  return declared.annotations.find(({ name }) => names.includes(name));
}

export function withoutCasts(expr: Expr): Expr {
  return expr.kind === 'cast' ? withoutCasts(expr.operand) : expr;
}

/** The variable that an expression names, if it is no more than a name. */
export function variableOf(expr: Expr | undefined): Variable | undefined {
  const bare = expr && withoutCasts(expr);
  return bare?.kind === 'name' || bare?.kind === 'field-access' ? bare.variable : undefined;
}

/** The variable that the node is the initialiser of, or is assigned to. */
export function storedIn({ parent }: Node): Variable | undefined {
  return parent?.kind === 'variable' ? parent : parent?.kind === 'assign' ? variableOf(parent.target) : undefined;
}

export function namesStaticFinal(expr: Expr | undefined): boolean {
  const field = variableOf(expr);
  return field !== undefined && has(field, 'static') && has(field, 'final');
}

export function literalText(expr: Expr | undefined): string | undefined {
  return expr?.kind === 'literal' ? expr.text : undefined;
}

export function isNull(expr: Expr | undefined): boolean {
  const bare = expr && withoutCasts(expr);
  return bare?.kind === 'literal' && bare.type === 'null';
}

/** Whether nothing uses the value of the expression. */
export function isResultIgnored(expr: Expr): boolean {
  const { parent } = expr;
  if (parent?.kind === 'loop') return parent.update.includes(expr) || parent.init.includes(expr);
  return parent?.kind === 'expression';
}

/** The expressions that a method or lambda returns. */
export function returnedValues(code: Code): Expr[] {
  if (!code.body) return [];
  if (code.body.kind !== 'block') return [code.body];
  return find(code.body, 'return').flatMap(({ value }) => value ?? []);
}

/** Whether the statement never runs on to the next one. */
export function alwaysExits(statement: Stmt | undefined): boolean {
  switch (statement?.kind) {
    case 'return':
    case 'throw':
    case 'yield':
    case 'break':
    case 'continue':
      return true;
    case 'block':
      return alwaysExits(statement.statements.at(-1));
    case 'if':
      return alwaysExits(statement.whenTrue) && alwaysExits(statement.whenFalse);
    case 'synchronized':
      return alwaysExits(statement.body);
    case 'try':
      return (
        alwaysExits(statement.finally) ||
        (alwaysExits(statement.body) && statement.catches.every(({ body }) => alwaysExits(body)))
      );
    default:
      return false;
  }
}

/** Whether `later` can run after `earlier` in one pass through their code: it follows it, and not on another branch. */
export function canFollow(earlier: Node, later: Node): boolean {
  if (later.end <= earlier.end) return false;
  for (let at: Node = earlier; at.parent && !contains(at, later); at = at.parent) {
    const { parent } = at;
    if (alwaysExits(at as Stmt) && at.kind !== 'break' && at.kind !== 'continue') return false;
    const isBranch = (parent.kind === 'if' || parent.kind === 'ternary') && at !== parent.condition;
    if ((isBranch || (at.kind === 'case' && at.isArrow)) && contains(parent, later)) return false;
    if (at.kind === 'case' && contains(parent, later) && alwaysExits(at.statements.at(-1))) return false;
  }
  return true;
}

/** The statements that run after the node completes, in order, up to the end of `limit` or of its method. */
export function statementsAfter(node: Node, limit?: Node): Stmt[] {
  const following: Stmt[] = [];
  let inner = node;
  for (const outer of ancestorsInCode(node)) {
    if (outer === limit) break;
    if (outer.kind === 'block' || outer.kind === 'case') {
      const later = outer.statements.slice(outer.statements.indexOf(inner as Stmt) + 1);
      following.push(...later);
      if (later.some(alwaysExits)) break;
    }
    inner = outer;
  }
  return following;
}

/** The statement that is no more than this expression, with the others of its block. */
export function placeInBlock(expr: Node): { statement: Stmt; before: Stmt[]; after: Stmt[] } | undefined {
  const statement = expr.kind === 'variable' || expr.parent?.kind === 'expression' ? expr.parent : undefined;
  if (statement?.parent?.kind !== 'block') return undefined;
  const { statements } = statement.parent;
  const index = statements.indexOf(statement as Stmt);
  return { statement: statement as Stmt, before: statements.slice(0, index), after: statements.slice(index + 1) };
}
