// The only file that knows tree-sitter. Each look at one of its nodes is a call into WebAssembly, so a tree is walked
// once, copied into a flat array and freed.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Edit, Language, Parser, type Point, type Tree } from 'web-tree-sitter';
import { assetPath } from '../assets';
import { NODE_SIZE, Syntax, type Grammar, type PackedSyntax } from './syntax';

export const MAX_CHARACTERS = 2_000_000;
export const MAX_NESTING = 1000;
const MAX_PARSE_MILLIS = 20_000;

/** The source is past a limit, and is not analysed. The message is for the user. */
export class SourceLimitError extends Error {}

/** Nodes whose text is all that is needed. */
const LEAVES = /identifier$|_literal$|^(true|false|this|super|integral_type|floating_point_type|import_declaration)$/;
const NOT_LEAVES = /^(class_literal|scoped_type_identifier)$/;
/** Nodes whose keywords or operators matter. */
const WITH_TOKENS = /^(modifiers|(binary|unary|assignment|update)_expression)$/;
/** Nodes whose children have no field names. */
const LISTS = /^(block|argument_list|class_body|modifiers|array_initializer|expression_statement|formal_parameters)$/;

const enum Trait {
  Named = 1,
  Leaf = 2,
  WithTokens = 4,
  List = 8,
  Comment = 16,
}

interface Loaded {
  parser: Parser;
  grammar: Grammar;
  traits: Uint8Array;
}

let loading: Promise<void> | undefined;
let loaded: Loaded | undefined;

/** Must finish once before `parse` is called. */
export function loadParser(): Promise<void> {
  return (loading ??= load());
}

async function load(): Promise<void> {
  const runtime = { locateFile: () => wasmPath('web-tree-sitter/web-tree-sitter.wasm') };
  await Parser.init(runtime);
  speedUpIntegers(runtime);
  const language = await Language.load(wasmPath('tree-sitter-java/tree-sitter-java.wasm'));
  const types = Array.from({ length: language.nodeTypeCount }, (_, id) => language.nodeTypeForId(id) ?? '');
  // ERROR has the highest id that fits 16 bits.
  const traits = new Uint8Array(0x10000).fill(Trait.Named);
  types.forEach((type, id) => {
    const isNamed = language.nodeTypeIsNamed(id);
    traits[id] =
      (isNamed ? Trait.Named : 0) |
      (!isNamed || (LEAVES.test(type) && !NOT_LEAVES.test(type)) ? Trait.Leaf : 0) |
      (WITH_TOKENS.test(type) ? Trait.WithTokens : 0) |
      (LISTS.test(type) ? Trait.List : 0) |
      (type.endsWith('_comment') ? Trait.Comment : 0);
  });
  const fields = new Map(language.fields.map((name, id) => [name ?? '', id]));
  loaded = { parser: new Parser().setLanguage(language), grammar: { types, fields }, traits };
}

interface Runtime {
  HEAP_DATA_VIEW: DataView;
  getValue(address: number, type: string): number;
  setValue(address: number, value: number, type: string): void;
}

/**
 * Each move of a cursor makes up to eight calls of Emscripten's accessors, which first take the type's name apart.
 * Emscripten exports them on the object that it was given, so they can be given a short cut for integers.
 */
function speedUpIntegers(exported: object): void {
  const runtime = exported as Runtime;
  const { getValue, setValue } = runtime;
  runtime.getValue = (address, type) =>
    type === 'i32' ? runtime.HEAP_DATA_VIEW.getInt32(address, true) : getValue(address, type);
  runtime.setValue = (address, value, type) =>
    type === 'i32' ? runtime.HEAP_DATA_VIEW.setInt32(address, value, true) : setValue(address, value, type);
}

/** The build copies these files into dist/. Unit tests run without a build. */
function wasmPath(file: string): string {
  const installed = assetPath(path.basename(file));
  return existsSync(installed) ? installed : assetPath('..', 'node_modules', file);
}

/** Parses any text, however broken. Throws only `SourceLimitError`. */
export function parse(text: string): Syntax {
  const tree = parseTree(forGrammar(text));
  try {
    return flatten(text, tree);
  } finally {
    tree.delete();
  }
}

/** Parses one version of a text after another, and keeps the latest tree to reuse what an edit left alone. */
export class Reparser {
  private latest?: { source: string; tree: Tree };

  parse(text: string): Syntax {
    const source = forGrammar(text);
    const { latest } = this;
    this.latest = undefined;
    try {
      latest?.tree.edit(editBetween(latest.source, source));
      this.latest = { source, tree: parseTree(source, latest?.tree) };
      return flatten(text, this.latest.tree);
    } finally {
      latest?.tree.delete();
    }
  }
}

function editBetween(before: string, after: string): Edit {
  const shorter = Math.min(before.length, after.length);
  let startIndex = 0;
  while (startIndex < shorter && before.charCodeAt(startIndex) === after.charCodeAt(startIndex)) startIndex++;
  let [oldEndIndex, newEndIndex] = [before.length, after.length];
  while (
    Math.min(oldEndIndex, newEndIndex) > startIndex &&
    before.charCodeAt(oldEndIndex - 1) === after.charCodeAt(newEndIndex - 1)
  ) {
    oldEndIndex--;
    newEndIndex--;
  }
  return new Edit({
    startIndex,
    oldEndIndex,
    newEndIndex,
    startPosition: pointAt(before, startIndex),
    oldEndPosition: pointAt(before, oldEndIndex),
    newEndPosition: pointAt(after, newEndIndex),
  });
}

function pointAt(text: string, index: number): Point {
  let [row, lineStart] = [0, 0];
  for (let end = text.indexOf('\n'); end >= 0 && end < index; end = text.indexOf('\n', end + 1)) {
    row++;
    lineStart = end + 1;
  }
  return { row, column: index - lineStart };
}

function parseTree(source: string, edited?: Tree): Tree {
  if (source.length > MAX_CHARACTERS) {
    throw new SourceLimitError(`it is longer than ${MAX_CHARACTERS.toLocaleString('en')} characters`);
  }
  const { parser } = ready();
  const deadline = Date.now() + MAX_PARSE_MILLIS;
  const tree = parser.parse(source, edited, { progressCallback: () => Date.now() > deadline });
  if (tree) return tree;
  parser.reset();
  throw new SourceLimitError(`it could not be parsed in ${MAX_PARSE_MILLIS / 1000} seconds`);
}

function ready(): Loaded {
  if (!loaded) throw new Error('Call loadParser() before parsing.');
  return loaded;
}

export function unpack([text, nodes, commentOffsets]: PackedSyntax): Syntax {
  return new Syntax(text, ready().grammar, nodes, commentOffsets);
}

/** Respells what the grammar does not know, keeping every offset: lone CRs, a BOM and `import module`. */
function forGrammar(text: string): string {
  return text
    .replace(/\r(?!\n)/g, '\n')
    .replace(/^\uFEFF/, ' ')
    .replace(/\bimport module (?=[\w.]+;)/g, 'import module.');
}

let scratch = new Int32Array(1 << 16);

function flatten(text: string, tree: Tree): Syntax {
  const { grammar, traits } = ready();
  const cursor = tree.walk();
  const comments: number[] = [];
  const open: number[] = [];
  let size = 0;
  let parentTraits: number = Trait.List;
  try {
    for (;;) {
      const type = cursor.nodeTypeId;
      const own = traits[type] ?? 0;
      if (own & Trait.Comment) {
        comments.push(cursor.startIndex, cursor.endIndex);
      } else if (own & Trait.Named || parentTraits & Trait.WithTokens) {
        if (size + NODE_SIZE > scratch.length) {
          const larger = new Int32Array(scratch.length * 2);
          larger.set(scratch);
          scratch = larger;
        }
        const node = size;
        size += NODE_SIZE;
        scratch[node] = type | ((parentTraits & Trait.List ? 0 : cursor.currentFieldId) << 16);
        scratch[node + 1] = cursor.startIndex;
        scratch[node + 2] = cursor.endIndex;
        scratch[node + 3] = size;
        if (!(own & Trait.Leaf) && cursor.gotoFirstChild()) {
          if (open.push(node) > MAX_NESTING) {
            throw new SourceLimitError(`its code is nested more than ${MAX_NESTING.toLocaleString('en')} levels deep`);
          }
          parentTraits = own;
          continue;
        }
      }
      while (!cursor.gotoNextSibling()) {
        const finished = open.pop();
        if (finished === undefined) return new Syntax(text, grammar, scratch.slice(0, size), Int32Array.from(comments));
        cursor.gotoParent();
        scratch[finished + 3] = size;
        parentTraits = traits[(scratch[open.at(-1) ?? 0] ?? 0) & 0xffff] ?? 0;
      }
    }
  } finally {
    cursor.delete();
  }
}
