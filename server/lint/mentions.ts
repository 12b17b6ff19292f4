import path from 'node:path';

const CAPITALIZED_WORD = /(?<![\p{L}\d_$])\p{Lu}[\p{L}\d_$]*/gu;
const DECLARED_TYPE = /\b(?:class|interface|enum|record)\s+([\p{L}\d_$]+)/gu;
const SUPERTYPES = /\b(?:extends|implements)\s[^{;]*/g;

interface Names {
  declared: number[];
  inherited: Int32Array;
  used: Int32Array;
}

/** Which files name which types: a cheap superset of who depends on whom, for choosing what to lint again. */
export class Mentions {
  private readonly ids = new Map<string, number>();
  private readonly byFile = new Map<string, Names>();

  set(file: string, text: string): void {
    const declared = [
      path.basename(file, '.java'),
      ...Array.from(text.matchAll(DECLARED_TYPE), ([, name]) => name ?? ''),
    ];
    this.byFile.set(file, {
      // Former names stay, since the files that still use them are affected too.
      declared: [...new Set([...declared.map((name) => this.idOf(name)), ...(this.byFile.get(file)?.declared ?? [])])],
      inherited: this.wordsIn(text.match(SUPERTYPES)?.join(' ') ?? ''),
      used: this.wordsIn(text),
    });
  }

  /** The files that `file` names, and those that name it or a subtype of one of its types. */
  around(file: string): Set<string> {
    const own = this.byFile.get(file);
    if (!own) return new Set();
    const family = new Set(own.declared);
    for (let size = 0; size < family.size;) {
      size = family.size;
      for (const { declared, inherited } of this.byFile.values()) {
        if (inherited.some((id) => family.has(id))) declared.forEach((id) => family.add(id));
      }
    }
    const used = new Set(own.used);
    const near = [...this.byFile].filter(
      ([, other]) => other.used.some((id) => family.has(id)) || other.declared.some((id) => used.has(id)),
    );
    return new Set(near.map(([other]) => other));
  }

  private wordsIn(text: string): Int32Array {
    return Int32Array.from(new Set(text.match(CAPITALIZED_WORD)), (word) => this.idOf(word));
  }

  private idOf(word: string): number {
    // A slice of a text keeps all of it alive, so the key is a copy.
    if (!this.ids.has(word)) this.ids.set(Buffer.from(word).toString(), this.ids.size);
    return this.ids.get(word) ?? -1;
  }
}
