// Whether an object can be used by several threads at once.
import type { Expr, Variable } from './ast';
import type { JavaFile } from './file';
import { libraryTypeNamed, type Safety } from './library';
import { annotation } from './tree';
import { isPrimitive, type JavaType } from './types';

export class ThreadSafety {
  constructor(private readonly java: JavaFile) {}

  /** How safe the object is to share, judged by what was assigned. Absent when unknown or mixed. */
  of(node: Expr | Variable): Safety | undefined {
    return this.judge(node, (type) => this.ofType(type));
  }

  /** The same, but that it calls no class `unsafe` for what its code does. That spares analysing the class's file. */
  statedOf(node: Expr | Variable): Safety | undefined {
    return this.judge(node, (type) => this.statedOfType(type));
  }

  private judge(node: Expr | Variable, safetyOf: (type?: JavaType) => Safety | undefined): Safety | undefined {
    const all = this.java.types.possible(node).map(safetyOf);
    const first = all[0];
    if (all.every((other) => other === first)) return first ?? safetyOf(this.java.types.of(node));
    // A field that starts as an empty constant and is later given a real collection is judged by the latter.
    const changing = new Set(all.filter((safety) => safety !== 'immutable'));
    return changing.size === 1 ? [...changing][0] : safetyOf(this.java.types.of(node));
  }

  ofType(type: JavaType | undefined): Safety | undefined {
    const stated = this.statedOfType(type);
    if (stated || !type?.decl || type.library || this.inherited(type)) return stated;
    return this.java.typeEffects.mutatorsOf(type.decl).size > 0 ? 'unsafe' : undefined;
  }

  private statedOfType(type: JavaType | undefined): Safety | undefined {
    if (!type) return undefined;
    if (type.dimensions > 0) return 'unsafe';
    if (isPrimitive(type)) return 'immutable';
    const { decl } = type;
    if (type.library || !decl) return libraryTypeNamed(type.library ?? '')?.safety;
    if (annotation(decl, 'ThreadSafe')) return 'concurrent';
    if (annotation(decl, 'Immutable', 'Value')) return 'immutable';
    if (annotation(decl, 'NotThreadSafe')) return 'unsafe';
    const inherited = this.inherited(type);
    if (inherited !== 'unsafe' && inherited !== 'stateful') return inherited;
    // A subclass that locks may have made its unsafe parent safe.
    const locks =
      decl.methods.some(({ modifiers }) => modifiers.includes('synchronized')) ||
      decl.fields.some((field) => field.type?.name.endsWith('Lock'));
    return locks ? undefined : inherited;
  }

  private inherited(type: JavaType): Safety | undefined {
    return this.java.types.libraryAncestors(type).find(({ safety }) => safety)?.safety;
  }
}
