// What other files may know of a file: its declarations without their code, and what that code does. It keeps the
// tokens and no tree, and works each part out only when another file first asks for it.
import { createHash } from 'node:crypto';
import type { Method, TypeDecl } from './ast';
import type { Path, Step } from './behaviour';
import { callSitesIn } from './callSites';
import { analyzeWithinLimits, JavaFile } from './file';
import { append, cached, NONE, once } from './memo';
import { withinLimits } from './syntax/limits';
import { implicitClassName, parseOutline } from './syntax/parse';
import { tokenize, type Tokens } from './syntax/tokens';
import { spellingOf, wordOf } from './syntax/words';
import { has } from './tree';
import type { TypeFacts } from './typeEffects';
import { isConstant } from './values';

const LOCK_TAKERS = [
  ...['synchronized', 'Synchronized', 'Locked', 'Read', 'Write', 'lock', 'lockInterruptibly', 'tryLock'],
  ...['readLock', 'readLockInterruptibly', 'tryReadLock', 'writeLock', 'writeLockInterruptibly', 'tryWriteLock'],
].map(wordOf);

const [OPEN, REFERENCE] = [wordOf('('), wordOf('::')];

/** Places move with every edit, and links lead in circles. */
const NOT_IN_FINGERPRINT =
  /^(start|end|at|nameSpan|bodySpan|packageSpan|parent|code|owner|outer|unit|memberTypes|\w+ByName)$/;

export function summarize(path: string, source: string | Tokens): FileSummary {
  return new FileSummary(path, typeof source === 'string' ? tokenize(source) : source);
}

export class FileSummary {
  /** Told from the tokens alone, so it may have a few too many. */
  readonly possibleTypeNames: string[];
  private facts?: TypeFacts;
  private readonly gathered = new Map<Method, Step[]>();
  /** Dropped when done, since a generator keeps its locals, and with them the tree. */
  private gathering?: Generator<void> = this.gatherSteps();

  constructor(
    readonly path: string,
    readonly tokens: Tokens,
  ) {
    this.possibleTypeNames = [...new Set([implicitClassName(path), ...tokens.namesAfterTypeKeywords()])];
  }

  /** The named types, nested ones included. None when the declarations are past a limit. */
  get types(): TypeDecl[] {
    return this.outline();
  }

  private readonly outline = once(() => {
    const { path, tokens } = this;
    const types = withNested(withinLimits(() => new JavaFile(tokens, parseOutline(path, tokens)))?.unit.types ?? []);
    types.forEach(dropInitializers);
    return types;
  });

  /** Kept apart from the steps, which cost as much again and are needed less often. */
  typeFacts(): TypeFacts {
    return (this.facts ??= this.factsIn(analyzeWithinLimits(this.path, this.tokens)));
  }

  steps(): ReadonlyMap<Method, Step[]> {
    while (!this.prepareFurther());
    return this.gathered;
  }

  /** Does a small part of the work that a later question would have to wait for, and says whether all is done. */
  prepareFurther(): boolean {
    if (this.gathering?.next().done) this.gathering = undefined;
    return !this.gathering;
  }

  readonly mayTakeLocks = once(() => LOCK_TAKERS.some((word) => this.tokens.vocabulary.includes(word)));

  /** Whether the method may take a lock by itself, and not through a call. Told from the tokens alone. */
  mayLockIn(method: Method): boolean {
    return this.mayTakeLocks() && this.tokens.wordsIn(method).some((word) => LOCK_TAKERS.includes(word));
  }

  /** Whether the method has no step, as a getter has none. Told from the tokens alone. */
  isInert(method: Method): boolean {
    const words = this.tokens.wordsIn(method);
    return words.indexOf(OPEN) === words.lastIndexOf(OPEN) && !words.includes(REFERENCE) && !this.mayLockIn(method);
  }

  /** The methods that do something while they hold a lock, by the simple names of its field and its type. */
  readonly lockHolders = once(() => {
    const holders = new Map<string, Method[]>();
    for (const [method, steps] of this.steps()) {
      const names = steps.flatMap(({ held }) =>
        held.flatMap(({ path, typeName }) => [path.members.at(-1) ?? path.type, typeName ?? []].flat()),
      );
      for (const name of new Set(names)) append(holders, name.slice(name.lastIndexOf('.') + 1), method);
    }
    return holders;
  });

  /**
   * A fact about this file's code, seen without the other files. It is kept until the file changes, so it must be plain
   * data that holds no node. Absent when the code is past a limit.
   */
  readonly remember = cached((compute: (java: JavaFile) => unknown) => {
    const java = analyzeWithinLimits(this.path, this.tokens);
    return java && compute(java);
  }) as <Value>(compute: (java: JavaFile) => Value) => Value | undefined;

  /** Equal for two versions of a file that look the same from other files. */
  readonly fingerprint = once((): string => {
    const steps = this.steps();
    const { initializerUses, mutators } = this.typeFacts();
    const facts = this.types.map((type) => [
      type,
      initializerUses.get(type),
      type.methods.map((method) => [steps.get(method), mutators.get(type)?.has(method)]),
    ]);
    const calls = [...(this.remember(callSitesIn) ?? [])];
    const typeNames = this.tokens.vocabulary.map(spellingOf).filter((name) => /^\p{Lu}/u.test(name));
    const text = JSON.stringify([this.types[0]?.unit.imports, facts, calls, typeNames.sort()], (key, value: unknown) =>
      NOT_IN_FINGERPRINT.test(key) ? undefined : value,
    );
    return createHash('sha1').update(text).digest('base64');
  });

  private *gatherSteps(): Generator<void> {
    const { types } = this;
    yield;
    const java = analyzeWithinLimits(this.path, this.tokens);
    yield;
    this.facts ??= this.factsIn(java);
    if (!java) return;
    for (const [position, source] of withNested(java.unit.types).entries()) {
      for (const [index, written] of source.methods.entries()) {
        yield;
        const steps = written.form === 'method' ? java.behaviour.stepsOf(written) : NONE;
        if (steps.length > 0) this.gathered.set(types[position]?.methods[index] as Method, steps.map(withoutLocals));
      }
    }
  }

  private factsIn(java: JavaFile | undefined): TypeFacts {
    const facts: TypeFacts = { initializerUses: new Map(), mutators: new Map() };
    if (!java) return facts;
    for (const [position, source] of withNested(java.unit.types).entries()) {
      const type = this.types[position] as TypeDecl;
      const uses = java.typeEffects.initializerUses(source);
      if (uses.length > 0) facts.initializerUses.set(type, uses);
      const written = java.typeEffects.mutatorsOf(source);
      const mutators = type.methods.filter((_, index) => written.has(source.methods[index] as Method));
      if (mutators.length > 0) facts.mutators.set(type, new Set(mutators));
    }
    return facts;
  }
}

function withNested(types: TypeDecl[]): TypeDecl[] {
  return types.flatMap((type) => [type, ...withNested(type.memberTypes)]);
}

/** Rules take a declaration that has code for one of the file being linted. */
function dropInitializers(type: TypeDecl): void {
  type.classInit.body = type.instanceInit.body = undefined;
  for (const field of type.fields) {
    const { initializer } = field;
    if (initializer && has(field, 'final')) {
      const madeAs = initializer.kind === 'new' && !initializer.body ? initializer.type : undefined;
      field.summarized = { isConstant: isConstant(field), madeAs };
    }
    field.initializer = field.parent = field.code = undefined;
  }
}

/** A local means nothing in another file beyond its type. */
function withoutLocals(step: Step): Step {
  const { held, lock, call } = step;
  for (const path of [...held.map((use) => use.path), lock?.path, call?.receiver, ...(call?.args ?? [])]) {
    if (path && isLocal(path)) path.root = 'local';
  }
  return step;
}

function isLocal({ root }: Path): boolean {
  return typeof root === 'string' && root.startsWith('local:');
}
