import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Target } from '../../../server/authoring/fit/members';
import { completeSnippets, pickSnippets } from '../../../server/authoring/snippets';
import { SNIPPET_GROUPS } from '../../../snippets';
import { accept } from './expand';

const TEMPLATES = Object.values(SNIPPET_GROUPS).flat();
const JUPITER: Target = { framework: 'jupiter', hasAwaitility: true };

/** `|` marks the cursor. */
function at(marked: string, target: Partial<Target> = {}, className = 'ATest') {
  const file = { text: marked.replace('|', ''), className, target: () => ({ ...JUPITER, ...target }) };
  return { file, cursor: marked.indexOf('|') };
}

function offered(marked: string, target?: Partial<Target>, className?: string): string[] {
  const { file, cursor } = at(marked, target, className);
  return completeSnippets(file, cursor).snippets.map(({ template }) => template.prefix);
}

function complete(marked: string, prefix: string, target?: Partial<Target>): string {
  const { file, cursor } = at(marked, target);
  const { start, snippets } = completeSnippets(file, cursor);
  return accept(
    file.text,
    [start, cursor],
    snippets.find(({ template }) => template.prefix === prefix)!,
  );
}

function pick(marked: string, prefix: string): string {
  const { file, cursor } = at(marked);
  const { offset, snippets } = pickSnippets(file, cursor);
  return accept(
    file.text,
    [offset, offset],
    snippets.find(({ template }) => template.prefix === prefix)!,
  );
}

describe('the list', () => {
  it('has each template once', () => {
    const prefixes = offered('class ATest {\n    il-|\n}');
    expect(prefixes).toEqual(TEMPLATES.map(({ prefix }) => prefix));
    expect(new Set(prefixes).size).toBe(TEMPLATES.length);
  });

  it('is what docs/snippets.md lists', () => {
    const page = readFileSync(path.join(__dirname, '../../../docs/snippets.md'), 'utf8');
    expect([...page.matchAll(/^\| `(il-[\w-]+)`/gm)].map((row) => row[1])).toEqual(
      TEMPLATES.map(({ prefix }) => prefix),
    );
  });

  it.each([
    ['a method', 'class ATest { void a() { il| } }'],
    ['a comment', 'class ATest {\n // il|\n}'],
    ['a doc comment', 'class ATest {\n /** il| */\n}'],
    ['a string', 'class ATest { String s = "; il|"; }'],
    ['a declaration', 'class ATest { int il| }'],
    ['the imports', 'il|\nimport java.util.List;\nclass ATest {}'],
  ])('is empty inside %s', (_, marked) => expect(offered(marked)).toEqual([]));

  it('waits for "il" outside tests', () => {
    expect(offered('class A { in| }', {}, 'A')).toEqual([]);
    expect(offered('class A { il| }', {}, 'A')).toContain('il-barrier');
  });

  it('leaves out what the project cannot compile', () => {
    const prefixes = offered('class ATest { | }', { javaLevel: 17, hasAwaitility: false });
    expect(TEMPLATES.map(({ prefix }) => prefix).filter((prefix) => !prefixes.includes(prefix))).toEqual([
      'il-virtual-threads',
      'il-awaitility',
    ]);
  });
});

describe('inserting', () => {
  it('links the stops of one name', () => {
    const { file, cursor } = at('class ATest { | }');
    const { snippet } = completeSnippets(file, cursor).snippets[0]!;
    expect(snippet.match(/\$\{4:counter\}/g)).toHaveLength(3);
  });

  it("follows the file's framework, not the project's", () => {
    const junit4 = complete('import org.junit.Test;\npublic class ATest {\n    il|\n}', 'il-barrier');
    expect(junit4).toContain('public void workersMeetAtTheBarrier');
    expect(junit4).toContain('assertEquals("the state after all workers", threads, counter.get());');
    const testng = complete('import org.testng.annotations.Test;\npublic class ATest {\n    il|\n}', 'il-barrier');
    expect(testng).toContain('assertEquals(counter.get(), threads, "the state after all workers");');
    expect(junit4 + testng).not.toContain('jupiter');
  });

  it('fits the Java level', () => {
    expect(complete('class ATest { | }', 'il-singleton', { javaLevel: 8 })).toContain('runTogether(Arrays.asList(');
    expect(complete('class ATest { | }', 'il-singleton', { javaLevel: 11 })).toContain('runTogether(List.of(');
  });

  it('adds the missing imports in order, and no others', () => {
    const header =
      'package p;\n\nimport java.util.List;\nimport java.util.concurrent.*;\nimport org.junit.jupiter.api.Test;\n';
    expect(complete(`${header}\nclass ATest {\n    |\n}`, 'il-barrier').split('\nclass')[0]).toBe(
      `package p;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
`,
    );
  });

  it('qualifies a name that means something else in the file', () => {
    const text = complete(
      'import io.vavr.concurrent.Future;\nimport static org.junit.Assert.*;\nimport org.junit.jupiter.api.Test;\nclass ATest { | class List {} }',
      'il-barrier',
    );
    expect(text).toContain('java.util.List<java.util.concurrent.Future<?>> workers');
    expect(text).toContain('org.junit.jupiter.api.Assertions.assertEquals(threads');
    expect(text).not.toMatch(/import java\.util\.(List|concurrent\.Future);/);
  });

  it('keeps the line ends of the file in its imports', () => {
    const text = complete('package p;\r\n\r\nclass ATest {\r\n    |\r\n}', 'il-barrier');
    expect(text.split('class ATest')[0]).not.toMatch(/[^\r]\n/);
  });

  it('adds a helper once, and gives a second test its own name', () => {
    const twice = complete(complete('class ATest {\n    |\n}', 'il-pool').replace(/\}$/, '    |\n}'), 'il-pool');
    expect(twice.match(/List<T> runTogether/g)).toHaveLength(1);
    expect(twice).toContain('void survivesManyCallsFromManyThreads2(');
  });

  it('puts static helpers outside an inner class', () => {
    const text = complete('class ATest {\n    @Nested\n    class Inner {\n        |\n    }\n}', 'il-pool');
    expect(text).toMatch(
      /\n {4}private static <T> List<T> runTogether[^]*\n {4}\}\n\n {4}@Nested\n {4}class Inner \{\n {8}@Test/,
    );
  });

  it('writes the class too in a file that has none', () => {
    expect(complete('package p;\n\nil|', 'il-barrier', { framework: 'junit4' })).toMatch(
      /^package p;\n\nimport static [^]*;\n\npublic class ATest \{\n\n {4}@Test/,
    );
  });

  it('goes after the method when the picker is opened inside one', () => {
    expect(pick('class ATest {\n    void a() {\n        int |i;\n    }\n}', 'il-barrier')).toContain(
      'int i;\n    }\n\n    @Test\n    void workers',
    );
  });

  it('goes at the end of the class when the picker is opened outside it', () => {
    expect(pick('|class ATest {\n    int i;\n}', 'il-barrier')).toContain('    int i;\n\n    @Test\n');
  });

  it("only ever adds to the user's text, however broken it is", () => {
    const source =
      'package p;\nimport java.util.List;\n@A({1}) class ATest {\n  String s = "}";\n  /* { */ class B { void a() { } }\n}\n';
    const offset = fc.nat(source.length);
    fc.assert(
      fc.property(offset, offset, offset, (from, to, cursor) => {
        const text = source.slice(0, from) + source.slice(Math.max(from, to));
        const picked = pickSnippets({ text, className: 'ATest', target: () => JUPITER }, Math.min(cursor, text.length));
        expect(picked.offset).toBeLessThanOrEqual(text.length);
        for (const { additions, snippet } of picked.snippets) {
          expect(snippet).not.toMatch(/[«»]/);
          for (const addition of additions) expect(addition.offset).toBeLessThanOrEqual(picked.offset);
        }
      }),
      { seed: 6, numRuns: 60 },
    );
  });
});
