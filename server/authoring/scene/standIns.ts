// Lambdas, anonymous classes and proxies for the collaborators that a test has to supply.
import type { Call, Method } from '../../java/ast';
import { indent } from '../fit/codeText';
import { typeReference } from '../fit/imports';
import { triedCalls, type Site } from '../subject/flow';
import { callbacksOf } from '../subject/idioms';
import { spell, spellRaw, type Type } from '../subject/types';
import { blank, callbackSignature } from './libraryValues';
import type { Maker } from './makers';
import type { Scene } from './scene';

type Implementation = Maker & { way: 'implementation' };

interface Callback {
  /** Of the method, or of the variable that holds one of the JDK's functional interfaces. */
  name: string;
  method?: Method;
  parameters: { type: Type; name: string }[];
  result: Type;
}

const MOST_IDLE_METHODS = 3;
const CHECKED: Record<string, string | undefined> = {
  IOException: 'java.io',
  SQLException: 'java.sql',
  TimeoutException: 'java.util.concurrent',
};

export const stubOf = (type: Type) => `stub(${spellRaw(type)}.class)`;

/** Undefined unless the type is one of the JDK's functional interfaces. */
export function libraryLambda(scene: Scene, type: Type, variable: string): string | undefined {
  const signature = callbackSignature(type);
  const parameters = signature?.parameters.map((one, index) => ({ type: one, name: index === 0 ? 'input' : 'other' }));
  return signature && parameters && lambda(scene, { name: variable, parameters, result: signature.result });
}

export function implement(scene: Scene, maker: Implementation, type: Type, superArguments: () => string): string {
  if (isBulkyAndIdle(scene, maker)) return stubOf(type);
  const { types } = scene.subject;
  const bindings = types.bindings(type);
  const passed = superArguments();
  const callbacks = maker.abstract.map((method) => ({
    name: method.name,
    method,
    parameters: method.parameters.map((parameter) => ({ type: types.of(parameter, bindings), name: parameter.name })),
    result: types.of(method, bindings),
  }));
  const [only, ...others] = callbacks;
  const isFunctional = maker.type.form === 'interface' && others.length === 0;
  // A lambda that a stand-in returns would be the same object each time.
  if (isFunctional && only?.method.typeParameters.length === 0 && !scene.isInline) return lambda(scene, only);

  const methods = callbacks.map((callback) => {
    const { name, parameters, result } = callback;
    const thrown = failureOf(scene, callback);
    const declared = parameters.map((parameter) => `${spell(parameter.type)} ${parameter.name}`).join(', ');
    const header = `public ${spell(result)} ${name}(${declared})${thrown ? ` throws ${thrown}` : ''}`;
    const isSelf = result.decl === maker.type && result.dimensions === 0;
    const statements = thrown
      ? [throwing(thrown)]
      : [
          ...(isCounted(scene, callback) ? [`${count(scene, name)};`] : []),
          ...(result.name === 'void' ? [] : [`return ${isSelf ? 'this' : answer(scene, callback)};`]),
        ];
    return `@Override\n${header} ${block(statements.join('\n'))}`;
  });
  return `new ${spell(type)}(${passed}) ${block(methods.join('\n\n'))}`;
}

const block = (content: string) => (content ? `{\n${indent(content, '    ')}\n}` : '{}');
const throwing = (exception: string) => `throw new ${exception}("fails on purpose");`;

/** A large interface that the calls only hold or pass on is not worth writing out. */
function isBulkyAndIdle({ staging }: Scene, { type, abstract }: Implementation): boolean {
  const isCalled = ({ name }: Method) =>
    staging.operations.some(({ libraryCalls }) =>
      libraryCalls.some(({ node }) => node.kind === 'call' && node.name === name),
    );
  return type.form === 'interface' && abstract.length > MOST_IDLE_METHODS && !abstract.some(isCalled);
}

function lambda(scene: Scene, callback: Callback): string {
  return scene.withParameters(callback.parameters, (parameters) => {
    const head = parameters.length === 1 ? parameters[0]?.name : `(${parameters.map(({ name }) => name).join(', ')})`;
    const thrown = failureOf(scene, callback);
    if (thrown) return `${head} -> ${block(throwing(thrown))}`;
    const counting = isCounted(scene, callback) ? count(scene, callback.name) : undefined;
    const value = callback.result.name === 'void' ? undefined : answer(scene, { ...callback, parameters });
    return `${head} -> ${counting && value ? block(`${counting};\nreturn ${value};`) : (counting ?? value ?? '{}')}`;
  });
}

function isCounted({ staging, subject, isInline }: Scene, { method, result }: Callback): boolean {
  const isCalled = ({ node }: Site) =>
    method ? node.kind === 'call' && node.name === method.name : result.name === 'void';
  const { operations, countsCallbacks = false } = staging;
  return countsCallbacks && !isInline && operations.some((one) => callbacksOf(subject, one).some(isCalled));
}

/** What the callback throws, if the code under test runs only then. */
function failureOf({ staging }: Scene, { name, method }: Callback): string | undefined {
  const isOnIt = (call: Call) =>
    name === (method ? call.name : call.receiver && 'name' in call.receiver && call.receiver.name);
  if (![...(staging.goals?.values() ?? [])].some((goal) => goal && triedCalls(goal).some(isOnIt))) return undefined;
  const checked = method?.throws.find((type) => CHECKED[type.name])?.name;
  return checked ? typeReference(`${CHECKED[checked]}.${checked}`) : 'IllegalStateException';
}

function count(scene: Scene, callback: string): string {
  const counter = scene.name(`${callback}Calls`);
  scene.counters.push(counter);
  scene.statements.push(`AtomicInteger ${counter} = new AtomicInteger();`);
  return `${counter}.incrementAndGet()`;
}

/** What a stand-in returns: something that follows from its input where it can, and a new object each time. */
function answer(scene: Scene, { parameters, result }: Callback): string {
  const echo = parameters.find(({ type }) => spell(type) === spell(result) && result.name !== 'Object');
  if (echo) return echo.name;
  const text = parameters.find(({ type }) => scene.subject.types.isValue(type));
  if (text && result.name === 'String' && result.dimensions === 0) return `"for " + ${text.name}`;
  const value = scene.inline(() => scene.value(result, 0));
  return value === blank(result) ? 'null' : value;
}
