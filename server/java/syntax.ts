import type { Span } from './ast';

export interface Grammar {
  types: string[];
  fields: Map<string, number>;
}

export type PackedSyntax = [text: string, nodes: Int32Array, commentOffsets: Int32Array];

/** A node is four numbers: its type and field, its start, its end, and where the nodes below it end. */
export const NODE_SIZE = 4;

/**
 * A parsed file in compact form: the grammar's nodes in preorder, each known by its index. It is small enough to keep
 * for a whole code base between indexing and linting, which saves parsing twice.
 */
export class Syntax {
  readonly root = 0;

  constructor(
    readonly text: string,
    private readonly grammar: Grammar,
    private readonly nodes: Int32Array,
    private readonly commentOffsets: Int32Array,
  ) {}

  type(node: number): string {
    return this.grammar.types[this.at(node) & 0xffff] ?? 'ERROR';
  }

  start(node: number): number {
    return this.at(node + 1);
  }

  end(node: number): number {
    return this.at(node + 2);
  }

  span(node: number): Span {
    return { start: this.at(node + 1), end: this.at(node + 2) };
  }

  source(node: number): string {
    return this.text.slice(this.at(node + 1), this.at(node + 2));
  }

  children(node: number | undefined): number[] {
    const children: number[] = [];
    if (node === undefined) return children;
    for (let child = node + NODE_SIZE, end = this.at(node + 3); child < end; child = this.at(child + 3)) {
      children.push(child);
    }
    return children;
  }

  /** The first child that the grammar gives this field name. */
  field(node: number, name: string): number | undefined {
    const id = this.grammar.fields.get(name);
    for (let child = node + NODE_SIZE, end = this.at(node + 3); child < end; child = this.at(child + 3)) {
      if (this.at(child) >>> 16 === id) return child;
    }
    return undefined;
  }

  fields(node: number, name: string): number[] {
    const id = this.grammar.fields.get(name);
    return this.children(node).filter((child) => this.at(child) >>> 16 === id);
  }

  childOfType(node: number | undefined, type: string): number | undefined {
    return this.children(node).find((child) => this.type(child) === type);
  }

  comments(): Span[] {
    const offsets = this.commentOffsets;
    return Array.from({ length: offsets.length / 2 }, (_, index) => ({
      start: offsets[2 * index] ?? 0,
      end: offsets[2 * index + 1] ?? 0,
    }));
  }

  /** Whether the pattern, which has the `g` flag, matches outside the comments. */
  hasInCode(pattern: RegExp): boolean {
    const offsets = this.commentOffsets;
    let passed = 0;
    for (const { index } of this.text.matchAll(pattern)) {
      while ((offsets[passed] ?? Infinity) <= index) passed++;
      if (passed % 2 === 0) return true;
    }
    return false;
  }

  /** For another thread, which makes a `Syntax` of it again with `unpack`. */
  pack(): PackedSyntax {
    return [this.text, this.nodes, this.commentOffsets];
  }

  private at(index: number): number {
    return this.nodes[index] ?? 0;
  }
}
