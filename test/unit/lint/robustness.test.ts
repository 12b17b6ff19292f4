import fc from 'fast-check';
import { expect, it } from 'vitest';
import { analyze } from '../../../server/java/file';
import { MAX_NESTING, SourceLimitError } from '../../../server/java/syntax/limits';
import { tokenize } from '../../../server/java/syntax/tokens';
import { summarize } from '../../../server/java/summary';
import { Workspace } from '../../../server/java/workspace';
import { DEFAULT_CONFIG } from '../../../server/lint/config';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import { lintTokens } from '../../../server/lint/project';
import { allRules } from '../../../server/lint/registry';
import { suppressionFixes } from '../../../server/lint/fixes/suppress';
import { testClassesIn } from '../../../server/tests/discovery';
import { COORDINATION_CASES, IMPORTS, pageExamples } from './cases';
import { flawed } from './folders';

/** Runs all that the editor would on the text. Whatever throws fails the test. */
function exercise(text: string): void {
  const tokens = tokenize(text);
  const workspace = new Workspace();
  workspace.set(summarize('A.java', tokens));
  const { java, lines, findings } = lintTokens('A.java', tokens, workspace, DEFAULT_CONFIG, (_, error) => {
    throw error;
  });
  for (const finding of findings) {
    const spans = [finding, ...finding.related];
    expect(spans.filter(({ start, end }) => !(0 <= start && start <= end && end <= text.length))).toEqual([]);
    for (const { edits } of [...finding.fixes, ...suppressionFixes(java, lines, finding)]) applyEdits(text, edits);
  }
  testClassesIn(analyze('A.java', tokens));
}

const INSERTIONS = [
  ...'{ } ( ) ; . , " \' /* // @ < > -> :: = ! \\ \0 \r 😀 """'.split(' '),
  ...'try finally catch else do while for switch case new this super return class static synchronized null'.split(' '),
];

it('survives truncated and mutated sources', () => {
  const sources = [
    ...COORDINATION_CASES.map(({ source }) => source),
    ...allRules.flatMap(({ id }) => pageExamples(id).bad),
  ];
  const mutation = fc.record({
    how: fc.constantFrom('truncate', 'delete', 'insert', 'copy', 'swap'),
    at: fc.nat(),
    from: fc.nat(),
    length: fc.integer({ min: 1, max: 6 }),
    insertion: fc.constantFrom(...INSERTIONS),
  });
  const property = fc.property(
    fc.nat(),
    fc.array(fc.noBias(mutation), { minLength: 1, maxLength: 4 }),
    (index, mutations) => {
      const tokens: string[] = sources[index % sources.length]!.match(/\w+\s*|\W\s*/g)!;
      for (const { how, at: anywhere, from, length, insertion } of mutations) {
        const [at, other] = [anywhere % (tokens.length + 1), from % (tokens.length + 1)];
        if (how === 'truncate') tokens.length = at;
        else if (how === 'delete') tokens.splice(at, length);
        else if (how === 'insert') tokens.splice(at, 0, `${insertion} `);
        else tokens.splice(at, how === 'swap' ? 1 : 0, ...tokens.slice(other, other + (how === 'swap' ? 1 : length)));
      }
      exercise(IMPORTS + tokens.join(''));
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1500) });
});

const LEVELS = Math.floor(MAX_NESTING / 3) - 10;
const nested = (opening: string, closing: string, levels = LEVELS) =>
  `${opening.repeat(levels)} n++; ${closing.repeat(levels)}`;
const inTest = (body: string) =>
  `${IMPORTS}class A { private final Lock lock = new ReentrantLock(); int n; @Test void t() { ${body} } }`;
const numbered = (count: number, piece: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => piece(index)).join(' ');

it.for(
  Object.entries({
    'nested try blocks': inTest(nested('lock.lock(); try { go();', '} finally { lock.unlock(); }')),
    'nested finally blocks': inTest(nested('lock.lock(); try { go(); } finally { lock.unlock();', '}')),
    'nested loops': inTest(nested('while (n > 0) { lock.lock();', 'lock.unlock(); }')),
    'nested tasks': inTest(nested('new Thread(() -> { assertTrue(n > 0);', '}).start();', Math.floor(MAX_NESTING / 8))),
    'nested monitors': inTest(nested('synchronized (this) { wait();', '}')),
    'a long sum': inTest(`lock.lock(); n = ${'n + '.repeat(MAX_NESTING - 20)} 1; lock.unlock();`),
    'a long chain': inTest(
      `CompletableFuture.runAsync(() -> assertTrue(n > 0))${'.thenRun(() -> {})'.repeat(MAX_NESTING - 20)};`,
    ),
    'many flags': inTest(numbered(200, (index) => `if (flag${index}) lock.lock(); if (other${index}) lock.unlock();`)),
    'a long chain of calls': `${IMPORTS}class A { @Test void t() { new Thread(this::m0).start(); } ${numbered(3000, (index) => `private void m${index}() { m${index + 1}(); }`)} private void m3000() { notify(); fail(); } }`,
  }),
)('survives %s', ([, source]) => exercise(source!));

it.for([
  ...['(', 'f(', 'a[', '{', '!', '(A) ', 'a -> ', 'a = ', 'a ? b : ', 'a || b && c | d ^ e & f == g < h << i + j * ('],
  ...['new A(', 'new A() { int a = ', 'new A() { void f() { ', 'new int[] {', 'switch (a) { default -> ', 'a.b().'],
  ...['if (a) ', 'if (a) {} else ', 'do ', 'a: ', 'try { ', 'class B { ', 'a instanceof B(', 'a + '],
])('refuses %j nested past the limit, before the stack overflows', (opening) => {
  expect(() => exercise(inTest(`${opening.repeat(MAX_NESTING + 1)} n;`))).toThrow(SourceLimitError);
});

it('runs the other rules when one throws', () => {
  const broken = { ...allRules[0]!, id: 'broken', check: () => expect.unreachable('a fault') };
  const failed: string[] = [];
  const findings = lintText(flawed('A'), 'A.java', { rules: [broken, ...allRules], onError: (id) => failed.push(id) });
  expect([failed, findings.map(({ rule }) => rule)]).toEqual([['broken'], ['thread-run-called']]);
});

it('lints a file in which more strings are added up than the nesting limit', () => {
  const table = Array(MAX_NESTING * 3)
    .fill('"ab"')
    .join(' + ');
  const source = `class A { static final String TABLE = ${table}; static int n; static int next() { return n++; } }`;
  expect(lintText(source, 'A.java')).toMatchObject([{ rule: 'shared-mutable-static', start: source.indexOf('n++') }]);
});
