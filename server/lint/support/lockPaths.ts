// Follows one lock along every path through a method or lambda, exceptions included, counting its holds. Conditions
// that decide whether the lock is taken or released are remembered, so that `if (locked) unlock()` is understood.
import type { Call, Code, Expr, Loop, Node, Switch, Try, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, forEachChild, isNull, variableOf, walk, withoutCasts } from '../../java/tree';
import { catches, isInFinally, isRisky, stops, thrownBy, type Thrown } from './throwing';

export type Step = 'lock' | 'try' | 'unlock';

interface State {
  /** Below zero when a caller's hold is given up. */
  holds: number;
  /** Conditions by their text. `undefined` where a local that decides one was given a value that we cannot judge. */
  facts: Readonly<Record<string, boolean | undefined>>;
  /** The path rests on a guess about such a condition, and may not exist. */
  isGuess?: boolean;
  takenAt?: Call;
  /** What most recently threw, failed or released on this path. */
  cause?: Node;
}

export interface PathEnd extends State {
  how: 'end' | 'return' | 'throw' | 'break' | 'continue';
  label?: string;
  thrown?: Thrown;
  at?: Node;
}

export interface Paths {
  ends: PathEnd[];
  /** Each release that a path reaches with no hold, and what led there. */
  strays: Map<Call, Node | undefined>;
}

const MAX_STATES = 200;
const MAX_VISITS = 200_000;
const MAX_HOLDS = 2;
const HOLD_TESTS =
  /^(isHeldByCurrentThread|is(Read|Write)?Locked(ByCurrentThread)?|get(Read|Write)?HoldCount|is(Read|Write)?LockStamp)$/;

class TooManyPaths extends Error {}

/** Absent when there are too many paths to tell. */
export function followPaths(java: JavaFile, code: Code, steps: ReadonlyMap<Call, Step>): Paths | undefined {
  try {
    return new PathFollower(java, steps).follow(code);
  } catch (error) {
    if (error instanceof TooManyPaths) return undefined;
    throw error;
  }
}

function distinct<Item extends State>(states: Item[], isAlike?: (one: Item, other: Item) => boolean): Item[] {
  if (states.length < 2) return states;
  const kept: Item[] = [];
  for (const state of states) {
    if (kept.some((other) => isSameState(state, other) && (isAlike?.(state, other) ?? true))) continue;
    if (kept.push(state) > MAX_STATES) throw new TooManyPaths();
  }
  return kept;
}

function isSameState(one: State, other: State): boolean {
  if (one.holds !== other.holds || one.isGuess !== other.isGuess) return false;
  return one.facts === other.facts || (isAmong(one.facts, other.facts) && isAmong(other.facts, one.facts));
}

function isAmong(some: State['facts'], all: State['facts']): boolean {
  for (const text in some) if (some[text] !== all[text] || !(text in all)) return false;
  return true;
}

function leavesAlike(one: PathEnd, other: PathEnd): boolean {
  return one.how === other.how && one.label === other.label && one.thrown === other.thrown;
}

class PathFollower {
  /** Paths that have left their statement, and have not yet arrived anywhere. */
  private leaving: PathEnd[] = [];
  private readonly strays: Paths['strays'] = new Map();
  private readonly deciding = new Set<string>();
  private visits = 0;

  constructor(
    private readonly java: JavaFile,
    private readonly steps: ReadonlyMap<Call, Step>,
  ) {
    for (const call of steps.keys()) {
      const user = ancestorsInCode(call).find(({ kind }) => kind !== 'binary' && kind !== 'unary');
      const kept = user?.kind === 'assign' ? variableOf(user.target) : user;
      if (kept?.kind === 'variable') this.deciding.add(kept.name).add(`${kept.name}==0`);
      for (const branch of ancestorsInCode(call)) {
        if ('condition' in branch && branch.condition)
          walk(branch.condition, (part) => this.deciding.add(this.atomOf(part).text));
      }
    }
  }

  follow(code: Code): Paths {
    const ends = this.run(code.body, [{ holds: 0, facts: {} }]).map((state): PathEnd => ({ ...state, how: 'end' }));
    return { ends: [...ends, ...this.leaving], strays: this.strays };
  }

  /** Gives the states in which the node completes normally. */
  private run(node: Node | undefined, states: State[]): State[] {
    if (!node || states.length === 0) return states;
    if (++this.visits > MAX_VISITS) throw new TooManyPaths();
    switch (node.kind) {
      case 'name':
      case 'literal':
      case 'lambda':
      case 'type':
      case 'assert':
        return states;
      case 'if':
      case 'ternary': {
        const [yes, no] = this.test(node.condition, states);
        return distinct([...this.run(node.whenTrue, yes), ...this.run(node.whenFalse, no)]);
      }
      case 'variable':
        return node.initializer ? this.assign(node, node.initializer, states) : states;
      case 'assign':
      case 'increment': {
        const target = node.target.kind === 'name' ? node.target.variable : undefined;
        if (!target) break;
        if (node.kind === 'assign' && node.operator === '=') return this.assign(target, node.value, states);
        return this.runParts(node, states).map((state) => this.learn(state, target, {}));
      }
      case 'binary':
        if (node.operator === '&&' || node.operator === '||') return distinct(this.test(node, states).flat());
        break;
      case 'call':
        if (this.steps.has(node)) return distinct(this.step(node, states).flat());
        break;
      case 'loop':
        return this.runLoop(node, states);
      case 'labeled':
        return this.arriving('break', [node.label], () => this.run(node.body, states));
      case 'switch':
        return this.arriving('break', [undefined], () => this.runSwitch(node, states));
      case 'try':
        return this.runTry(node, states);
      case 'return':
      case 'throw':
        return this.leave(this.run(node.value, states), { how: node.kind, at: node, thrown: 'anything' });
      case 'yield':
        return this.leave(this.run(node.value, states), { how: 'break' });
      case 'break':
      case 'continue':
        return this.leave(states, { how: node.kind, label: node.label });
    }
    return this.runParts(node, states);
  }

  private runParts(node: Node, states: State[]): State[] {
    let current = states;
    forEachChild(node, (child) => (current = this.run(child, current)));
    const thrown = this.thrownBy(node);
    if (thrown) this.leave(current, { how: 'throw', at: node, thrown }, node);
    return current;
  }

  private thrownBy(node: Node): Thrown | undefined {
    // Whether a helper that throws has the lock by then is its own affair.
    if (node.kind === 'call' && this.steps.has(node) && !this.java.locks.operation(node)) return undefined;
    if (this.namesTheLock(node)) return undefined;
    // Whoever wrote a `finally` block has thought of exceptions, so only plain risks count there.
    return isInFinally(node) && !isRisky(this.java, node) ? undefined : thrownBy(this.java, node);
  }

  /** A getter in `session.getLock().lock()`, which the release calls as well. */
  private namesTheLock(node: Node): boolean {
    const { parent } = node;
    if (node.kind !== 'call' || node.args.length > 0 || parent?.kind !== 'call' || parent.receiver !== node)
      return false;
    return this.steps.has(parent) || this.namesTheLock(parent);
  }

  private leave(states: State[], way: Pick<PathEnd, 'how' | 'label' | 'thrown' | 'at'>, thrower?: Node): State[] {
    const { how, label, thrown, at } = way;
    for (const { holds, facts, isGuess, takenAt, cause } of states)
      this.leaving.push({ holds, facts, isGuess, takenAt, cause: thrower ?? cause, how, label, thrown, at });
    return [];
  }

  /** Runs `body`, and gives the paths that left it meanwhile. */
  private leavingDuring(body: () => void): PathEnd[] {
    const earlier = this.leaving;
    this.leaving = [];
    body();
    const left = distinct(this.leaving, leavesAlike);
    this.leaving = earlier;
    return left;
  }

  private arriving(how: PathEnd['how'], labels: (string | undefined)[], body: () => State[]): State[] {
    const arrived: State[] = [];
    for (const end of this.leavingDuring(() => arrived.push(...body()))) {
      (end.how === how && labels.includes(end.label) ? arrived : this.leaving).push(end);
    }
    return distinct(arrived);
  }

  private runLoop(loop: Loop, entry: State[]): State[] {
    const labels = [undefined, loop.parent?.kind === 'labeled' ? loop.parent.label : undefined];
    const runBody = (states: State[]) => {
      const fresh = states.map((state) => (loop.variable ? this.learn(state, loop.variable, {}) : state));
      const done = this.arriving('continue', labels, () => this.run(loop.body, fresh));
      return loop.update.reduce((current, update) => this.run(update, current), done);
    };
    return this.arriving('break', [undefined], () => {
      let head = [...loop.init, loop.iterable].reduce((current, part) => this.run(part, current), entry);
      if (loop.form === 'do') head = runBody(head);
      const exits: State[] = [];
      let seen: State[] = [];
      while (head.length > 0) {
        seen = distinct([...seen, ...head]);
        const [again, out] = loop.condition ? this.test(loop.condition, head) : [head, loop.iterable ? head : []];
        exits.push(...out);
        head = distinct([...seen, ...runBody(again)]).slice(seen.length);
      }
      return exits;
    });
  }

  private runSwitch(node: Switch, entry: State[]): State[] {
    const chosen = this.run(node.subject, entry);
    const isExhaustive = node.cases.some(({ isDefault, isArrow }) => isDefault || isArrow);
    const ends = isExhaustive ? [] : [...chosen];
    let falling: State[] = [];
    for (const branch of node.cases) {
      falling = this.run(branch, distinct([...chosen, ...falling]));
      if (branch.isArrow) ends.push(...falling.splice(0));
    }
    return [...ends, ...falling];
  }

  private runTry(node: Try, entry: State[]): State[] {
    let normal: State[] = [];
    const left = this.leavingDuring(() => {
      const fromBody = this.leavingDuring(() => {
        normal = [...node.resources, node.body].reduce((current, part) => this.run(part, current), entry);
      });
      let thrown = fromBody.filter(({ how }) => how === 'throw');
      for (const clause of node.catches) {
        const takesInterruption = catches(clause, 'InterruptedException', 'Exception', 'Throwable');
        const caught = thrown.filter((end) => end.thrown === 'anything' || takesInterruption);
        normal = [...normal, ...this.run(clause.body, distinct<State>(caught))];
        thrown = thrown.filter((end) => !stops(clause, end.thrown ?? 'anything'));
      }
      this.leaving.push(...fromBody.filter(({ how }) => how !== 'throw'), ...thrown);
    });
    for (const end of left) {
      const { how, label, thrown, at } = end;
      this.leave(this.run(node.finally, [end]), { how, label, thrown, at });
    }
    return this.run(node.finally, distinct(normal));
  }

  /** The states in which the call succeeds, and those in which it gives up. */
  private step(call: Call, entry: State[]): [State[], State[]] {
    const states = this.runParts(call, entry);
    const step = this.steps.get(call);
    if (step !== 'unlock') {
      const taken = states.map((state) => ({
        ...state,
        holds: Math.min(state.holds + 1, MAX_HOLDS),
        takenAt: state.holds > 0 ? state.takenAt : call,
      }));
      return [taken, step === 'try' ? states.map((state) => ({ ...state, cause: call })) : []];
    }
    const stray = states.find(({ holds, isGuess }) => holds <= 0 && !isGuess);
    if (stray && !this.strays.has(call)) this.strays.set(call, stray.cause);
    return [states.map((state) => ({ ...state, holds: Math.max(state.holds - 1, -1), cause: call })), []];
  }

  /** The states in which the condition is true, and those in which it is false. */
  private test(condition: Expr, states: State[]): [State[], State[]] {
    const expr = withoutCasts(condition);
    if (expr.kind === 'literal') return expr.text === 'false' ? [[], states] : [states, []];
    if (expr.kind === 'unary' && expr.operator === '!') return swap(this.test(expr.operand, states));
    if (expr.kind === 'call' && this.steps.has(expr)) return this.step(expr, states);
    if (expr.kind === 'call' && HOLD_TESTS.test(expr.name)) {
      // `isLocked` is true of another thread's hold too, which is just what a failed `tryLock` has met.
      const isTaken = ({ cause }: State) =>
        expr.name === 'isLocked' && cause?.kind === 'call' && this.steps.get(cause) === 'try';
      return [states.filter((state) => state.holds > 0 || isTaken(state)), states.filter(({ holds }) => holds <= 0)];
    }
    if (expr.kind === 'assign') return this.test(expr.target, this.run(expr, states));
    if (expr.kind === 'binary') {
      const { operator, left, right } = expr;
      if (operator === '&&' || operator === '||') {
        const order = operator === '&&' ? (pair: [State[], State[]]) => pair : swap;
        const [goesOn, decided] = order(this.test(left, states));
        const [same, other] = order(this.test(right, goesOn));
        return order([same, distinct([...decided, ...other])]);
      }
      const written = right.kind === 'literal' ? right.text : '';
      const isOurs = left.kind === 'call' && (this.steps.has(left) || HOLD_TESTS.test(left.name));
      if (/^(true|false)$/.test(written) || (isOurs && /^0L?$/i.test(written))) {
        const outcome = this.test(left, states);
        return (operator === '==') === (written === 'true') ? outcome : swap(outcome);
      }
    }
    return this.testAtom(expr, this.run(expr, states));
  }

  private testAtom(expr: Expr, states: State[]): [State[], State[]] {
    if (this.deciding.size === 0) return [states, states];
    const { text, isNegated } = this.atomOf(expr);
    if (!this.deciding.has(text)) return [states, states];
    const where = (truth: boolean) =>
      states
        .filter(({ facts }) => facts[text] !== !truth)
        .map((state) => {
          const isGuess =
            state.isGuess || (Object.hasOwn(state.facts, text) && state.facts[text] === undefined) || undefined;
          return { ...state, isGuess, facts: { ...state.facts, [text]: truth } };
        });
    return [where(!isNegated), where(isNegated)];
  }

  /** One spelling for `a != b`, `b == a` and the like. */
  private atomOf(node: Node): { text: string; isNegated: boolean } {
    const textOf = (part: Node): string =>
      part.kind === 'assign'
        ? textOf(part.target)
        : this.java
            .source(part)
            .replace(/\s|\bthis\./g, '')
            .replace(/^0L$/i, '0');
    if (node.kind !== 'binary' || !/^[=!]=$/.test(node.operator)) return { text: textOf(node), isNegated: false };
    const sides = node.left.kind === 'literal' ? [node.right, node.left] : [node.left, node.right];
    return { text: sides.map(textOf).join('=='), isNegated: node.operator === '!=' };
  }

  private assign(variable: Variable, value: Expr, states: State[]): State[] {
    const { name } = variable;
    const knowing = (group: State[], facts: State['facts']) => group.map((state) => this.learn(state, variable, facts));
    if (
      (this.deciding.has(name) && (variable.type?.name ?? 'boolean') === 'boolean') ||
      (value.kind === 'call' && this.steps.has(value))
    ) {
      const [yes, no] = this.test(value, states);
      return distinct([
        ...knowing(yes, { [name]: true, [`${name}==0`]: false }),
        ...knowing(no, { [name]: false, [`${name}==0`]: true }),
      ]);
    }
    if (this.deciding.size === 0) return distinct(this.run(value, states));
    const isKnown = value.kind === 'literal' || value.kind === 'new';
    // What a local is first given has no bearing on the lock yet.
    const facts = isKnown
      ? { [`${name}==null`]: isNull(value), [`${name}==0`]: this.java.values.integer(value) === 0 }
      : value === variable.initializer
        ? {}
        : { [`${name}==null`]: undefined, [`${name}==0`]: undefined };
    return distinct(knowing(this.run(value, states), facts));
  }

  /** Forgets what was known of the variable, and keeps those of the new facts that decide something. */
  private learn(state: State, { name }: Variable, facts: State['facts']): State {
    if (this.deciding.size === 0) return state;
    const kept = Object.entries(state.facts).filter(([text]) => !text.split(/[^\p{L}\d_$]+/u).includes(name));
    const added = Object.entries(facts).filter(([text]) => this.deciding.has(text));
    return { ...state, facts: Object.fromEntries([...kept, ...added]) };
  }
}

function swap([first, second]: [State[], State[]]): [State[], State[]] {
  return [second, first];
}
