import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCases, sourceOf } from '../../../bench/authoring/cases.mjs';
import { proveFindings, testClass } from '../../../server/authoring/newTest';
import { PROVABLE_RULES } from '../../../server/authoring/provableRules';
import { UserError } from '../../../server/errors';
import { lintText } from '../../../server/lint/engine';
import { allRules } from '../../../server/lint/registry';
import { inProject, memoryFiles } from './memoryFiles';

const SOURCE = 'src/main/java/shop/Till.java';
const TILL = `package shop;

public class Till {
    private volatile int total;
    public void add(int cents) { total += cents; }
    public int total() { return total; }
}
`;

function subject(text: string) {
  const file = inProject(SOURCE);
  return { path: file, text, findings: lintText(text, file) };
}

function prove(text: string, others: Record<string, string> = {}) {
  const file = subject(text);
  const findings = file.findings.filter(({ rule }) => PROVABLE_RULES.has(rule));
  expect(findings).not.toEqual([]);
  return proveFindings(file, findings, memoryFiles({ [SOURCE]: text, ...others }));
}

const pairUp = (text: string) => testClass(subject(text), undefined, memoryFiles({ [SOURCE]: text }));
const testNames = ({ text }: { text: string }) => [...text.matchAll(/@Test\s+void (\w+)/g)].map((match) => match[1]);

it('offers a proof only for rules that exist', () => {
  expect(allRules.map(({ id }) => id)).toEqual(expect.arrayContaining([...PROVABLE_RULES.keys()]));
});

describe('the file', () => {
  it("is in the test folder and the class's package", () => {
    const test = prove(TILL);
    expect(test.path).toBe(inProject('src/test/java/shop/TillAtomicityTest.java'));
    expect(test.text).toMatch(/^package shop;\n/);
    expect(test.text).toContain('assertEquals(before + 2, till.total(), "an update was lost");');
    expect(test.blank).toBeUndefined();
  });

  it.each(['TillAtomicityTest', 'tillatomicitytest'])("takes another name when %s is the user's", (name) => {
    const test = prove(TILL, { [`src/test/java/shop/${name}.java`]: '// mine' });
    expect(path.basename(test.path)).toBe('TillAtomicity2Test.java');
    expect(test.text).toContain('class TillAtomicity2Test {');
  });

  it('is the same one again while nobody has edited it', () => {
    const first = prove(TILL);
    expect(prove(TILL, { [first.path]: first.text })).toEqual(first);
  });

  it("follows the class's indentation and line ends", () => {
    const { text } = prove(TILL.replaceAll('    ', '\t').replaceAll('\n', '\r\n'));
    expect(text).toContain('\r\n\t@Test\r\n');
    expect(text).not.toMatch(/[^\r]\n/);
  });
});

describe('values', () => {
  const withSource = (use: string) => `import javax.sql.DataSource;
    public class Till {
      private final DataSource source;
      private volatile int total;
      public Till(DataSource source) { this.source = source; }
      public void add() throws Exception { ${use} total++; }
      public int total() { return total; }
    }`;

  it('marks one that cannot be made', () => {
    const { text, blank } = prove(withSource('source.getConnection();'));
    expect(text.slice(blank)).toMatch(/^fillIn\("a DataSource"\)/);
  });

  it('stands in for a large interface without writing it out', () => {
    const context = 'interface Context { void a(); void b(); void c(); void d(java.util.List<?> all); }';
    const { text } = prove(TILL.replace('private', `${context} Till(Context context) {} private`));
    expect(text).toContain('Till.Context context = stub(Till.Context.class);');
  });

  it('passes null for one that the calls never use', () => {
    expect(prove(withSource('')).text).toContain('new Till(null)');
  });

  it.each([
    ['boolean dryRun', 'if (dryRun) return;', 'till.add(false)'],
    ['int cents', 'if (cents < 500) return;', 'till.add(501)'],
    ['String kind', 'if (!"sale".equals(kind)) return;', 'till.add("sale")'],
    ['Kind kind', 'if (kind != Kind.SALE) return;', 'till.add(Till.Kind.SALE)'],
    ['String line', 'if (!line.startsWith("#") || line.indexOf(\'=\') < 0) return;', 'till.add("#alpha=alpha")'],
    ['String plate', 'if (!plate.matches("[A-Z]{2}-[0-9]{3}")) return;', 'till.add("BB-222")'],
    ['String pin', 'if (pin.length() != 4 || !pin.chars().allMatch(Character::isDigit)) return;', 'till.add("1234")'],
    ['String vote', 'if (!java.util.Set.of("yes").contains(vote)) return;', 'till.add("yes")'],
    ['double rate', 'if (rate <= 0 || rate >= 1) return;', 'till.add(0.5)'],
    ['Kind kind', 'switch (kind) { case SALE: break; default: return; }', 'till.add(Till.Kind.SALE)'],
  ])('gets %s past `%s`', (parameter, check, call) => {
    const text = TILL.replace('add(int cents) { total += cents; }', `add(${parameter}) { ${check} total++; }`);
    expect(prove(text.replace('private', 'enum Kind { REFUND, SALE } private')).text).toContain(call);
  });
});

describe('a call that may be refused', () => {
  const checked = (check: string) =>
    prove(TILL.replace('add(int cents) { total += cents; }', `add(String code) { ${check} total++; }`));

  it('gets the set-up that it needs', () => {
    const steps = 'private int stage; void one() { stage = 1; } void two() { if (stage == 1) stage = 2; }';
    const { text } = prove(TILL.replace('total +=', 'if (stage == 2) total +=').replace('private', `${steps} private`));
    expect(text).toMatch(/till\.one\(\);\s+till\.two\(\);/);
  });

  it('fails with a mark when nothing gets it through', () => {
    const { text, blank } = checked('if (!code.equals(code + "!")) return;');
    expect(text.slice(blank)).toMatch(/^fillIn\("a set-up and arguments with which add gets as far as Till.java:5"\)/);
  });

  it('skips itself with a reason when a library turns it down', () => {
    expect(checked('if (!Codes.isValid(code)) throw new IllegalArgumentException();').text).toContain(
      'assumeAccepted(results);',
    );
  });
});

describe('objects', () => {
  it('come from a builder with inherited setters', () => {
    const builder = `abstract static class Base<B extends Base<B>> { B name(String name) { return null; } }
      static class Builder extends Base<Builder> { Till build() { return new Till(); } }
      private Till() {}`;
    expect(prove(TILL.replace('private', `${builder} private`)).text).toMatch(
      /Builder\(\)\s+\.name\("alpha"\)\s+\.build\(\)/,
    );
  });

  it('come from the object that hands them out', () => {
    const { text } = prove(`class Till {
      private volatile int total;
      class Drawer { private Drawer() {} void add() { total++; } }
      Drawer open() { return new Drawer(); }
      int total() { return total; }
    }`);
    expect(text).toContain('Till.Drawer drawer = till.open();');
  });

  it('of a self-bounded class have its raw type', () => {
    expect(prove(TILL.replace('class Till', 'class Till<T extends Till<T>>')).text).toContain(
      'Till till = new Till();',
    );
  });
});

describe('state that no method shows', () => {
  it('is read by reflection only where no data race would tell', () => {
    const hidden = (modifier: string) => `class Till { private static ${modifier} int n; static void add() { n++; } }`;
    expect(prove(hidden('volatile')).text).toContain('countOf(peek(Till.class, "n"))');
    expect(prove(hidden('')).text).not.toContain('peek(');
  });

  it('is left alone when the results tell enough', () => {
    const { text } = prove(`class Till {
      private final java.util.concurrent.ConcurrentHashMap<String, String> taken = new java.util.concurrent.ConcurrentHashMap<>();
      void take(String key) { if (taken.containsKey(key)) throw new IllegalStateException(); taken.put(key, key); }
    }`);
    expect(text).toContain('return "results = " + results;');
  });

  it('is put through its update twice by the test, when it is static', () => {
    const { text } = prove('class Till { private static volatile int n = 1; static void grow() { n *= 3; } }');
    expect(text).toMatch(/int afterOne = before \* 3;\s+int afterTwo = afterOne \* 3;/);
  });

  it('is marked when the test can assert nothing about it', () => {
    const { text } = prove(
      'class Till { private static volatile int n = 1; static void grow() { n *= Math.random(); } }',
    );
    expect(text).toContain('// TODO Assert what the two calls should leave in n.');
  });
});

describe('a fixed class is not blamed for', () => {
  it('entries that an earlier test left in static state', () => {
    const test = prove(`import java.util.*;
    class Till {
      private static final Map<String, Set<Long>> SOLD = new java.util.concurrent.ConcurrentHashMap<>();
      static void sell(String shop, long item) {
        if (!SOLD.containsKey(shop)) SOLD.put(shop, java.util.concurrent.ConcurrentHashMap.newKeySet());
        SOLD.get(shop).add(item);
      }
      static Set<Long> sold(String shop) { return new TreeSet<>(SOLD.getOrDefault(shop, Set.of())); }
    }`);
    expect(testNames(test)).toEqual(['sellLosesNeitherCall']);
  });

  it('a cached object that both calls rightly get', () => {
    const test = pairUp(`class Till {
      private static final java.util.Map<String, Object> OPEN = new java.util.concurrent.ConcurrentHashMap<>();
      static Object drawer(String key) {
        if (Drawers.isStale(key)) OPEN.remove(key);
        return OPEN.computeIfAbsent(key, Drawers::open);
      }
    }`);
    expect(testNames(test)).toEqual(['drawerIsSafeOnTwoThreads']);
  });

  it('locking once for each item of a batch', () => {
    const test = pairUp(`class Till {
      private int total;
      void addAll(int[] prices) { for (int cents : prices) total += cents; }
      synchronized int total() { return total; }
    }`);
    expect(testNames(test)).toEqual(['addAllIsSafeOnTwoThreads', 'addAllAndTotalAreSafeAtOnce']);
  });

  it('results that follow from random bytes', () => {
    const { text } = pairUp(`class Till {
      private int count;
      synchronized String code() { count++; byte[] all = new byte[4]; new java.util.Random().nextBytes(all); return new String(all); }
    }`);
    expect(text).toContain('"first = " + kindOf(results.get(0))');
  });
});

describe('a whole class', () => {
  it('pairs the methods that touch the same state, and no others', () => {
    const test = pairUp(`class Till {
      private int cash, cards;
      synchronized void pay() { cash++; }
      synchronized int cash() { return cash; }
      synchronized void swipe() { cards++; }
      synchronized int cards() { return cards; }
    }`);
    expect(testNames(test)).toEqual([
      'payLosesNoUpdate',
      'swipeLosesNoUpdate',
      'payAndCashAreAtomic',
      'swipeAndCardsAreAtomic',
    ]);
  });

  it('lets a reader see between the steps of a lock-free call', () => {
    const test = pairUp(`import java.util.concurrent.atomic.AtomicInteger;
    class Till {
      private final AtomicInteger busy = new AtomicInteger();
      void serve(Runnable sale) { busy.incrementAndGet(); sale.run(); busy.decrementAndGet(); }
      int busy() { return busy.get(); }
    }`);
    expect(testNames(test)).toEqual(['serveIsAtomic', 'serveAndBusyAreSafeAtOnce']);
  });

  it('says what it leaves out', () => {
    const { text } = pairUp(`class Till {
      private static int opened;
      private int cash;
      Till() { opened++; }
      void pay() { cash++; }
    }`);
    expect(text.replaceAll('\n * ', ' ')).toContain('nothing here tests cash.');
  });

  it.each([
    ['// nothing', /declares no class/],
    ['class Till { synchronized void await() throws Exception { wait(); } }', /no method that a test can call/],
  ])('refuses `%s` with the cause', (text, cause) => expect(() => pairUp(text)).toThrow(cause));
});

it('writes a test or gives a reason, however damaged the class is', () => {
  const cases = readCases(path.resolve(__dirname, '../../../bench/authoring/third.cases'));
  const sources = cases.map((one) => sourceOf(one, one.files.get(one.name)!, 'flawed'));
  const damaged = fc.tuple(fc.constantFrom(...sources), fc.nat(), fc.nat(40)).map(([text, at, length]) => {
    const start = text.indexOf('\n\npublic');
    const cut = start + (at % (text.length - start));
    return text.slice(0, cut) + text.slice(cut + length);
  });
  const outcome = (write: () => { text: string }) => {
    try {
      expect(write().text).toMatch(/^(?![^]*(undefined|[«‹§]))[^]*@Test/);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  };
  fc.assert(
    fc.property(damaged, (text) => {
      outcome(() => pairUp(text));
      const file = subject(text);
      for (const finding of file.findings) outcome(() => proveFindings(file, [finding], memoryFiles({})));
    }),
    { seed: 1, numRuns: 80 },
  );
}, 300_000);
