import { describe, expect, it } from 'vitest';
import { analyze } from '../../../server/java/file';
import { summarize } from '../../../server/java/summary';
import { Workspace } from '../../../server/java/workspace';
import { testClassesIn, type FoundClass } from '../../../server/tests/discovery';

const JUPITER = 'import org.junit.jupiter.api.*;';

/** Each test as its id, framework and traits. */
function testsIn(source: string, ...others: string[]): string[] {
  const workspace = new Workspace();
  others.forEach((other, index) => workspace.set(summarize(`Other${index}.java`, other)));
  const list = ({ binaryName, methods, nested }: FoundClass): string[] => [
    ...methods.map(({ name, framework, inheritedFrom, parameterized, disabled, usesThreads }) => {
      const traits = Object.entries({ parameterized, disabled, usesThreads }).flatMap(([trait, has]) =>
        has ? trait : [],
      );
      return [`${binaryName}#${name}`, framework, ...(inheritedFrom ? [`from ${inheritedFrom}`] : []), ...traits].join(
        ' ',
      );
    }),
    ...nested.flatMap(list),
  ];
  return testClassesIn(analyze('A.java', source, workspace)).flatMap(list);
}

describe('finding tests', () => {
  it('finds Jupiter tests, nested ones too', () => {
    expect(
      testsIn(`package p.q; ${JUPITER}
        class A {
          @Test void plain() {}
          @RepeatedTest(2) void repeated() {}
          @org.junit.jupiter.params.ParameterizedTest void each(int n) {}
          @Test @Disabled void off() {}
          @Test private void hidden() {}
          @BeforeEach void setUp() {}
          @Nested @Disabled class Inner { @Nested class Deep { @Test void deep() {} } }
          class NotNested { @Test void never() {} }
          static class Alone { @Test void alone() {} }
        }`),
    ).toEqual([
      'p.q.A#plain jupiter',
      'p.q.A#repeated jupiter parameterized',
      'p.q.A#each jupiter parameterized',
      'p.q.A#off jupiter disabled',
      'p.q.A$Inner$Deep#deep jupiter disabled',
      'p.q.A$Alone#alone jupiter',
    ]);
  });

  it('tells the frameworks apart', () => {
    expect(
      testsIn('import org.junit.Test; @RunWith(Parameterized.class) class A { @Test @Ignore public void a() {} }'),
    ).toEqual(['A#a junit4 parameterized disabled']);
    expect(testsIn(`${JUPITER} class A { @org.junit.Test public void a() {} }`)).toEqual(['A#a junit4']);
    expect(
      testsIn(`import org.testng.annotations.*;
        @Test class A {
          public void a() {}
          @Test(enabled = false, dataProvider = "d") public void b(int n) {}
          @BeforeMethod public void setUp() {}
          void helper() {}
        }`),
    ).toEqual(['A#a testng', 'A#b testng parameterized disabled']);
  });

  it('finds main in its old and new forms', () => {
    expect(testsIn('class A { public static void main(String... args) { new Thread(() -> {}).start(); } }')).toEqual([
      'A#main main usesThreads',
    ]);
    expect(testsIn('enum A { X; void main() {} } class B { static void main(int n) {} }')).toEqual(['A#main main']);
    expect(testsIn('void main() {}')).toEqual(['A#main main']);
  });

  it('gives inherited tests to the classes that can run them', () => {
    const base = `${JUPITER} abstract class Base implements Contract { @Test void kept() {} @Test void dropped() {} }`;
    const contract = `${JUPITER} interface Contract { @Test default void agreed() {} }`;
    expect(testsIn(base, contract)).toEqual([]);
    expect(testsIn('class A extends Base { void dropped() {} }', base, contract)).toEqual([
      'A#kept jupiter from Base usesThreads',
      'A#agreed jupiter from Contract usesThreads',
    ]);
    expect(
      testsIn(
        'class A extends Old { public void t() {} }',
        'import org.junit.Test; class Old { @Test public void t() {} }',
      ),
    ).toEqual(['A#t junit4']);
  });

  it("follows the project's own test annotations", () => {
    expect(testsIn('class A { @Slow void a() {} }', `${JUPITER} @Test @interface Slow {}`)).toEqual(['A#a jupiter']);
  });

  it('sees threads in helpers and set-up, and not in a sleep', () => {
    expect(
      testsIn(`${JUPITER} import java.util.concurrent.*;
        class A {
          @Test void sleeps() throws Exception { Thread.sleep(1); new ThreadLocal<String>(); }
          @Test void viaHelper() { race(); }
          @Test void streams() { List.of(1).parallelStream().count(); }
          private void race() { CompletableFuture.runAsync(() -> {}); }
        }
        class B { @BeforeEach void setUp() { Executors.newCachedThreadPool(); } @Test void b() {} }`),
    ).toEqual([
      'A#sleeps jupiter',
      'A#viaHelper jupiter usesThreads',
      'A#streams jupiter usesThreads',
      'B#b jupiter usesThreads',
    ]);
  });

  it('keeps the tests around one that is half typed', () => {
    const found = testsIn(`${JUPITER} class A { @Test void a() {} @Test void b() { list. } @Test void c() {} }`);
    expect(found).toEqual(['A#a jupiter', 'A#b jupiter', 'A#c jupiter']);
  });
});
