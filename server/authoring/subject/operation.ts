// What one call of a method does to fields, in order, with the methods that it calls laid out in line.
import type { Call, Expr, Method, MethodRef, New, Node, Variable } from '../../java/ast';
import { forEachChild, has } from '../../java/tree';
import { FILLS_ITS_ARGUMENT, type Flow, type Frame, type Site } from './flow';
import type { Subject } from './subject';
import { isImmutable, words, type Types } from './types';

/** `put` stores under a key, `step` is arithmetic in place, and `work` is any use of a format, digest or the like. */
export type Action = 'read' | 'set' | 'step' | 'add' | 'put' | 'remove' | 'clear' | 'work' | 'change';

export interface Use extends Site<Expr> {
  field: Variable;
  action: Action;
  /** What is stored, or the arguments of the call. */
  values: Expr[];
  key?: Expr;
  /** It concerns something that the field's map, list or reference holds. */
  isContent: boolean;
  /** The object is one that this call has made, so no other thread has it. */
  isOnNewObject: boolean;
}

export interface Operation {
  method: Method;
  frame: Frame;
  uses: Use[];
  /** The uses of objects that other threads may have. */
  shared: Use[];
  /** Those of them that are not reads. */
  changes: Use[];
  /** Every node that it may run. */
  sites: Site[];
  libraryCalls: Site<Call | New>[];
  /** The monitors and locks that it takes, in order. */
  locks: Site[];
}

const ACTIONS: [RegExp, Action][] = [
  [/^(increment|decrement|(increment|decrement|add)AndGet|getAnd(Increment|Decrement|Add))$/, 'step'],
  [/^(set|lazySet|getAndSet|(weakC|c)ompareAnd(Set|Exchange))$/, 'set'],
  [/^(put|putIfAbsent|setProperty|merge|replace|compute(If\w+)?)$/, 'put'],
  [/^((add|offer)(First|Last|Element|IfAbsent)?|push|append)$/, 'add'],
  [/^((remove|poll)(First|Last|Element)?|pop|take|poll\w+Entry)$/, 'remove'],
  [/^(clear|reset|setLength|delete|\w+ThenReset)$/, 'clear'],
  [
    /^(\w+All|removeIf|drainTo|sort|insert|load|write|flip|accumulate\w*|update\w*|getAnd\w+|(set|put|delete)[A-Z]\w*)$/,
    'change',
  ],
];
const TAKES_KEY =
  /^(get|getOrDefault|getProperty|setProperty|contains(Key)?|put(IfAbsent)?|merge|replace|compute\w*|remove)$/;
const STATIC_CHANGES = /^(fill|sort|reverse|swap|addAll)$/;
const WORKERS = words(`DateFormat SimpleDateFormat NumberFormat DecimalFormat MessageFormat Format Calendar
  GregorianCalendar Matcher MessageDigest Mac Cipher Signature CRC32 Adler32 Checksum Deflater Inflater CharsetEncoder
  CharsetDecoder Collator BreakIterator DocumentBuilder SAXParser Transformer XPath Marshaller Unmarshaller`);
const MOST_SITES = 1500;

export function traceOperation(method: Method, flow: Flow, types: Types): Operation {
  const frame = { method };
  const operation: Operation = {
    method,
    frame,
    uses: [],
    shared: [],
    changes: [],
    sites: [],
    libraryCalls: [],
    locks: [],
  };

  const isMadeHere = (object: Expr | undefined, at: Frame): boolean => {
    if (object && object.kind !== 'this') {
      return flow.origins({ node: object, frame: at }).every(({ node }) => node.kind === 'new');
    }
    const call = at.calledAt;
    return at.method.form !== 'method' || (call?.node.kind === 'call' && isMadeHere(call.node.receiver, call.frame));
  };

  const record = (site: Site<Expr>, holder: Expr, field: Variable, details: Partial<Use>) => {
    const object = holder.kind === 'field-access' ? holder.object : undefined;
    const isOnNewObject = !has(field, 'static') && flow.fieldAt(holder) !== undefined && isMadeHere(object, site.frame);
    operation.uses.push({ ...site, field, action: 'read', values: [], isContent: false, isOnNewObject, ...details });
  };

  const recordOnHolders = (
    site: Site<Expr>,
    receiver: Expr,
    details: (field: Variable, isContent: boolean) => Partial<Use>,
  ) => {
    for (const { field, isContent } of flow.holders({ node: receiver, frame: site.frame })) {
      record(site, receiver, field, { isContent, ...details(field, isContent) });
    }
  };

  const store = (site: Site<Expr>, target: Expr, action: Action, values: Expr[]) => {
    const field = flow.fieldAt(target);
    if (field) record(site, target, field, { action, values });
    if (target.kind === 'index') {
      recordOnHolders(site, target.array, () => ({
        action: action === 'set' ? 'put' : action,
        values,
        key: target.index,
      }));
    }
  };

  const callLibrary = (site: Site<Call | MethodRef>) => {
    const { receiver, name } = site.node;
    const values = site.node.kind === 'call' ? site.node.args : [];
    if (/^(lock|tryLock|lockInterruptibly)$/.test(name)) operation.locks.push(site);
    if (site.node.kind === 'call' && FILLS_ITS_ARGUMENT.test(name) && values[0]) {
      const { node } = site;
      return recordOnHolders(site, values[0], () => ({ action: 'change', values: [node] }));
    }
    if (!receiver) return;
    if (receiver.kind === 'name' && !receiver.variable) {
      const changed = name === 'arraycopy' ? values[2] : STATIC_CHANGES.test(name) ? values[0] : undefined;
      if (changed) recordOnHolders(site, changed, () => ({ action: name === 'fill' ? 'clear' : 'change', values }));
      return;
    }
    // In `buffer.append(a).append(b)`, both calls are on the buffer.
    let object = receiver;
    while (object.kind === 'call' && object.receiver && /^(append|reset)$/.test(object.name)) object = object.receiver;
    recordOnHolders(site, object, (field, isContent) => {
      const declared = types.of(field);
      const type = isContent ? (declared.args.at(-1) ?? declared) : declared;
      if (isImmutable(type) || declared.name === 'ThreadLocal') return { values };
      if (WORKERS.has(type.name) && !type.decl) return { action: 'work', values };
      const isElement = /(Set|List|Collection|Queue|Deque)$/.test(type.name) && /^(add|offer|push)/.test(name);
      const isIndexed = /^Atomic\w+Array$/.test(type.name) || (name === 'set' && values.length === 2);
      const key = TAKES_KEY.test(name) || isElement || isIndexed ? values[0] : undefined;
      const named =
        ACTIONS.find(([pattern]) => pattern.test(name) && !/^(contains|notify|signal)/.test(name))?.[1] ?? 'read';
      const action =
        named === 'add' && type.name.endsWith('Adder') ? 'step' : named === 'set' && isIndexed ? 'put' : named;
      // What a project's interface does when called is the business of whoever implements it.
      return { action: type.decl ? 'read' : action, values, key };
    });
  };

  const run = (at: Frame) => {
    const { form, owner, body } = at.method;
    if (has(at.method, 'synchronized')) operation.locks.push({ node: at.method, frame: at });
    if (form === 'constructor' && owner.instanceInit.body) visit(owner.instanceInit.body, at);
    if (body) visit(body, at);
  };

  const visit = (node: Node, at: Frame): void => {
    if (operation.sites.length >= MOST_SITES) return;
    operation.sites.push({ node, frame: at });
    if (node.kind === 'synchronized') operation.locks.push({ node, frame: at });
    const isPlainStore = node.kind === 'assign' && node.operator === '=' && node.target.kind !== 'index';
    forEachChild(node, (child) => {
      if (isPlainStore && child === node.target) forEachChild(child, (object) => visit(object, at));
      else visit(child, at);
    });
    const field = flow.fieldAt(node);
    switch (node.kind) {
      case 'name':
      case 'field-access':
        return field && record({ node, frame: at }, node, field, {});
      case 'index':
        return recordOnHolders({ node, frame: at }, node.array, () => ({ key: node.index }));
      case 'assign':
        return store({ node, frame: at }, node.target, node.operator === '=' ? 'set' : 'step', [node.value]);
      case 'increment':
        return store({ node, frame: at }, node.target, 'step', []);
      case 'call':
      case 'new':
      case 'method-ref': {
        const callee = flow.enter({ node, frame: at });
        if (callee) return run(callee);
        if (node.kind !== 'method-ref') operation.libraryCalls.push({ node, frame: at });
        if (node.kind !== 'new') callLibrary({ node, frame: at });
      }
    }
  };

  run(frame);
  operation.shared = operation.uses.filter((use) => !use.isOnNewObject);
  operation.changes = operation.shared.filter((use) => use.action !== 'read');
  return operation;
}

/** Remembers the answer for each whole, or each part of it: a type, say, or a parameter of an operation. */
export function perPart<Whole extends object, Part extends [] | [unknown], Answer>(
  compute: (subject: Subject, whole: Whole, ...part: Part) => Answer,
): (subject: Subject, whole: Whole, ...part: Part) => Answer {
  const answers = new WeakMap<Whole, Map<unknown, Answer>>();
  return (subject, whole, ...part) => {
    const own = answers.get(whole) ?? new Map<unknown, Answer>();
    answers.set(whole, own);
    if (!own.has(part[0])) own.set(part[0], compute(subject, whole, ...part));
    return own.get(part[0]) as Answer;
  };
}

export const fieldsOf = (uses: Use[]) => [...new Set(uses.map((use) => use.field))];
export const usesOf = (uses: Use[], field: Variable) => uses.filter((use) => use.field === field);
export const valuesOf = ({ values, frame }: Use): Site<Expr>[] => values.map((node) => ({ node, frame }));
