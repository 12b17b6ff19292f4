import path from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { compatibleSets } from '../../../server/run/project/loose';
import { BuildTools } from '../../../server/run/project/locate';
import { Neighbours } from '../../../server/run/project/neighbours';
import { outlineOf } from '../../../server/run/project/outline';
import { dependentsOf, readSource, type Source } from '../../../server/run/project/source';
import { resolveTarget } from '../../../server/run/targets';
import { folderWith, removeFolders } from './folders';

afterAll(removeFolders);

function project(files: Record<string, string | Buffer>) {
  const folder = folderWith(files);
  return {
    folder,
    source: (name: string) => readSource(path.join(folder, name)),
    names: (sources: (Source | undefined)[]) =>
      sources.map((source) => path.relative(folder, source!.path).replaceAll(path.sep, '/')),
  };
}

describe('outline', () => {
  test('has the package and the top-level types alone', () => {
    const outline = outlineOf(`/* class No {} */ package a . b; import x.record.Y; // class Nor {
      @Runs(with = Z.class, on = {1}) class Été { class Inner {} char c = '{'; char q = '\\''; String s = "\\"{"; String t = """
        { "" \\""" class Text"""; }
      @interface Note {} record Pair(int a) {} enum Side {}`);
    expect(outline).toMatchObject({ packageName: 'a.b', types: ['Été', 'Note', 'Pair', 'Side'] });
    expect(outline.words).not.toContain('Text');
    expect(outline.qualifiers).toContain('x.record');
  });

  test('is not changed by what comments and strings hold', () => {
    const noise = fc.string({ unit: fc.constantFrom('class X', '{', '}', "'", ' ', '(', '//', ';', 'package p') });
    const property = fc.property(noise, (text) => {
      const { packageName, types } = outlineOf(
        `/* ${text} */ package q; // ${text}\nclass A { String s = "${text}"; } class B {}`,
      );
      expect([packageName, types]).toEqual(['q', ['A', 'B']]);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('neighbours of a loose file', () => {
  test('are those that it leads to, in its own package, in others, and under src', () => {
    const { source, names } = project({
      'test/shop/CartTest.java': 'package shop; import util.*; class CartTest { Cart cart; Clock clock; /* Broken */ }',
      'test/shop/Broken.java': 'package shop; class Broken { nonsense',
      'src/shop/Cart.java': 'package shop; class Cart { Line line; }',
      'src/shop/Parts.java': 'package shop; class Line {}',
      'src/util/Clock.java': 'package util; public class Clock {}',
      'src/other/Cart.java': 'package other; class Cart {}',
    });
    expect(names(new Neighbours().closureOf([source('test/shop/CartTest.java')])).sort()).toEqual([
      'src/shop/Cart.java',
      'src/shop/Parts.java',
      'src/util/Clock.java',
      'test/shop/CartTest.java',
    ]);
  });

  test('two files that each declare a class of one name are compiled apart', () => {
    const { source, names } = project({
      'A.java': 'class A { Counter c; } class Counter {}',
      'B.java': 'class B { Counter c; } class Counter {}',
      'C.java': 'class C {}',
    });
    const sets = compatibleSets(['A.java', 'B.java', 'C.java'].map(source), new Neighbours());
    expect(sets.map(names)).toEqual([['A.java', 'C.java'], ['B.java']]);
  });
});

test('dependents are followed through other files', () => {
  const { source, names } = project({
    'B.java': 'class B extends A {}',
    'C.java': 'class C { B b; }',
    'D.java': 'class D {}',
  });
  expect(names(dependentsOf(['A'], ['B.java', 'C.java', 'D.java'].map(source)))).toEqual(['B.java', 'C.java']);
});

describe('targets', () => {
  const { folder, names } = project({
    'c#/ATest.java': 'package p; import org.junit.Test; class ATest {}',
    'c#/Inherits.java': 'package p; class Inherits extends ATest {}',
    'c#/Tool.java': 'package p; class Tool {}',
    'app/pom.xml': '',
    'app/src/main/java/TestData.java': 'class TestData {}',
    'app/src/test/resources/SampleTest.java': 'class SampleTest {}',
    'app/target/CopyTest.java': 'class CopyTest {}',
    'notes.txt': '',
  });
  const file = path.join(folder, 'c#', 'ATest.java');

  test.each([
    ['', undefined, undefined],
    ['#adds', undefined, 'adds'],
    ['#adds()', undefined, 'adds'],
    ['#ATest.Inner#adds[2]', 'p.ATest$Inner', 'adds[2]'],
    ['#p.ATest$Inner#', 'p.ATest$Inner', undefined],
  ])('File.java%s', (suffix, className, method) => {
    expect(resolveTarget(file + suffix, false)).toMatchObject([{ source: { path: file }, className, method }]);
  });

  test('a folder stands for its tests, and not for shipped code, resources or build output', () => {
    expect(names(resolveTarget(folder, false).map(({ source }) => source))).toEqual([
      'c#/ATest.java',
      'c#/Inherits.java',
    ]);
  });

  test('a class needs a classpath', () => {
    expect(resolveTarget('p.ATest#adds', true)).toEqual([{ className: 'p.ATest', method: 'adds', named: true }]);
    expect(() => resolveTarget('p.ATest#adds', false)).toThrow(
      expect.objectContaining({ remedy: expect.stringContaining('--classpath') }),
    );
  });

  test('what is not a Java file is refused', () => {
    expect(() => resolveTarget(path.join(folder, 'Gone.java'), true)).toThrow(/There is no file/);
    expect(() => resolveTarget(path.join(folder, 'notes.txt'), false)).toThrow(/not a Java source/);
  });
});

describe('the build of a file', () => {
  const modules = (...names: string[]) =>
    `<project><modules>${names.map((name) => `<module>${name}</module>`).join('')}</modules></project>`;
  const { folder, source } = project({
    'pom.xml': modules('libs'),
    'libs/pom.xml': modules('../deep/app/pom.xml', '../gbk'),
    'gbk/pom.xml': Buffer.from(`<?xml version="1.0" encoding="GBK"?>${modules('\xb2\xe8')}`, 'latin1'),
    'gbk/茶/pom.xml': '<project/>',
    'gbk/茶/A.java': '',
    'deep/app/pom.xml': '<project/>',
    'deep/app/A.java': '',
    'apart/pom.xml': '<project/>',
    'apart/A.java': '',
    'g/settings.gradle.kts': '',
    'g/app/build.gradle.kts': '',
    'g/app/src/test/java/p/A.java': 'package p;',
  });

  test.each([
    ['deep/app/A.java', 'Maven', '', 'deep/app'],
    ['gbk/茶/A.java', 'Maven', '', 'gbk/茶'],
    ['apart/A.java', 'Maven', 'apart', 'apart'],
    ['g/app/src/test/java/p/A.java', 'Gradle', 'g', 'g/app/src/test/java'],
  ])('%s', (file, name, root, id) => {
    expect(new BuildTools().of(source(file))).toMatchObject({
      name,
      root: path.join(folder, root),
      id: path.join(folder, id),
    });
  });
});
