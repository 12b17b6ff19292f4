// Links each node to its parent and each name to its variable, and lists the nodes by kind.
import type { Code, FieldAccess, Node, Reference, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { append } from './memo';
import { MAX_NESTING, tooDeep } from './syntax/limits';
import { forEachChild } from './tree';

export interface NodeIndex {
  byKind: Map<Node['kind'], Node[]>;
  references: Map<Variable, Reference[]>;
}

const SCOPES = new Set<Node['kind']>(['type', 'block', 'method', 'lambda', 'loop', 'try', 'catch', 'switch']);

export function bind(java: JavaFile, index: NodeIndex): void {
  /** Innermost last. A type stands for its fields. */
  const scope: (Variable | TypeDecl)[] = [];
  const fieldAccesses: FieldAccess[] = [];
  let parent: Node | undefined;
  let code: Code | undefined;
  let depth = 0;

  const lookUp = (name: string): Variable | undefined => {
    for (let level = scope.length - 1; level >= 0; level--) {
      const entry = scope[level];
      const found = entry?.kind === 'type' ? java.types.fieldOf(entry, name) : entry;
      if (found?.name === name) return found;
    }
    for (const { decl } of java.types.staticImportsOf(name)) {
      const field = decl && java.types.fieldOf(decl, name);
      if (field) return field;
    }
    return undefined;
  };

  const visit = (node: Node) => {
    node.parent = parent;
    node.code = code;
    // Nodes come in many shapes, so reading `kind` is slow enough to do only once.
    const { kind } = node;
    append(index.byKind, kind, node);
    if (kind === 'literal') return;
    if (kind === 'name') {
      const variable = (node.variable = lookUp(node.name));
      if (variable) append(index.references, variable, node);
      return;
    }
    const outerParent = parent;
    const outerCode = code;
    const outerDepth = scope.length;
    if (kind === 'type') register(node);
    if (kind === 'type' || (kind === 'variable' && node.role !== 'field')) scope.push(node);
    if (kind === 'method' || kind === 'lambda') code = node;
    parent = node;
    // The parser reads a long chain in a loop, but every walk of its tree recurses.
    if (++depth > MAX_NESTING) throw tooDeep();
    forEachChild(node, visit);
    depth--;
    parent = outerParent;
    code = outerCode;
    if (kind === 'field-access') fieldAccesses.push(node);
    if (scope.length > outerDepth && SCOPES.has(kind)) scope.length = outerDepth;
  };

  const register = (type: TypeDecl) => {
    java.declaredTypes.set(type.qualifiedName, type);
    java.declaredNames.add(type.name);
  };
  const declare = (type: TypeDecl) => {
    register(type);
    type.memberTypes.forEach(declare);
  };
  java.unit.types.forEach(declare);
  java.unit.types.forEach(visit);

  // These need the types of expressions, and so come after every simple name.
  for (const access of fieldAccesses) {
    const owner = java.types.of(access.object) ?? java.types.named(access.object);
    access.variable = owner?.decl && owner.dimensions === 0 ? java.types.fieldOf(owner.decl, access.name) : undefined;
    if (access.variable) append(index.references, access.variable, access);
  }
}
