import { Accesses } from './accesses';
import type { Call, Node, NodeOf, Reference, Span, TypeDecl, Unit, Variable } from './ast';
import { Behaviour } from './behaviour';
import { bind, type NodeIndex } from './bind';
import { Calls } from './calls';
import { Locks } from './locks';
import { append, cached, NONE, once } from './memo';
import { ThreadSafety } from './safety';
import { Sharing } from './sharing';
import type { FileSummary } from './summary';
import { withinLimits } from './syntax/limits';
import { parse } from './syntax/parse';
import { tokenize, type Tokens } from './syntax/tokens';
import { Threads } from './threads';
import { TypeEffects } from './typeEffects';
import { Types } from './types';
import { Values } from './values';
import type { Workspace } from './workspace';

/** Analyses one file. With a workspace, names also resolve to its other files. */
export function analyze(path: string, source: string | Tokens, workspace?: Workspace): JavaFile {
  const tokens = typeof source === 'string' ? tokenize(source) : source;
  return new JavaFile(tokens, parse(path, tokens), workspace);
}

/** Absent for code that is nested too deeply, of which the user is told when that file is linted. */
export function analyzeWithinLimits(path: string, tokens: Tokens, workspace?: Workspace): JavaFile | undefined {
  return withinLimits(() => analyze(path, tokens, workspace));
}

/** One file with its names resolved. Each further analysis runs when a rule first asks for it. */
export class JavaFile {
  readonly path: string;
  readonly text: string;
  /** This file's types, by qualified name. */
  readonly declaredTypes = new Map<string, TypeDecl>();
  /** Their simple names. */
  readonly declaredNames = new Set<string>();
  readonly types = new Types(this);
  readonly values = new Values(this);
  readonly calls = new Calls(this);
  readonly accesses = new Accesses(this);
  readonly locks = new Locks(this);
  readonly threads = new Threads(this);
  readonly sharing = new Sharing(this);
  readonly behaviour = new Behaviour(this);
  readonly typeEffects = new TypeEffects(this);
  readonly safety = new ThreadSafety(this);
  private readonly index: NodeIndex = { byKind: new Map(), references: new Map() };

  constructor(
    readonly tokens: Tokens,
    readonly unit: Unit,
    readonly workspace?: Workspace,
  ) {
    this.text = tokens.text;
    this.path = unit.path;
    bind(this, this.index);
  }

  get comments(): Span[] {
    return this.findComments();
  }

  private readonly findComments = once(() => this.tokens.comments());

  source({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  all<Kind extends Node['kind']>(kind: Kind): readonly NodeOf<Kind>[] {
    return (this.index.byKind.get(kind) ?? NONE) as NodeOf<Kind>[];
  }

  callsNamed(...names: string[]): Call[] {
    const byName = this.callsByName();
    const calls: Call[] = [];
    for (const name of names) for (const call of byName.get(name) ?? NONE) calls.push(call);
    return calls;
  }

  referencesTo(variable: Variable): readonly Reference[] {
    return this.index.references.get(variable) ?? NONE;
  }

  /** The fields that this file uses, its own and those of other files. */
  readonly usedFields = once(() => [...this.index.references.keys()].filter(({ role }) => role === 'field'));

  /** Whether the declaration is in this file, and so has its code. */
  declares(node: TypeDecl | { owner: TypeDecl }): boolean {
    return ('owner' in node ? node.owner : node).unit === this.unit;
  }

  /** What the workspace knows of the file that declares the type. */
  summaryOf({ unit }: TypeDecl): FileSummary | undefined {
    return this.workspace?.summary(unit.path);
  }

  /** Not a WeakMap beside the caller: its values outlive minor collections, and would drag each tree along. */
  readonly remember = cached((compute: (java: JavaFile) => unknown) => compute(this)) as <Value>(
    compute: (java: JavaFile) => Value,
  ) => Value;

  private readonly callsByName = once(() => {
    const calls = new Map<string, Call[]>();
    for (const call of this.all('call')) append(calls, call.name, call);
    return calls;
  });
}
