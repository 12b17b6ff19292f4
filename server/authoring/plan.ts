// Decides which calls to run at once: for one finding, or for a whole class.
import type { Method, Node, TypeDecl, Variable } from '../java/ast';
import { contains, enclosingMethod, has, isNull } from '../java/tree';
import type { Finding } from '../lint/rule';
import { alone, racesWithItself } from './proofs/alone';
import { prove, type Proven } from './proofs/choose';
import { mayDeadlock, noDeadlock } from './proofs/deadlock';
import { exposes, hasBlank, surelyMisses, unrehearsed, type TestMethod } from './proofs/testMethod';
import { Rehearsal } from './rehearsal/rehearsal';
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
  tests: TestMethod[];
  omittedPairs: number;
  /** The fields that are taken to be used by one thread, and so have no test. */
  confined: string[];
}

const MOST_CANDIDATES = 6;
const MOST_PAIRS = 24;
const KEYS_PER_PAIR = 3;

export class Planner {
  private readonly rehearsal: Rehearsal;

  /** `pairsSoFar` moves the keys on, away from those of another test class on the same static state. */
  constructor(
    private readonly subject: Subject,
    private pairsSoFar = 0,
  ) {
    this.rehearsal = new Rehearsal(subject.sources);
  }

  /** Empty when no call that a test can make leads to the finding. */
  forFinding(finding: Finding): { host: TypeDecl; tests: TestMethod[] } | undefined {
    const { main } = this.subject.sources;
    const entries = this.entriesTo(main.path, finding.start);
    const related = finding.related.flatMap(({ path, start }) => this.entriesTo(path, start).slice(0, 2));
    if (finding.rule === 'lock-order-cycle') return this.forLockCycle(entries, related);

    const proofsAt = (entry: Entry): Proven[] => {
      const field = this.fieldOf(finding, entry.operation);
      if (field) return this.forField(entry, field, finding, related);
      if (finding.rule !== 'unguarded-shared-write') return [];
      return [{ tests: [unrehearsed(racesWithItself(this.subject, entry.host, entry.operation))], rank: 0 }];
    };
    let best: { entry: Entry; proven: Proven[]; rank: number } | undefined;
    for (const entry of entries) {
      const proven = proofsAt(entry);
      const rank = Math.min(...proven.map((one) => one.rank));
      if (rank < (best?.rank ?? Infinity)) best = { entry, proven, rank };
      const isSettled = best?.proven.some(
        ({ tests }) => tests.some(exposes) || (!this.rehearsal.canSearch && !tests.some(hasBlank)),
      );
      if (isSettled) break;
    }
    this.pairsSoFar++;
    return best && { host: best.entry.host, tests: best.proven.flatMap(({ tests }) => tests) };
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
    const byPair = chosen.map(({ first, second, fields, takesTwoLocks }) => {
      const keyOffset = KEYS_PER_PAIR * this.pairsSoFar++;
      const proven = fields.slice(0, 3).map((field) => {
        const isSuspected = suspected.some((finding) => finding.field?.name === field.name);
        const [writer, other] = usesOf(first.changes, field).length > 0 ? [first, second] : [second, first];
        return prove({ subject, host, first: writer, second: other, field, isSuspected, keyOffset }, this.rehearsal);
      });
      const best = proven
        .toSorted((a, b) => a.rank - b.rank)
        .filter((one, index) => (index === 0 && !takesTwoLocks) || !isRaceOnly(one));
      return [
        ...(takesTwoLocks ? noDeadlock({ subject, host, first, second, isSuspected: false }, this.rehearsal) : []),
        ...best.flatMap((one) => one.tests),
      ];
    });
    // A pair that cannot be brought to meet is left out, unless there is nothing else to show.
    const meeting = byPair
      .map((tests) => tests.filter((test) => !surelyMisses(test)))
      .filter(({ length }) => length > 0);
    const written = meeting.length > 0 || suspected.length > 0 ? meeting : byPair;
    return {
      tests: written.flat(),
      omittedPairs: conflicts.length - written.length,
      confined: confined.map(({ name }) => name),
    };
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
  forEachCall(host: TypeDecl): TestMethod[] {
    return this.subject
      .api(host)
      .slice(0, MOST_CANDIDATES)
      .map((operation) => unrehearsed(alone(this.subject, host, operation)));
  }

  private forLockCycle(entries: Entry[], related: Entry[]) {
    const candidates = entries.flatMap(({ host, operation }) =>
      (related.length > 0 ? related : [{ operation }]).map((other) => ({
        host,
        isSelf: other.operation === operation,
        tests: noDeadlock(
          { subject: this.subject, host, first: operation, second: other.operation, isSuspected: true },
          this.rehearsal,
        ),
      })),
    );
    const cost = ({ isSelf, tests }: (typeof candidates)[number]) =>
      (tests.some(hasBlank) ? 4 : tests.some(exposes) ? 0 : 2) + Number(isSelf);
    const [best] = candidates.sort((a, b) => cost(a) - cost(b));
    return best && { host: best.host, tests: best.tests };
  }

  /** The call beside itself if it changes the field, and beside the calls that it can clash with. Best first. */
  private forField({ host, operation }: Entry, field: Variable, finding: Finding, related: Entry[]): Proven[] {
    const { subject } = this;
    const changes = (other: Operation) => usesOf(other.changes, field).length > 0;
    const proveWith = (other: Operation) => {
      const [first, second] = changes(operation) ? [operation, other] : [other, operation];
      const keyOffset = KEYS_PER_PAIR * this.pairsSoFar;
      return prove({ subject, host, first, second, field, isSuspected: true, keyOffset }, this.rehearsal);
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
      proven.some(({ tests }) => !tests.some(hasBlank)) ? proven.filter(({ tests }) => !tests.some(hasBlank)) : proven;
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
      uses.every(({ action }) => action === 'clear') ||
      (finding.rule === 'check-then-act' &&
        uses.every(({ action }) => action !== 'put' && action !== 'add' && action !== 'step'));
    const isLocking = /locking|guarded-by-violation/.test(finding.rule);
    if (self.tests.some((test) => exposes(test) && test.isSure) && !isLocking) return [self];
    const callable =
      others.length > 0 ? others : subject.passableOnce(host).filter((other) => usesOf(other.shared, field).length > 0);
    const isTelling = ({ tests }: Proven) => Number(tests.some(exposes));
    const partners = [
      ...byRank(beside(callable.filter(changes))),
      ...byRank(beside(callable.filter((other) => !changes(other)))),
    ]
      .filter((partner) => isLocking || needsPartner || isTelling(partner) || self.tests.every(surelyMisses))
      .sort((a, b) => isTelling(b) - isTelling(a))
      .slice(0, /locking/.test(finding.rule) ? 2 : 1);
    const isIdle =
      !isTelling(self) &&
      self.tests.every(({ isSure }) => isSure) &&
      hidesRaces(subject, field) &&
      partners.some(isTelling);
    return finished(isIdle ? partners : [self, ...partners]);
  }

  /** The field that the linter names, or else the one that is changed at the finding or next after it. */
  private fieldOf(finding: Finding, operation: Operation): Variable | undefined {
    const named = operation.shared.find(({ field }) => field.name === finding.field?.name);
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

const isRaceOnly = ({ tests }: Proven) => tests.every((test) => test.isRaceOnly);
