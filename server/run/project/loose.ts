// Compiles files that no build tool looks after. Nothing is written beside them.

import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, fileStamp, fingerprint, removeFolder, scratchFolder } from '../cache/entries';
import { filesUnder } from '../files';
import type { Jdk } from '../jdk';
import type { Task } from '../tool';
import { javac } from './javac';
import { Neighbours, qualifiedTypes } from './neighbours';
import { buildFailure, compileError, compileProblems } from './problems';
import { packageFolder, type Source } from './source';

const LIBRARY_HINT = 'If it needs a library, name the jar with --classpath or the setting interleave.classpath.';

/** Where a source stands in a tree of packages. */
export function packagePath(source: Source): string {
  return path.join(packageFolder(source.packageName), path.basename(source.path));
}

/** Splits files into as few sets as can each be compiled together: two exercises may each have their own `Counter`. */
export function compatibleSets(seeds: Source[], neighbours: Neighbours): Source[][] {
  const sets: { members: Source[]; owners: Map<string, string> }[] = [];
  for (const seed of seeds) {
    const claims = neighbours
      .closureOf([seed])
      .flatMap((source) =>
        [...qualifiedTypes(source), packagePath(source)].map((name) => [name, source.path] as const),
      );
    let set = sets.find(({ owners }) => claims.every(([name, file]) => (owners.get(name) ?? file) === file));
    if (!set) sets.push((set = { members: [], owners: new Map() }));
    set.members.push(seed);
    for (const [name, file] of claims) set.owners.set(name, file);
  }
  return sets.map(({ members }) => members);
}

/** The folder of the classes of `seeds`, and of those of `closure` that they need. */
export async function compileLoose(
  seeds: Source[],
  closure: Source[],
  classpath: string[],
  jdk: Jdk,
  task: Task,
): Promise<string> {
  const key = fingerprint(
    jdk.stamp,
    classpath
      .flatMap((entry) => filesUnder(entry, isHidden).filter((file) => file === entry || file.endsWith('.class')))
      .map((file) => [file, fileStamp(file)]),
    seeds.map(packagePath),
    closure.map((source) => [packagePath(source), source.text]),
  );
  return cachedFolder('classes', key, async (output) => {
    task.listener.onStage?.('Compiling');
    // javac reads copies: they are the very text in the key, in UTF-8 whatever the files are in, and in package folders.
    const sourcePath = scratchFolder();
    const copyOf = (source: Source) => path.join(sourcePath, packagePath(source));
    try {
      for (const source of closure) {
        fs.mkdirSync(path.dirname(copyOf(source)), { recursive: true });
        fs.writeFileSync(copyOf(source), source.text);
      }
      const files = closure.filter((source) => seeds.includes(source) || hidesANamedType(source, closure)).map(copyOf);
      const options = ['-encoding', 'UTF-8', '-parameters', '-Xprefer:source', '-implicit:class'];
      const done = await javac(jdk, { files, classpath, sourcePath, output, options }, task);
      if (done.ok) return;
      const originals = new Map(closure.map((source) => [copyOf(source), source.path]));
      const problems = compileProblems(done.output).map((one) => ({
        ...one,
        path: originals.get(one.path) ?? one.path,
      }));
      const lacksLibrary = problems.some(({ message }) => /^package \S+ does not exist/.test(message));
      if (lacksLibrary) throw compileError(problems, LIBRARY_HINT);
      const failure = buildFailure('javac', done.output, 'Check the JDK and the classpath.');
      throw failure.problems.length > 0 ? compileError(problems) : failure;
    } finally {
      removeFolder(sourcePath);
    }
  });
}

function isHidden(folder: string): boolean {
  return /^\.|^node_modules$/.test(path.basename(folder));
}

/** javac finds a type by itself only in the file of the same name. */
function hidesANamedType(source: Source, closure: Source[]): boolean {
  const hidden = source.types.filter((type) => type !== path.basename(source.path, '.java'));
  return hidden.some((type) => closure.some((other) => other !== source && other.words.has(type)));
}
