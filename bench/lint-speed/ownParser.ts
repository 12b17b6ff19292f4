// The same yardstick as treeSitter.mjs, with the parser that lint uses.
import fs from 'node:fs';
import path from 'node:path';
import { SourceLimitError } from '../../server/java/syntax/limits';
import { parse } from '../../server/java/syntax/parse';
import { tokenize } from '../../server/java/syntax/tokens';

const dir = process.argv[2] ?? '.';
for (const name of fs.readdirSync(dir, { recursive: true, encoding: 'utf8' })) {
  try {
    if (name.endsWith('.java')) parse(name, tokenize(fs.readFileSync(path.join(dir, name), 'utf8')));
  } catch (error) {
    if (!(error instanceof SourceLimitError)) throw error;
  }
}
