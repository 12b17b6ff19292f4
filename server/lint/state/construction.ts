// What the rules on objects that escape their constructor share.
import type { Code, Expr, Method, Node, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains, has, statementOf, walk, withoutCasts } from '../../java/tree';

/** The constructor or instance initialiser in which the node runs directly. */
export function constructorOf(java: JavaFile, node: Node): Method | undefined {
  const code = java.threads.runnerOf(node);
  return code?.kind === 'method' && (code.form === 'constructor' || code === code.owner.instanceInit)
    ? code
    : undefined;
}

/** Whether the value is the object under construction, or a lambda or inner object that uses it. */
export function carriesThis(java: JavaFile, expr: Expr, type: TypeDecl): boolean {
  const value = withoutCasts(java.values.throughLocals(expr));
  if (value.kind === 'this') return java.values.typeOfThis(value) === type;
  if (value.kind === 'method-ref') return carriesThis(java, value.receiver, type);
  if (value.kind === 'lambda') return usesThis(java, value, type);
  if (value.kind !== 'new') return false;
  const decl = java.types.of(value)?.decl;
  const isInner = decl?.outer === type && !has(decl, 'static');
  return (isInner && usesThis(java, decl, type)) || value.args.some((argument) => carriesThis(java, argument, type));
}

export function usesThis(java: JavaFile, root: Code | TypeDecl, type: TypeDecl): boolean {
  let uses = false;
  walk(root, (node) => {
    const member =
      node.kind === 'name'
        ? node.variable
        : node.kind === 'call' && !node.receiver
          ? java.calls.target(node)
          : undefined;
    const isMember =
      member !== undefined && (member.kind === 'method' || member.role === 'field') && !has(member, 'static');
    if (isMember && java.values.implicitReceiver(node, member.owner) === type) uses = true;
    if (node.kind === 'this' && java.values.typeOfThis(node) === type) uses = true;
    return !uses;
  });
  return uses;
}

/** What may still be unbuilt when the node runs, as a clause. Absent if the node is the last step of a final class. */
export function stillUnbuilt(java: JavaFile, node: Node, constructor: Method): string | undefined {
  const { owner } = constructor;
  const end = (statementOf(node) ?? node).end;
  const assigned = java.accesses
    .in(constructor)
    .find((use) => use.kind === 'write' && use.code === constructor && use.node.start >= end);
  if (assigned) return `before \`${assigned.variable.name}\` is set`;
  const constructors = owner.methods.filter(({ form }) => form === 'constructor');
  const isFollowed = constructor.form === 'initializer' && constructors.some(({ body }) => body?.statements.length);
  if (isFollowed && contains(constructor, node)) return 'before the constructor has run';
  const isClosed = constructors.length > 0 && constructors.every((each) => has(each, 'private'));
  return has(owner, 'final') || has(owner, 'private') || owner.form !== 'class' || isClosed
    ? undefined
    : 'before a subclass is built';
}
