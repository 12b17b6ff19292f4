// How JUnit and TestNG mark tests.

import type { Annotation, Declared, Method, TypeDecl, Unit } from '../java/ast';
import { annotation, has } from '../java/tree';

export type Framework = 'junit4' | 'jupiter' | 'testng' | 'main';

const REPEATING = ['ParameterizedTest', 'RepeatedTest', 'TestFactory', 'TestTemplate'];
export const TEST_ANNOTATIONS = ['Test', ...REPEATING, 'Theory'];
const SET_UP = /^Before(Each|All|Class|Method|Test|Suite|Groups)?$/;
const TEAR_DOWN = /^After(Each|All|Class|Method|Test|Suite|Groups)?$/;
const TESTNG_SUPPORT = /^(DataProvider|Factory)$/;
const PACKAGES: [string, Framework][] = [
  ['org.junit.jupiter.api', 'jupiter'],
  ['org.junit', 'junit4'],
  ['org.testng.annotations', 'testng'],
];

/** Whether the method is a test by its own annotation, or by TestNG's `@Test` on its class. */
export function isTest(method: Method): boolean {
  if (method.form !== 'method') return false;
  if (annotation(method, ...TEST_ANNOTATIONS)) return true;
  const isSupport =
    isSetUp(method) || isTearDown(method) || method.annotations.some(({ name }) => TESTNG_SUPPORT.test(name));
  const isCandidate = has(method, 'public') && !has(method, 'static') && method.returnType?.name === 'void';
  return isCandidate && !isSupport && !!annotation(method.owner, 'Test');
}

export function isSetUp(method: Method): boolean {
  return method.annotations.some(({ name }) => SET_UP.test(name));
}

export function isTearDown(method: Method): boolean {
  return method.annotations.some(({ name }) => TEAR_DOWN.test(name));
}

/** Since Java 25 it need be neither static nor public, nor take arguments. */
export function isMain(method: Method): boolean {
  const [first, ...more] = method.parameters;
  const takesStrings =
    /(^|\.)String$/.test(first?.type?.name ?? '') && (method.isVarargs || first?.type?.dimensions === 1);
  const fits = method.returnType?.name === 'void' && more.length === 0 && (!first || takesStrings);
  return method.name === 'main' && !has(method, 'private') && fits;
}

/** `sourceOf` gives an annotation as written, where the text is at hand. */
export function frameworkOf(test: Method, sourceOf: (mark: Annotation) => string | undefined): Framework {
  const mark = annotation(test, ...TEST_ANNOTATIONS);
  if (!mark) return annotation(test.owner, 'Test') ? 'testng' : 'jupiter';
  if (mark.name !== 'Test') return mark.name === 'Theory' ? 'junit4' : 'jupiter';
  const written = PACKAGES.find(([name]) => sourceOf(mark)?.startsWith(`@${name}.Test`));
  return written?.[1] ?? importedFramework(test.owner.unit);
}

function importedFramework({ imports }: Unit): Framework {
  const byName = PACKAGES.find(([from]) => imports.some(({ name }) => name === `${from}.Test`));
  const byWildcard = PACKAGES.find(([from]) => imports.some(({ name, isWildcard }) => isWildcard && name === from));
  return (byName ?? byWildcard)?.[1] ?? 'jupiter';
}

export function isParameterized(test: Method, runIn: TypeDecl[]): boolean {
  const { dataProvider, invocationCount } = annotation(test, 'Test')?.values ?? {};
  const byClass = runIn.some(
    (type) =>
      annotation(type, 'ParameterizedClass', 'ClassTemplate') ||
      /\bParameterized\.class$/.test(annotation(type, 'RunWith')?.values.value?.[0] ?? ''),
  );
  return byClass || !!(dataProvider ?? invocationCount ?? annotation(test, ...REPEATING, 'Theory'));
}

export function isDisabled(declared: Declared): boolean {
  return !!annotation(declared, 'Disabled', 'Ignore') || annotation(declared, 'Test')?.values.enabled?.[0] === 'false';
}

export function displayNameOf(declared: Declared): string | undefined {
  return annotation(declared, 'DisplayName')?.values.value?.[0];
}
