import type { Code, Method, TypeDecl, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { FileSummary } from '../../java/summary';
import type { Task } from '../../java/threads';
import { contains, enclosingMethod, has, outermostType, walk } from '../../java/tree';
import type { TypeUse } from '../../java/typeEffects';
import { isConstant } from '../../java/values';
import type { Problem, Rule } from '../rule';
import { callsIn, MAX_CALLING_FILES } from '../state/callSearch';
import { withDoubt, type Doubt } from '../state/doubt';
import { inLargerCode, internalPackage, needsSignOfHarm } from '../state/harm';
import { startOf, waitsWithin } from '../state/overlap';

interface Need {
  use: TypeUse;
  by: TypeDecl;
  needed: TypeDecl;
}

const MAX_CYCLE = 3;

export const classInitDeadlock: Rule = {
  id: 'class-init-deadlock',
  severity: 'warning',
  summary: 'Static initialisers need each other, or a subclass, or wait for a thread that needs the class.',
  supersedes: ['shared-mutable-static'],
  check(java, report) {
    const inCycle = new Set<TypeDecl>();
    for (const type of java.all('type')) {
      if (!type.classInit.body?.statements.length) continue;
      const problem = needsSubclass(java, type) ?? (inCycle.has(type) ? undefined : needsItself(java, type, inCycle));
      if (problem) report(problem);
      for (const task of java.threads.tasks) {
        if (!waitsForTask(java, type, task)) continue;
        const message = `The static initialiser of ${type.name} waits for another thread, which cannot run this code until ${type.name} is initialised. That is a deadlock.`;
        const at = task.site.kind === 'call' ? task.site.nameSpan : task.site.type;
        const isIndirect = java.threads.runnerOf(task.site) !== type.classInit && task.code?.owner !== type;
        const doubt = inLargerCode(java, type, () =>
          isIndirect ? 'the thread may not need the class on this path' : undefined,
        );
        report(withDoubt({ at, message, covers: task.code && [task.code] }, doubt));
      }
    }
  },
};

/** The types that must be initialised for this one to be. */
function needsOf(java: JavaFile, by: TypeDecl): Need[] {
  const { types } = java;
  return java.typeEffects.initializerUses(by).flatMap((use) => {
    const named = types.resolveName(use.type, by)?.decl;
    const field = named && use.member !== undefined ? types.fieldOf(named, use.member) : undefined;
    const method = named && use.member?.endsWith('()') ? types.methodsOf(named, use.member.slice(0, -2))[0] : undefined;
    const isEnumMethod = named?.form === 'enum' && /^(values|valueOf)\(/.test(use.member ?? '');
    const needed = use.member === undefined || isEnumMethod ? named : (field ?? method)?.owner;
    return needed && needed !== by && !(field && isConstant(field)) ? { use, by, needed } : [];
  });
}

/** Whether code outside its file can be the first to touch the type. */
function canBeInitializedAlone(type: TypeDecl): boolean {
  if (has(type, 'private') || type.code) return false;
  const constructors = type.methods.filter(({ form }) => form === 'constructor');
  return (
    (constructors.length === 0 && type.form !== 'interface') ||
    constructors.some((each) => !has(each, 'private')) ||
    initializingStatics(type).length > 0
  );
}

/** The static members that other files can use, and whose use initialises the type. */
function initializingStatics({ methods, fields }: TypeDecl): (Method | Variable)[] {
  return [...methods, ...fields.filter((field) => !isConstant(field))].filter(
    (member) => has(member, 'static') && !has(member, 'private'),
  );
}

function meansAnother({ types }: JavaFile, file: FileSummary, type: TypeDecl): boolean {
  const meant = types.resolveName(type.name, file.types[0]);
  return meant !== undefined && meant.name !== type.qualifiedName;
}

/** A declaration, a cast, `instanceof` and `catch` name a type without initialising it. */
function mayInitialize(java: JavaFile, file: FileSummary, type: TypeDecl): boolean {
  return (
    type.form === 'enum' ||
    file.types.some(({ superclass }) => superclass?.name.endsWith(type.name)) ||
    initializingStatics(type).some(({ name }) => file.tokens.has(name)) ||
    callsIn(java, file, type.instanceInit).length > 0
  );
}

/** No other file uses the type, so that only the initialisers of the cycle bring it in. */
function neverFirst(java: JavaFile, type: TypeDecl, cycle: TypeDecl[]): Doubt {
  const isPlain = [type, ...cycle].every((each) => java.declares(each) && !needsSignOfHarm(java, each));
  const isOpen = [...type.methods, ...type.fields].some((each) => has(each, 'public') && has(each, 'static'));
  const isEntry =
    isOpen && !cycle.some((each) => java.types.isSubtype(type, each) && each !== type) && has(type, 'public');
  if (!isPlain && internalPackage(java)) return internalPackage(java);
  return isPlain || isEntry || isUsedOutside(java, type, cycle)
    ? undefined
    : `nothing else in the workspace uses ${type.name}`;
}

function isUsedOutside(java: JavaFile, type: TypeDecl, cycle: TypeDecl[]): boolean {
  const canBeMade =
    type.methods.every((each) => each.form !== 'constructor' || has(each, 'public')) ||
    [...type.fields, ...type.methods].some((each) => has(each, 'static') && !has(each, 'private'));
  if (!canBeMade) return false;
  const users = java.workspace?.filesWith(type.name, type.unit.path) ?? [];
  const outsiders = users.filter(
    (file) => !cycle.some(({ unit }) => unit.path === file.path) && !meansAnother(java, file, type),
  );
  return outsiders.length > MAX_CALLING_FILES || outsiders.some((file) => mayInitialize(java, file, type));
}

function needsSubclass(java: JavaFile, type: TypeDecl): Problem | undefined {
  // A class initialises only those of its interfaces that have default methods.
  if (type.form === 'interface' && !type.methods.some((method) => has(method, 'default'))) return undefined;
  const need = needsOf(java, type).find(
    ({ needed }) => needed.form !== 'interface' && java.types.isSubtype(needed, type) && canBeInitializedAlone(needed),
  );
  if (!need) return undefined;
  const { name, nameSpan, unit } = need.needed;
  const isInternal =
    (has(outermostType(type), 'public') || !java.declares(need.needed)) &&
    !has(need.needed, 'public') &&
    !has(need.needed, 'protected');
  return withDoubt(
    {
      at: need.use.at,
      message: `Initialising ${type.name} needs its subclass ${name}, which needs ${type.name}. Two threads that first use one each can deadlock. Move this to a holder class.`,
      related: [{ at: nameSpan, path: unit.path, message: `${name} extends ${type.name}` }],
    },
    isInternal ? `only its own package can use ${name} first` : neverFirst(java, need.needed, [type]),
  );
}

function needsItself(java: JavaFile, type: TypeDecl, inCycle: Set<TypeDecl>): Problem | undefined {
  if (!canBeInitializedAlone(type)) return undefined;
  const seen = new Set([type]);
  const chains = needsOf(java, type).map((need) => [need]);
  for (const chain of chains) {
    const [first, ...rest] = chain;
    const last = chain.at(-1)?.needed;
    if (
      first &&
      last === type &&
      rest.some(
        ({ by }) =>
          canBeInitializedAlone(by) && (outermostType(by) !== outermostType(type) || has(by, 'public') || !by.outer),
      )
    ) {
      for (const { by } of chain) inCycle.add(by);
      const cycle = chain.map(({ by }) => by);
      const problem = {
        at: first.use.at,
        message: `Initialising ${type.name} needs ${chain.map(({ needed }) => needed.name).join(', which needs ')}. Two threads that first use one each can deadlock.`,
        related: rest.map(({ by, needed, use }) => ({
          at: use.at,
          path: by.unit.path,
          message: `${by.name} needs ${needed.name} here`,
        })),
      };
      return withDoubt(
        problem,
        inLargerCode(java, type, () =>
          chain.length > 2 || !type.classInit.body?.statements.some((each) => contains(each, first.use.at))
            ? 'one of these steps may be taken only on a rare path'
            : undefined,
        ) ?? cycle.map((each) => neverFirst(java, each, cycle)).find(Boolean),
      );
    }
    if (!last || seen.has(last) || chain.length >= MAX_CYCLE) continue;
    if (chain.length === MAX_CYCLE - 1 && !mayName(java, last, type)) continue;
    seen.add(last);
    chains.push(...needsOf(java, last).map((need) => [...chain, need]));
  }
  return undefined;
}

function waitsForTask(java: JavaFile, type: TypeDecl, task: Task): boolean {
  const starter = java.threads.runnerOf(task.site);
  if (!starter || !task.code?.body || !java.threads.runBy(type.classInit).has(starter) || starter.owner !== type)
    return false;
  const start = startOf(java, task);
  const waits = task.via === 'parallel-stream' || waitsWithin(java, start, (enclosingMethod(start) ?? starter).end);
  return waits && needsClass(java, task.code, type);
}

/** A lambda's body is a method of the class, so running it needs the class whatever it does. */
function needsClass(java: JavaFile, code: Code, type: TypeDecl): boolean {
  let needs = code.owner === type;
  walk(code, (node) => {
    const member =
      node.kind === 'name' || node.kind === 'field-access'
        ? node.variable
        : node.kind === 'call' || node.kind === 'new'
          ? java.calls.target(node)
          : undefined;
    const isStatic = member?.owner === type && (has(member, 'static') || node.kind === 'new');
    if (isStatic && !(member.kind === 'variable' && isConstant(member))) needs = true;
  });
  return needs;
}

/** Told from the tokens, which spares analysing the code of another file. */
function mayName(java: JavaFile, user: TypeDecl, { name }: TypeDecl): boolean {
  return java.summaryOf(user)?.tokens.has(name) ?? true;
}
