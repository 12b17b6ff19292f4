// Parsing and compiling the bundle is much of what Node does in a short run.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import {
  discardEntry,
  fileStamp,
  findEntry,
  fingerprint,
  publishEntry,
  removeFolder,
  scratchFolder,
} from '../run/cache/entries';

const AREA = 'node-code';

type Wrapper = (require: NodeJS.Require, filename: string, dirname: string) => void;

/** Runs a CommonJS bundle that exports nothing. What V8 has compiled by the end of one run serves the later ones. */
export function loadWithCodeCache(bundle: string): void {
  const { versions, arch, execArgv, env } = process;
  const key = fingerprint(versions, arch, execArgv, env.NODE_OPTIONS, bundle, fileStamp(bundle));
  const cachedData = readCode(key);
  const source = `(function (require, __filename, __dirname) {${fs.readFileSync(bundle).toString()}\n})`;
  const script = new vm.Script(source, { filename: bundle, cachedData });
  // Help and wrong usage would leave most of the code uncompiled.
  if (!cachedData && !process.argv.includes('--help'))
    process.on('exit', (status) => status <= 1 && keepCode(key, script));
  (script.runInThisContext() as Wrapper)(createRequire(bundle), bundle, path.dirname(bundle));
}

/** V8 trusts what it is given, so the file is named after its contents. */
function nameOf(code: Buffer): string {
  return createHash('sha1').update(code).digest('hex');
}

function readCode(key: string): Buffer | undefined {
  try {
    const entry = findEntry(AREA, key);
    if (!entry) return undefined;
    const name = fs.readdirSync(entry).find((file) => !file.startsWith('.')) ?? '';
    const code = fs.readFileSync(path.join(entry, name));
    if (nameOf(code) === name) return code;
    discardEntry(entry);
  } catch {
    // The run itself says what is wrong with the cache folder.
  }
  return undefined;
}

function keepCode(key: string, script: vm.Script): void {
  let draft: string | undefined;
  try {
    const code = script.createCachedData();
    draft = scratchFolder();
    fs.writeFileSync(path.join(draft, nameOf(code)), code);
    publishEntry(AREA, key, draft);
  } catch {
    // The next run only starts a little later.
  } finally {
    if (draft) removeFolder(draft);
  }
}
