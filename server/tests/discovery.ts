// Finds a file's tests in its source, so that they can be shown before anything is built.

import type { Method, Span, TypeDecl } from '../java/ast';
import type { JavaFile } from '../java/file';
import { annotation, has } from '../java/tree';
import * as frameworks from './frameworks';
import { usesThreads } from './threadUse';

export interface FoundClass {
  name: string;
  binaryName: string;
  displayName?: string;
  span: Span;
  nameSpan: Span;
  methods: FoundTest[];
  nested: FoundClass[];
}

export interface FoundTest {
  name: string;
  displayName?: string;
  framework: frameworks.Framework;
  span: Span;
  nameSpan: Span;
  inheritedFrom?: string;
  parameterized: boolean;
  disabled: boolean;
  usesThreads: boolean;
}

export function testClassesIn(java: JavaFile): FoundClass[] {
  return java.unit.types.flatMap((type) => classOf(java, type, []) ?? []);
}

/** False when the declarations alone rule tests out, which spares reading the file. */
export function mayDeclareTests(types: TypeDecl[]): boolean {
  const may = (type: TypeDecl): boolean =>
    !!type.superclass ||
    type.interfaces.length > 0 ||
    type.annotations.length > 0 ||
    type.methods.some((method) => method.name === 'main' || method.annotations.some(({ name }) => name !== 'Override'));
  return types.some(may);
}

function classOf(java: JavaFile, type: TypeDecl, outers: TypeDecl[]): FoundClass | undefined {
  const nesting = [...outers, type];
  const methods = testsOf(java, type, outers);
  const nested = type.memberTypes.flatMap((member) => classOf(java, member, nesting) ?? []);
  if (methods.length + nested.length === 0) return undefined;
  const names = nesting.map(({ name }) => name);
  return {
    name: names.join('.'),
    binaryName: [java.unit.packageName, names.join('$')].filter(Boolean).join('.'),
    displayName: frameworks.displayNameOf(type),
    span: { start: type.start, end: type.end },
    nameSpan: type.nameSpan,
    methods,
    nested,
  };
}

function testsOf(java: JavaFile, type: TypeDecl, outers: TypeDecl[]): FoundTest[] {
  const isInner = outers.length > 0 && type.form === 'class' && !has(type, 'static');
  const canRunTests =
    ['class', 'record'].includes(type.form) && !has(type, 'abstract') && (!isInner || !!annotation(type, 'Nested'));
  const lineage = canRunTests ? lineageOf(java, type) : [];
  // A @Nested class also runs the set-up of the classes around it, and is disabled with them.
  const around = isInner ? outers : [];
  const context = [...lineage, ...around];
  const tests = [
    ...inheritedTests(java, lineage),
    ...type.methods
      .filter(frameworks.isMain)
      .slice(0, 1)
      .map((main) => [main]),
  ];

  return tests.flatMap(([method, marked = method]) => {
    if (!method || !marked) return [];
    const isOwn = method.owner === type;
    const isMain = frameworks.isMain(method) && !frameworks.isTest(marked);
    return {
      name: method.name,
      displayName: frameworks.displayNameOf(marked),
      framework: isMain ? 'main' : frameworkOf(java, marked),
      span: isOwn ? { start: method.start, end: method.end } : type.nameSpan,
      nameSpan: isOwn ? method.nameSpan : type.nameSpan,
      inheritedFrom: isOwn ? undefined : method.owner.name,
      parameterized: !isMain && frameworks.isParameterized(marked, context),
      disabled: !isMain && [marked, type, ...around].some(frameworks.isDisabled),
      usesThreads: usesThreads(java, method, context),
    };
  });
}

function lineageOf(java: JavaFile, type: TypeDecl): TypeDecl[] {
  return [type, ...java.types.ancestors(type)];
}

/** Each test as the method that runs and the one that marks it, which differ where an override has no annotation. */
function inheritedTests(java: JavaFile, lineage: TypeDecl[]): [Method, Method][] {
  const bySignature = new Map<string, Method[]>();
  for (const method of lineage.flatMap(({ methods }) => methods)) {
    const signature = `${method.name}(${method.parameters.map(({ type }) => type?.name)})`;
    bySignature.set(signature, [...(bySignature.get(signature) ?? []), method]);
  }
  return [...bySignature.values()].flatMap((versions): [Method, Method][] => {
    const [runs] = versions;
    const marked = versions.find((method) => isMarked(java, method));
    if (!runs || !marked || has(runs, 'private') || has(runs, 'static') || has(runs, 'abstract')) return [];
    // In Jupiter, an override without the annotation is no test.
    return runs === marked || frameworkOf(java, marked) !== 'jupiter' ? [[runs, marked]] : [];
  });
}

/** Jupiter also takes a project's own annotation that carries one of its marks. */
function isMarked(java: JavaFile, method: Method): boolean {
  return (
    frameworks.isTest(method) ||
    method.annotations.some((mark) => {
      const declared = java.types.resolve({ ...mark, args: [], dimensions: 0 }, method)?.decl;
      return !!declared && !!annotation(declared, ...frameworks.TEST_ANNOTATIONS);
    })
  );
}

function frameworkOf(java: JavaFile, test: Method): frameworks.Framework {
  return frameworks.frameworkOf(test, (mark) => (test.owner.unit === java.unit ? java.source(mark) : undefined));
}
