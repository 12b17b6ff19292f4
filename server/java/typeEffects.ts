// What a type's static initialiser needs, and which of its methods change it. Worked out from one file alone.
import type { Code, Method, Span, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { isMutatorName, libraryTypeNamed } from './library';
import { cached, NONE } from './memo';
import { contains, find, has } from './tree';
import { dottedName } from './types';

/** A use of a type that makes the JVM initialise it, unless the member is a constant. */
export interface TypeUse {
  type: string;
  member?: string;
  at: Span;
}

/** What a summary keeps of these effects. */
export interface TypeFacts {
  initializerUses: Map<TypeDecl, readonly TypeUse[]>;
  mutators: Map<TypeDecl, Set<Method>>;
}

const NO_METHODS: ReadonlySet<Method> = new Set();

export class TypeEffects {
  constructor(private readonly java: JavaFile) {}

  /** The other types that a type's static initialiser uses, directly or through the methods of its file. */
  initializerUses(type: TypeDecl): readonly TypeUse[] {
    return (
      (this.java.declares(type) ? this.ownInitializerUses(type) : this.elsewhere(type)?.initializerUses.get(type)) ??
      NONE
    );
  }

  /** Whether the method updates its object's state, in a class that has no means of making that safe. */
  isMutator(method: Method): boolean {
    return this.mutatorsOf(method.owner).has(method);
  }

  readonly mutatorsOf = cached((type: TypeDecl): ReadonlySet<Method> => {
    if (!mayHaveMutators(type)) return NO_METHODS;
    return this.java.declares(type) ? this.ownMutators(type) : (this.elsewhere(type)?.mutators.get(type) ?? NO_METHODS);
  });

  private elsewhere(type: TypeDecl): TypeFacts | undefined {
    return this.java.summaryOf(type)?.typeFacts();
  }

  private readonly ownInitializerUses = cached((type: TypeDecl): TypeUse[] => {
    const { java } = this;
    const uses = new Map<string, TypeUse>();
    const add = (name: string | undefined, member: string | undefined, { start, end }: Span) => {
      const isOther =
        name !== undefined && name !== type.name && name !== type.qualifiedName && !libraryTypeNamed(name);
      if (isOther && !uses.has(`${name} ${member}`))
        uses.set(`${name} ${member}`, { type: name, member, at: { start, end } });
    };
    if (!type.classInit.body?.statements.length) return [];
    const reached = new Set<Code>([type.classInit]);
    for (const code of reached) {
      if (!code.body) continue;
      // An initialiser that throws leaves its class unusable, whatever it needs on the way.
      const throws = find(code.body, 'throw');
      const onUsualPath = (node: Span) => !throws.some((statement) => contains(statement, node));
      for (const node of find(code.body, 'field-access').filter(onUsualPath))
        add(dottedName(node.object), node.name, node);
      for (const node of find(code.body, 'new').filter(onUsualPath))
        if (!node.body) add(node.type.name, undefined, node);
      for (const call of find(code.body, 'call').filter(onUsualPath)) {
        if (call.receiver) add(dottedName(call.receiver), `${call.name}()`, call);
        const target = call.receiver ? undefined : java.calls.target(call);
        if (target?.owner === type && has(target, 'static')) reached.add(target);
      }
    }
    return [...uses.values()];
  });

  private readonly ownMutators = cached((type: TypeDecl): Set<Method> => {
    const { java } = this;
    const mutators = new Set<Method>();
    if (/\bsynchronized\b|@Synchronized|@Locked/.test(java.source(type))) return mutators;
    for (const field of type.fields) {
      if (has(field, 'static')) continue;
      const made = java.values.soleValue(field);
      const isContainer = made?.kind === 'new' && libraryTypeNamed(made.type.name)?.safety === 'unsafe';
      for (const use of java.referencesTo(field)) {
        const { parent, code } = use;
        const isUpdate =
          parent?.kind === 'increment' ||
          (parent?.kind === 'assign' && parent.target === use && parent.operator !== '=');
        const isChange =
          isUpdate || (isContainer && parent?.kind === 'call' && parent.receiver === use && isMutatorName(parent.name));
        const isOwn = use.kind === 'name' || use.object.kind === 'this';
        if (isChange && isOwn && code?.kind === 'method' && code.form === 'method' && code.owner === type)
          mutators.add(code);
      }
    }
    for (const method of mutators) {
      for (const call of java.calls.callersOf(method)) {
        const isOnThis = call.kind === 'call' && (!call.receiver || call.receiver.kind === 'this');
        if (isOnThis && call.code?.kind === 'method' && call.code.form === 'method' && call.code.owner === type)
          mutators.add(call.code);
      }
    }
    return mutators;
  });
}

/** Told from the declarations alone, which spares analysing the code of another file. */
function mayHaveMutators({ form, fields, methods }: TypeDecl): boolean {
  const isCareful = (field: Variable) =>
    has(field, 'volatile') || /Lock|Atomic|Concurrent/.test(field.type?.name ?? '');
  const canChange = (field: Variable) => !has(field, 'static') && !(has(field, 'final') && isValue(field));
  const locks = methods.some((method) => has(method, 'synchronized'));
  return form === 'class' && fields.some(canChange) && !fields.some(isCareful) && !locks;
}

function isValue({ type }: Variable): boolean {
  return /^([a-z]+|String)$/.test(type?.name ?? '');
}
