// What other files may know of a file: its declarations without their code, and what that code does. It keeps the
// tokens and no tree, and analyses the code only when another file first asks about it.
import { createHash } from 'node:crypto';
import type { Method, TypeDecl } from './ast';
import type { FileBehaviour, Path, Step } from './behaviour';
import { callSitesIn } from './callSites';
import { analyzeWithinLimits, JavaFile } from './file';
import { cached, once } from './memo';
import { parseOutline } from './syntax/parse';
import { tokenize, type Tokens } from './syntax/tokens';
import { spellingOf } from './syntax/words';
import { has } from './tree';
import { isConstant } from './values';

/** Places move with every edit, and links lead in circles. */
const NOT_IN_FINGERPRINT =
  /^(start|end|at|nameSpan|bodySpan|packageSpan|parent|code|owner|outer|unit|memberTypes|\w+ByName)$/;

export function summarize(path: string, source: string | Tokens): FileSummary {
  return new FileSummary(path, typeof source === 'string' ? tokenize(source) : source);
}

export class FileSummary {
  /** The named types, nested ones included. */
  readonly types: TypeDecl[];
  private readonly gathered: FileBehaviour = { steps: new Map(), initializerUses: new Map(), mutators: new Map() };
  /** Dropped when done, since a generator keeps its locals, and with them the tree. */
  private gathering?: Generator<void> = this.gather();

  constructor(
    readonly path: string,
    readonly tokens: Tokens,
  ) {
    this.types = withNested(new JavaFile(tokens, parseOutline(path, tokens)).unit.types);
    this.types.forEach(dropInitializers);
  }

  behaviour(): FileBehaviour {
    while (!this.prepareFurther());
    return this.gathered;
  }

  /** Does a small part of the work that `behaviour` would have to do, and says whether all is done. */
  prepareFurther(): boolean {
    if (this.gathering?.next().done) this.gathering = undefined;
    return !this.gathering;
  }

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
    const { steps, initializerUses, mutators } = this.behaviour();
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

  private *gather(): Generator<void> {
    const kept = this.gathered;
    const java = analyzeWithinLimits(this.path, this.tokens);
    if (!java) return;
    const { unit, behaviour } = java;
    for (const [position, source] of withNested(unit.types).entries()) {
      yield;
      const type = this.types[position] as TypeDecl;
      const uses = behaviour.initializerUses(source);
      if (uses.length > 0) kept.initializerUses.set(type, uses);
      for (const [index, written] of source.methods.entries()) {
        yield;
        const method = type.methods[index] as Method;
        const steps = written.form === 'method' ? behaviour.stepsOf(written) : [];
        if (steps.length > 0) kept.steps.set(method, steps.map(withoutLocals));
        if (behaviour.isMutator(written))
          kept.mutators.set(type, (kept.mutators.get(type) ?? new Set<Method>()).add(method));
      }
    }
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
