// Templates that only generated tests use. They make little sense without a class to fill them from.

const together = (check: string, results = 'List<Object> results = ') => `
@Test
void «test»() throws Exception {
    «setUp»
    «tasks»

    ${results}runTogether(Arrays.asList(«first», «second»));
${check}
}`;

export const SAME_VALUE = together(`
    assertEquals(results.get(0), results.get(1), "two threads got different values");`);

export const NOTHING_HALF_BUILT = together(`
    Object settled = «first».call();
    assertEquals(Arrays.asList(settled, settled), results, "a thread saw it before it was complete");`);

export const NEVER_NULL = together(`
    assertNotNull(results.get(0), "the result while it was being reset");`);

export const RUNS_ONCE = together(
  `
    assertTrue(«read» - before <= «most:1», "both threads did the work");`,
  '',
);

export const BOTH_ARE_CALLED = together(
  `
    «notify»;
    assertEquals(2, «calls», "a listener was lost");`,
  '',
);

export const DISTINCT_RESULTS = together(`
    assertNotEquals(results.get(0), results.get(1), "two threads got the same result");`);

export const ONE_WINNER = together(`
    assertTrue(«winners» <= 1, "both threads got through: " + results);`);

export const NOT_TAKEN_TWICE = together(`
    assertTrue(«isShared», "two threads got the same item: " + results);`);

export const KEEPS_BOTH = together(
  `
    // Repeating the calls changes nothing, unless one of them was lost.
    String atOnce = «outcome»;
    «first».call();
    «second».call();
    String repeated = «outcome»;
    assertEquals(repeated, atOnce, "one of the calls was lost");`,
  '',
);

export const SEES_BEFORE_OR_AFTER = together(`
    List<Object> whole = Arrays.asList(before, «second».call());
    assertTrue(whole.contains(results.get(1)), "saw " + results.get(1) + ", not the state before or after: " + whole);`);

export const NO_RACE = together(
  '',
  `// «caveat:The class shows nothing to compare. This fails if a call throws or hangs; Interleave also reports data races.»
    `,
).replace('\n\n}', '\n}');

export const SAME_EACH_TIME = `
@Test
void «test»() throws Exception {
    «setUp»
    Callable<Object> «task» = «call»;

    // The call starts the threads that race. Interleave also reports their data races.
    assertEquals(«task».call(), «task».call(), "the answer depends on timing");
}`;
