import { expect, it } from 'vitest';
import type { JavaFile } from '../../../server/java/file';
import { summarize } from '../../../server/java/summary';
import { Workspace } from '../../../server/java/workspace';

it('finds the other files whose code has a name, as they change', () => {
  const workspace = new Workspace();
  const users = () => workspace.filesWith('Cart', 'Cart.java').map(({ path }) => path);
  workspace.set(summarize('Cart.java', 'class Cart {}'));
  workspace.set(summarize('C.java', 'class C { void f() { new Cart(); new Cart(); } }'));
  workspace.set(summarize('B.java', 'class B { /* Cart */ String s = "Cart"; Carts c; }'));
  workspace.set(summarize('A.java', 'class A extends Cart {}'));
  expect(users()).toEqual(['A.java', 'C.java']);
  workspace.set(summarize('B.java', 'class B { Cart c; }'));
  workspace.set(summarize('A.java', 'class A {}'));
  workspace.delete('C.java');
  expect(users()).toEqual(['B.java']);
});

it("works out a fact about a file's code once", () => {
  const summary = summarize('A.java', 'class A { void f() { g(); } }');
  const callsIn = (java: JavaFile) => java.all('call').map(({ name }) => name);
  expect(summary.remember(callsIn)).toEqual(['g']);
  expect(summary.remember(callsIn)).toBe(summary.remember(callsIn));
});
