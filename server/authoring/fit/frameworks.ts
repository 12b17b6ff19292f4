import type { Framework } from '../../../snippets/template';
import { argumentsAt, maskLiterals } from './codeText';

interface Dialect {
  /** Recognises the framework in a Java file. */
  inSource: RegExp;
  /** Recognises it in a pom, a Gradle script or a version catalog. */
  inBuild: RegExp;
  testAnnotation: string;
  assertionClass: string;
  /** The statement that skips a test, with its reason. */
  skip(reason: string): string;
  /** Whether test classes and methods must be public. */
  needsPublic: boolean;
  /** Takes the arguments of an assertion in Jupiter's order: expected, actual, message. */
  reorder(values: string[], message: string): string[];
}

/** A project that has several is taken to prefer the earliest. */
export const DIALECTS: Record<Framework, Dialect> = {
  jupiter: {
    inSource: /\borg\.junit\.jupiter\./,
    inBuild: /junit[-.]jupiter|useJUnitJupiter|spring-boot-starter-test|quarkus-junit/,
    testAnnotation: 'org.junit.jupiter.api.Test',
    assertionClass: 'org.junit.jupiter.api.Assertions',
    skip: (reason) => `throw new TestAbortedException(${reason});`,
    needsPublic: false,
    reorder: (values, message) => [...values, message],
  },
  testng: {
    inSource: /\borg\.testng\./,
    inBuild: /org\.testng|useTestNG/,
    testAnnotation: 'org.testng.annotations.Test',
    assertionClass: 'org.testng.Assert',
    skip: (reason) => `throw new SkipException(${reason});`,
    needsPublic: true,
    reorder: (values, message) => [...values.toReversed(), message],
  },
  junit4: {
    inSource: /\borg\.junit\.(?:[A-Z*]|rules\.|runners?\.)/,
    inBuild: /<artifactId>\s*junit\s*<|junit:junit|name\s*[:=]\s*['"]junit['"]|libs\.junit4?\b/,
    testAnnotation: 'org.junit.Test',
    assertionClass: 'org.junit.Assert',
    skip: (reason) => `Assume.assumeTrue(${reason}, false);`,
    needsPublic: true,
    reorder: (values, message) => [message, ...values],
  },
};

const FRAMEWORKS = Object.keys(DIALECTS) as Framework[];

export const ASSERTIONS = /(?<![\w.])assert(?:True|False|Null|NotNull|Same|NotSame|Equals|NotEquals)(?=\()/g;

/** Where a file mixes frameworks, its `@Test` decides. */
export function frameworkOfSource(text: string): Framework | undefined {
  const code = maskLiterals(text);
  return (
    FRAMEWORKS.find((framework) => code.includes(`${DIALECTS[framework].testAnnotation};`)) ??
    FRAMEWORKS.find((framework) => DIALECTS[framework].inSource.test(code))
  );
}

export function frameworksOfBuild(text: string): Framework[] {
  return FRAMEWORKS.filter((framework) => DIALECTS[framework].inBuild.test(text));
}

/** Respells code that is written for Jupiter. */
export function fitFramework(code: string, framework: Framework): string {
  const dialect = DIALECTS[framework];
  let fitted = code.replace(/throw new TestAbortedException\((.*)\);$/gm, (_, reason: string) => dialect.skip(reason));
  for (const call of [...maskLiterals(fitted).matchAll(ASSERTIONS)].reverse()) {
    const open = call.index + call[0].length;
    const { values, end } = argumentsAt(fitted, open);
    const message = values.pop() ?? '';
    fitted = `${fitted.slice(0, open)}(${dialect.reorder(values, message).join(', ')})${fitted.slice(end)}`;
  }
  return dialect.needsPublic ? fitted.replace(/^void /gm, 'public void ') : fitted;
}
