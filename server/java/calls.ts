// Which method a call runs, and who calls a method.
import type { Call, Code, Expr, Method, MethodRef, New, TypeDecl } from './ast';
import type { JavaFile } from './file';
import { append, cached, memoize, once } from './memo';
import { annotation, enclosingType, has, outermostType, walk } from './tree';
import { isPrimitive } from './types';

export type Invocation = Call | New | MethodRef;

export class Calls {
  constructor(private readonly java: JavaFile) {}

  /** The method or constructor, where its source is in the workspace. */
  readonly target = memoize((invocation: Invocation): Method | undefined => {
    const candidates = this.candidates(invocation);
    return invocation.kind === 'method-ref' ? candidates[0] : this.chooseOverload(candidates, invocation.args);
  });

  /** The calls and references to a method in this file. */
  readonly callersOf = cached((method: Method): Invocation[] => {
    const { java } = this;
    const named: Invocation[] =
      method.form === 'constructor'
        ? [...(this.creationsByName().get(method.name) ?? []), ...java.callsNamed('this', 'super')]
        : java.callsNamed(method.name);
    const references = this.referencesByName().get(method.form === 'constructor' ? 'new' : method.name) ?? [];
    return [...named, ...references].filter((invocation) => this.target(invocation) === method);
  });

  /** Whether only this file can call the method. */
  allCallersKnown(method: Method): boolean {
    if (!this.java.declares(method) || this.mayBeCalledByFramework(method)) return false;
    if (has(method, 'private')) return true;
    const { owner } = method;
    const isHidden = has(owner, 'private') || owner.code !== undefined;
    if (!isHidden || has(method, 'public') || this.overridden(method)) return false;
    return !has(method, 'protected') && this.callersOf(method).length > 0;
  }

  /** Whether the method is hidden from the users of a public class, so that only its package or subclasses call it. */
  readonly isInternal = cached((method: Method): boolean => {
    const { owner } = method;
    const top = outermostType(owner);
    if (method.form !== 'method' || has(method, 'private') || !has(top, 'public')) return false;
    if (this.mayBeCalledByFramework(method)) return false;
    // A container calls a servlet's protected methods on many threads, with no lock.
    if (has(method, 'protected'))
      return this.java.sharing.singleton(owner)?.form !== 'servlet' && !annotation(owner, 'Component');
    if (!has(method, 'public')) return hasPublicApi(top);
    const mayOverride = owner.superclass !== undefined || owner.interfaces.length > 0;
    return method.name.endsWith('Internal') || (has(owner, 'private') && !mayOverride);
  });

  /** A framework may call an annotated method, even a private one. One that this file calls is more likely just marked. */
  private mayBeCalledByFramework(method: Method): boolean {
    const marks = method.annotations.filter(({ name }) => !INERT_ANNOTATION.test(name));
    if (marks.length === 0) return false;
    return (
      !has(method, 'private') ||
      marks.some(({ name }) => CALLBACK_ANNOTATION.test(name)) ||
      this.callersOf(method).length === 0
    );
  }

  /** Whether the calls in this file show how the method is meant to be called. */
  isHelper(method: Method): boolean {
    return (
      this.allCallersKnown(method) ||
      (this.java.declares(method) && this.isInternal(method) && this.callersOf(method).length > 0)
    );
  }

  /** The invocations written in the code, those in its lambdas included. */
  readonly in = cached((code: Code): Invocation[] => {
    const found: Invocation[] = [];
    walk(code, (node) => {
      if (node.kind === 'call' || node.kind === 'new' || node.kind === 'method-ref') found.push(node);
      return node.kind !== 'type';
    });
    return found;
  });

  /** The nearest method in a workspace supertype that this one overrides. */
  overridden(method: Method): Method | undefined {
    if (method.form !== 'method' || has(method, 'static') || has(method, 'private')) return undefined;
    return this.java.types
      .methodsOf(method.owner, method.name)
      .find((other) => other.owner !== method.owner && !has(other, 'private') && sameParameters(method, other));
  }

  private candidates(invocation: Invocation): Method[] {
    const { types } = this.java;
    if (invocation.kind === 'new') return constructorsOf(types.resolve(invocation.type, invocation)?.decl);
    const { receiver, name } = invocation;
    if (receiver) {
      const owner = types.of(receiver) ?? types.named(receiver);
      if (!owner?.decl || owner.dimensions > 0) return [];
      return name === 'new' ? constructorsOf(owner.decl) : types.methodsOf(owner.decl, name);
    }
    const self = enclosingType(invocation);
    if (name === 'this') return constructorsOf(self);
    if (name === 'super') return constructorsOf(self?.superclass && types.supertypes(self)[0]?.decl);
    for (let type = self; type; type = type.outer) {
      const methods = types.methodsOf(type, name);
      if (methods.length > 0) return methods;
    }
    return types.staticImportsOf(name).flatMap(({ decl }) => (decl ? types.methodsOf(decl, name) : []));
  }

  private chooseOverload(candidates: Method[], args: Expr[]): Method | undefined {
    const exact = candidates.filter(({ parameters }) => parameters.length === args.length);
    if (exact.length === 0) {
      return candidates.find(({ isVarargs, parameters }) => isVarargs && args.length >= parameters.length - 1);
    }
    if (exact.length === 1) return exact[0];
    const scores = exact.map((method) => this.fit(method, args));
    return exact[scores.indexOf(Math.max(...scores))];
  }

  /** Higher where the arguments' types are known to match the parameters'. */
  private fit(method: Method, args: Expr[]): number {
    const { types } = this.java;
    return method.parameters.reduce((score, parameter, index) => {
      const given = args[index] && types.of(args[index]);
      const wanted = types.of(parameter);
      if (!given || !wanted) return score;
      if (given.dimensions !== wanted.dimensions || isPrimitive(given) !== isPrimitive(wanted)) return score - 2;
      if (given.name === wanted.name) return score + 2;
      const isSubtype = given.decl && wanted.decl ? types.isSubtype(given.decl, wanted.decl) : false;
      return score + (isSubtype || types.isA(given, wanted.library ?? '') ? 1 : -1);
    }, 0);
  }

  private readonly creationsByName = once(() => {
    const creations = new Map<string, New[]>();
    for (const node of this.java.all('new')) append(creations, node.type.name.replace(/.*\./, ''), node);
    return creations;
  });

  private readonly referencesByName = once(() => {
    const references = new Map<string, MethodRef[]>();
    for (const node of this.java.all('method-ref')) append(references, node.name, node);
    return references;
  });
}

const INERT_ANNOTATION =
  /^(Suppress\w*|Override|Deprecated|SafeVarargs|GuardedBy|Synchronized|Locked|Read|Write|SneakyThrows|\w*Null\w*|Nonnull|\w*ReturnValue|\w+Inline|VisibleForTesting)$/;
const CALLBACK_ANNOTATION =
  /^(Schedule\w*|Subscribe\w*|Timeout|Async\w*|FXML|Inject|Autowired|(On|Pre|Post|Before|After|Around)([A-Z]\w*)?|\w*(Listener|Handler|Mapping|Callback|Event|Native|JNI))$/;

/** Whether a class offers methods to other packages, unlike a program or a test in one file. */
export function hasPublicApi(type: TypeDecl): boolean {
  return (
    has(type, 'public') &&
    type.methods.some((each) => has(each, 'public') && each.name !== 'main' && !annotation(each, 'Test'))
  );
}

function constructorsOf(type: TypeDecl | undefined): Method[] {
  return type?.methods.filter(({ form }) => form === 'constructor') ?? [];
}

function sameParameters(method: Method, parent: Method): boolean {
  const variables = [...parent.typeParameters, ...parent.owner.typeParameters];
  return (
    method.parameters.length === parent.parameters.length &&
    parent.parameters.every(({ type }, index) => {
      const own = method.parameters[index]?.type;
      return variables.includes(type?.name ?? '') || (own?.name === type?.name && own?.dimensions === type?.dimensions);
    })
  );
}
