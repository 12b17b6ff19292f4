import { describe, expect, it } from 'vitest';
import type { Node, TypeRef } from '../../../server/java/ast';
import { analyze } from '../../../server/java/file';
import { parse, parseOutline } from '../../../server/java/syntax/parse';
import { tokenize } from '../../../server/java/syntax/tokens';
import { forEachChild } from '../../../server/java/tree';

function typeName({ name, args, dimensions }: TypeRef): string {
  return name + (args.length > 0 ? `<${args.map(typeName).join(',')}>` : '') + '[]'.repeat(dimensions);
}

function label(node: Node): string {
  if (node.kind === 'literal') return `${node.type}:${node.text}`;
  if (node.kind === 'name') return node.name;
  if (node.kind === 'variable') return `${node.name}:${node.type ? typeName(node.type) : '?'}`;
  if (node.kind === 'type' || node.kind === 'method') return [...node.modifiers, node.form, node.name].join(' ').trim();
  if ('operator' in node) return node.operator;
  if ('name' in node) return `${node.kind}:${node.name}`;
  if ('type' in node && node.type) return `${node.kind}:${typeName(node.type)}`;
  return 'form' in node ? node.form : node.kind;
}

/** The tree in brackets, without the nodes that only wrap others. */
function shape(node: Node): string {
  const children: string[] = [];
  forEachChild(node, (child) => children.push(shape(child)));
  const inside = children.filter(Boolean).join(' ');
  if (node.kind === 'method' && node.form === 'initializer') return inside.slice(1, -1);
  if (node.kind === 'expression' || node.kind === 'declaration') return inside;
  if (node.kind === 'block') return `{${inside}}`;
  return inside ? `(${label(node)} ${inside})` : label(node);
}

const unitOf = (source: string) => parse('Main.java', tokenize(source));
const types = (source: string) => unitOf(source).types.map(shape).join(' ');
const statements = (code: string) =>
  shape(unitOf(`class A { void m() { ${code} } }`).types[0]!.methods[0]!.body!).slice(1, -1);

describe('statements and expressions', () => {
  it.for([
    ['a = b += c || d && e | f ^ g & h == i;', '(= a (+= b (|| c (&& d (| e (^ f (& g (== h i))))))))'],
    ['x = a - b - c * -d;', '(= x (- (- a b) (* c (- d))))'],
    ['x >>>= a >> b >>> c > d;', '(>>>= x (> (>>> (>> a b) c) d))'],
    ['x = a ? b : c ? d : e -> f;', '(= x (ternary a b (ternary c d (lambda e:? f))))'],
    ['f(a < b, c > d, i++ + ++j);', '(call:f (< a b) (> c d) (+ (++ i) (++ j)))'],
    [
      'f((a) - b, (int) -b, (T) !c, (A & B) () -> d);',
      '(call:f (- a b) (cast:int (- b)) (cast:T (! c)) (cast:A (lambda d)))',
    ],
    ['Map<K, List<? extends V[]>> a = b, c[];', '(a:Map<K,List<V[]>> b) c:Map<K,List<V[]>>[]'],
    ['f(0x1F, 0b1_0L, 1e-3, .5f, 0x1p-2);', '(call:f int:0x1F long:0b1_0L double:1e-3 double:.5f double:0x1p-2)'],
    [`f('\\'', "\\"// {", '}'); /* } */`, `(call:f char:'\\'' String:"\\"// {" char:'}')`],
    ['größe = 名前;', '(= größe 名前)'],
    ['f(int[].class, a.B.class);', '(call:f class-literal:int[] class-literal:a.B)'],
    ['f(a::b, super::c, List<T>::new);', '(call:f (method-ref:b a) (method-ref:c this) (method-ref:new broken))'],
    ['Outer.this.<T>f(a[i].b);', '(call:f this (field-access:b (index a i)))'],
    ['f(new int[n][], new T[] {a, b,});', '(call:f (new-array:int[][] n) (new-array:T[] a b))'],
    ['new A<>(b) { int c; };', '(new:A b (anonymous c:int))'],
    ['f((final var a, var b) -> {}, (c, _) -> c);', '(call:f (lambda a:? b:? {}) (lambda c:? _:? c))'],
    ['out: for (int i = a; ; i++) continue out;', '(labeled (for (i:int a) continue (++ i)))'],
    ['for (final var a : b) do c(); while (d);', '(for-each b a:? (do call:c d))'],
    ['if (a) if (b) c(); else d();', '(if a (if b call:c call:d))'],
    ['try (a; B b = c;) {} catch (D | E e) {} finally {}', '(try a (b:B c) {} (catch e:D {}) {})'],
    ['synchronized (a) { assert b : c; }', '(synchronized a {(assert b c)})'],
    ['switch (a) { case B: case C: d(); default: break; }', '(switch a case (case call:d) (case break))'],
    ['x = switch (a) { case B, C -> d; default -> { yield e; } };', '(= x (switch a (case d) (case {(yield e)})))'],
    ['f("""\n  a "b" \\""" }\n  """);', '(call:f String:"""\n  a "b" \\""" }\n  """)'],
    ['x = a instanceof final B<?> b && c;', '(= x (&& (instanceof a b:B<>) c))'],
    ['x = a instanceof P(Q(var b, _), int c);', '(= x (instanceof a b:? c:int))'],
    ['switch (a) { case B b when c -> d(); case null, default -> {} }', '(switch a (case b:B c call:d) (case {}))'],
    [
      'record = sealed + when; yield = var; module.to(permits);',
      '(= record (+ sealed when)) (= yield var) (call:to module permits)',
    ],
    ['record P(int a) {} enum E {}', 'static final record P static enum E'],
    ['@A(b = {c}) final @D T @E [] f;', 'f:T[]'],
  ])('reads %j', ([code, expected]) => expect(statements(code!)).toBe(expected));
});

describe('declarations', () => {
  it.for([
    ['sealed interface S permits A {} non-sealed class A {}', 'sealed interface S non-sealed class A'],
    ['interface I { int A = b; default void c() {} }', '(interface I (A:int b) (default public method c {}))'],
    ['enum E { A(b) { }, @C D; E() {} }', '(enum E (A:E (new:E b anonymous)) (D:E new:E) (private constructor E {}))'],
    ['record R<T>(T a, int... b) { R {} }', '(final record R (constructor R a:T b:int[] {}))'],
    ['@interface N { int[] a() default {1}; int B = c; }', '(annotation N (B:int c))'],
    ['class A { <T extends B & C> T[] d(A this, T @N ... e) throws F; }', '(class A (method d e:T[]))'],
    ['class A { static { b(); } { c(); } }', '(class A {call:b} {call:c})'],
    ['class A { A() { check(); super(b); } }', '(class A (constructor A {call:check (call:super b)}))'],
    ['int a; void main() { a++; }', '(final class Main a:int (method main {(++ a)}))'],
    ['open module a.b { requires transitive c; provides d.E with f.G; }', ''],
  ])('reads %j', ([source, expected]) => expect(types(source!)).toBe(expected));

  it('reads the package and each kind of import', () => {
    const unit = unitOf('@A package a.b; import c.D; import static e.F.*; import module java.sql; import module.G;');
    expect(unit.packageName).toBe('a.b');
    expect(unit.imports.map(({ name, isStatic, isWildcard }) => [name, isStatic, isWildcard])).toEqual([
      ['c.D', false, false],
      ['e.F', true, true],
      ['module java.sql', false, true],
      ['module.G', false, false],
    ]);
  });

  it('leaves the code out of an outline', () => {
    const { types } = parseOutline('A.java', tokenize('class A { int a = b; void c(int d) { e(); } class F {} }'));
    expect(types.map(shape)).toEqual(['(class A (a:int b) (method c d:int) class F)']);
  });

  it('spans the parentheses of an operand, but not its own', () => {
    const java = analyze('A.java', 'class A { int a = ((b + c) * d); }');
    expect(java.all('binary').map((node) => java.source(node))).toEqual(['(b + c) * d', 'b + c']);
  });
});
