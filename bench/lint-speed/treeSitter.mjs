// A yardstick: has tree-sitter parse every Java file below a folder, and does nothing with the trees.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Language, Parser } from 'web-tree-sitter';

const dir = process.argv[2] ?? '.';
await Parser.init();
const grammar = createRequire(import.meta.url).resolve('tree-sitter-java/tree-sitter-java.wasm');
const parser = new Parser().setLanguage(await Language.load(grammar));
for (const name of fs.readdirSync(dir, { recursive: true, encoding: 'utf8' })) {
  if (name.endsWith('.java')) parser.parse(fs.readFileSync(path.join(dir, name), 'utf8'))?.delete();
}
