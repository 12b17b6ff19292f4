// Decides which calls to run at once: for one finding, or for a whole class.
import { NO_RACE } from '../../snippets/proofs';
import type { Method, Node, TypeDecl, Variable } from '../java/ast';
import { contains, enclosingMethod, has, isNull } from '../java/tree';
import type { Finding } from '../lint/rule';
import { hasBlank, prove, type Proven } from './proofs/choose';
import { alone, racesWithItself } from './proofs/alone';
import { mayDeadlock, noDeadlock } from './proofs/deadlock';
import type { Draft } from './proofs/pair';
import { isFresh, makerOf } from './scene/makers';
import { hidesRaces } from './scene/peek';
import { lazyChanges } from './subject/idioms';
import { fieldsOf, usesOf, type Operation } from './subject/operation';
import type { Subject } from './subject/subject';

interface Entry {
  host: TypeDecl;
  operation: Operation;
}

export interface ClassPlan {
  drafts: Draft[];
  omittedPairs: number;
  /** The fields that are taken to be used by one thread, and so have no test. */
  confined: string[];
}

const MOST_CANDIDATES = 6;
const MOST_PAIRS = 24;
const KEYS_PER_PAIR = 3;

export class Planner {
  private pairsSoFar = 0;

  constructor(private readonly subject: Subject) {}

  /** Empty when no call that a test can make leads to the finding. */
  forFinding(finding: Finding): { host: TypeDecl; drafts: Draft[] } | undefined {
    const { main } = this.subject.sources;
    const entries = this.entriesTo(main.path, finding.start);
    const related = finding.related.flatMap(({ path, start }) => this.entriesTo(path, start).slice(0, 2));
    if (finding.rule === 'lock-order-cycle') return this.forLockCycle(entries, related);

    const candidates = entries.flatMap((entry) => {
      const field = this.fieldOf(finding, entry.operation);
      if (finding.rule === 'unguarded-shared-write' && !field)
        return [{ entry, proven: [{ drafts: [racesWithItself(this.subject, entry.host, entry.operation)], rank: 0 }] }];
      return field ? [{ entry, proven: this.forField(entry, field, finding, related) }] : [];
    });
    const best = candidates
      .filter(({ proven }) => proven.length > 0)
      .sort((a, b) => (a.proven[0]?.rank ?? 0) - (b.proven[0]?.rank ?? 0))[0];
    this.pairsSoFar++;
    return best && { host: best.entry.host, drafts: best.proven.flatMap(({ drafts }) => drafts) };
  }

  /** A test for each pair of calls that touch the same state, when one of them changes it. */
  forClass(host: TypeDecl, suspected: Finding[]): ClassPlan {
    const { subject } = this;
    const operations = this.operationsOf(host).filter((operation) => !subject.isLifecycle(operation));
    const pairs = operations.flatMap((one, index) => operations.slice(index).map((other) => [one, other] as const));
    const confined = this.confinedFields(host, operations);
    const conflicts = pairs.flatMap(([one, other]) => {
      const [first, second] = one.changes.length > 0 ? [one, other] : [other, one];
      const isChanged = (field: Variable) => usesOf([...first.changes, ...second.changes], field).length > 0;
      const fields = fieldsOf(first.shared).filter(
        (field) => isChanged(field) && usesOf(second.shared, field).length > 0 && !confined.includes(field),
      );
      const takesTwoLocks = mayDeadlock(subject, host, first, second);
      return fields.length > 0 || takesTwoLocks ? [{ first, second, fields, takesTwoLocks }] : [];
    });
    // A call against itself finds the most, and two writers more than a writer and a reader.
    const weight = ({ first, second }: (typeof conflicts)[number]) =>
      first === second ? 0 : second.changes.length > 0 ? 1 : 2;
    const chosen = conflicts.toSorted((a, b) => weight(a) - weight(b)).slice(0, MOST_PAIRS);
    const drafts = chosen.flatMap(({ first, second, fields, takesTwoLocks }) => {
      const keyOffset = KEYS_PER_PAIR * this.pairsSoFar++;
      const proven = fields.slice(0, 3).map((field) => {
        const isSuspected = suspected.some(({ facts }) => facts.field?.name === field.name);
        const [writer, other] = usesOf(first.changes, field).length > 0 ? [first, second] : [second, first];
        return prove({ subject, host, first: writer, second: other, field, isSuspected, keyOffset });
      });
      const best = proven
        .toSorted((a, b) => a.rank - b.rank)
        .filter((one, index) => (index === 0 && !takesTwoLocks) || !isRaceOnly(one));
      return [
        ...(takesTwoLocks ? [noDeadlock(subject, host, first, second)] : []),
        ...best.flatMap((one) => one.drafts),
      ];
    });
    return { drafts, omittedPairs: conflicts.length - chosen.length, confined: confined.map(({ name }) => name) };
  }

  /** Where static state is a class's only sign of threads, each of its objects is taken to belong to one thread. */
  private confinedFields(host: TypeDecl, operations: Operation[]): Variable[] {
    const { subject } = this;
    const changed = fieldsOf(operations.flatMap(({ changes }) => changes));
    const [statics, others] = [
      changed.filter((field) => has(field, 'static')),
      changed.filter((field) => !has(field, 'static') && field.owner === host),
    ];
    const isShared = (field: Variable) =>
      hidesRaces(subject, field) || subject.sources.fileOf(field).sharing.evidence(field);
    return statics.length > 0 && !others.some(isShared) && isFresh(makerOf(subject, host)) ? others : [];
  }

  /** For a class whose calls change nothing that can be seen here: each call beside itself. */
  forEachCall(host: TypeDecl): Draft[] {
    return this.subject
      .api(host)
      .slice(0, MOST_CANDIDATES)
      .map((operation) => alone(this.subject, host, operation));
  }

  private forLockCycle(entries: Entry[], related: Entry[]) {
    const candidates = entries.flatMap(({ host, operation }) =>
      (related.length > 0 ? related : [{ operation }]).map((other) => ({
        host,
        isSelf: other.operation === operation,
        draft: noDeadlock(this.subject, host, operation, other.operation),
      })),
    );
    const cost = ({ isSelf, draft }: (typeof candidates)[number]) => (hasBlank(draft) ? 2 : 0) + Number(isSelf);
    const [best] = candidates.sort((a, b) => cost(a) - cost(b));
    return best && { host: best.host, drafts: [best.draft] };
  }

  /** The call beside itself if it changes the field, and beside the calls that it can clash with. Best first. */
  private forField({ host, operation }: Entry, field: Variable, finding: Finding, related: Entry[]): Proven[] {
    const { subject } = this;
    const changes = (other: Operation) => usesOf(other.changes, field).length > 0;
    const proveWith = (other: Operation) => {
      const [first, second] = changes(operation) ? [operation, other] : [other, operation];
      return prove({
        subject,
        host,
        first,
        second,
        field,
        isSuspected: true,
        keyOffset: KEYS_PER_PAIR * this.pairsSoFar,
      });
    };
    const others = [
      ...new Set([
        ...related.map((entry) => entry.operation),
        ...this.operationsOf(host),
        ...this.operationsOf(field.owner),
      ]),
    ].filter(
      (other) =>
        other !== operation &&
        !subject.isLifecycle(other) &&
        usesOf(other.shared, field).length > 0 &&
        (changes(operation) || changes(other)),
    );
    // What takes something away is the likeliest to pull it from under the call.
    const takes = (other: Operation) =>
      Number(
        usesOf(other.changes, field).some(({ action, values }) => /remove|clear/.test(action) || isNull(values[0])),
      );
    if (finding.rule === 'check-then-act') others.sort((a, b) => takes(b) - takes(a));
    const beside = (partners: Operation[]) => partners.slice(0, MOST_CANDIDATES).map(proveWith);
    const finished = (proven: Proven[]) =>
      proven.some(({ drafts }) => !drafts.some(hasBlank))
        ? proven.filter(({ drafts }) => !drafts.some(hasBlank))
        : proven;
    const byRank = (proven: Proven[]) => finished(proven).toSorted((a, b) => a.rank - b.rank);
    if (!changes(operation))
      return byRank(beside(others.length > 0 ? others : subject.passableOnce(host).filter(changes))).slice(0, 2);

    const self = proveWith(operation);
    const writers = others.filter(changes);
    if (finding.rule === 'lazy-init-reread') return byRank(beside(writers)).slice(0, 1);
    if (usesOf(lazyChanges(subject, operation), field).length > 0) return [self];
    // A call that takes some lock is safe beside itself. So is one that only overwrites or removes.
    const uses = usesOf(operation.changes, field);
    const needsPartner =
      (operation.locks.length > 0 && !has(field, 'static')) ||
      isRaceOnly(self) ||
      /locking|guarded-by-violation/.test(finding.rule) ||
      uses.every(({ action }) => action === 'clear') ||
      (finding.rule === 'check-then-act' &&
        uses.every(({ action }) => action !== 'put' && action !== 'add' && action !== 'step'));
    const partners = needsPartner
      ? [...byRank(beside(writers)), ...byRank(beside(others.filter((other) => !changes(other))))]
      : [];
    return finished([self, ...partners.slice(0, /locking/.test(finding.rule) ? 2 : 1)]);
  }

  /** The field that the linter names, or else the one that is changed at the finding or next after it. */
  private fieldOf(finding: Finding, operation: Operation): Variable | undefined {
    const named = operation.shared.find(({ field }) => field.name === finding.facts.field?.name);
    const isHere = ({ node, frame }: Operation['uses'][number]) =>
      frame.method.owner.unit.path === this.subject.sources.main.path && node.end > finding.start;
    return (named ?? operation.changes.find(isHere) ?? operation.changes[0])?.field;
  }

  /** Constructors count where they change state that exists already, as when they take an id from a static counter. */
  private operationsOf(host: TypeDecl): Operation[] {
    const { subject } = this;
    const isBuildable = host.form === 'class' && !has(host, 'abstract') && (!host.outer || has(host, 'static'));
    const constructors = host.methods.filter(
      (method) => isBuildable && method.form === 'constructor' && subject.sources.isVisible(method),
    );
    return [
      ...subject.api(host),
      ...constructors.map((method) => subject.operation(method)).filter(({ changes }) => changes.length > 0),
    ];
  }

  /** The calls that run the code at a place, the most direct first. */
  private entriesTo(path: string, offset: number): Entry[] {
    const { sources } = this.subject;
    const place = { start: offset, end: offset };
    const java = sources.files.find((file) => file.path === path);
    const method = java
      ?.all('method')
      .filter((candidate) => candidate.form !== 'initializer' && contains(candidate, place))
      .sort((a, b) => b.start - a.start)[0];
    const field = java
      ?.all('variable')
      .find((variable) => variable.role === 'field' && contains(variable.parent ?? variable, place));
    const isThere = (node: Node, within: Method) =>
      method
        ? enclosingMethod(node) === method
        : within.form !== 'initializer' && this.subject.flow.fieldAt(node) === field;
    const depth = (operation: Operation) =>
      operation.method === method
        ? 0
        : operation.sites.findIndex(({ node, frame }) => isThere(node, frame.method)) + 1 || Infinity;
    const entries = sources.types
      .filter((type) => type.unit.path === path || type.unit.packageName === sources.main.unit.packageName)
      .flatMap((host) => this.operationsOf(host).map((operation) => ({ host, operation, depth: depth(operation) })));
    const cost = (entry: (typeof entries)[number]) =>
      entry.depth +
      (entry.host.unit.path === path ? 0 : 10_000) +
      (entry.host === entry.operation.method.owner ? 0 : 0.5);
    return entries
      .filter((entry) => entry.depth < Infinity)
      .sort((a, b) => cost(a) - cost(b))
      .slice(0, MOST_CANDIDATES);
  }
}

const isRaceOnly = ({ drafts }: Proven) => drafts.every((draft) => draft.template === NO_RACE);
