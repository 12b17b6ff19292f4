// After an edit to Java sources alone, javac compiles just those into a cache folder that goes ahead of the build's
// classes. Whenever that could differ from what the build tool would give, the build tool is used.

import fs from 'node:fs';
import path from 'node:path';
import { fileStamp, findEntry, fingerprint, publishEntry, removeFolder, scratchFolder } from '../cache/entries';
import { isFile } from '../files';
import { readClass } from './classFile';
import { javac } from './javac';
import type { BuildContext, ProjectModel } from './model';
import { compileError, compileProblems, isSyntaxError } from './problems';
import { builtFrom, unitOf } from './units';
import type { Snapshot } from './snapshot';
import { classFilesOf, dependentsOf, isJavaFile, isNamedClass, readSource, type Source } from './source';

/** The folder of the new classes, or undefined if it takes the build tool. */
export async function recompile(
  model: ProjectModel,
  changed: string[],
  inputs: string[],
  outputs: Snapshot,
  context: BuildContext,
): Promise<string | undefined> {
  const isSource = (file: string) =>
    isJavaFile(file) && !path.basename(file).includes('-') && unitOf(model, file) !== undefined;
  if (!model.plain || !changed.every((file) => isSource(file) && isFile(file))) return undefined;
  const key = fingerprint(
    context.jdk.stamp,
    model,
    outputs,
    changed.map((file) => [file, fileStamp(file)]),
  );
  const cached = findEntry('classes', key);
  if (cached) return cached;

  context.listener.onStage?.('Compiling');
  const patch = scratchFolder();
  try {
    const edited = changed.map(readSource);
    if (
      !(await compileInto(patch, edited, model, context)) ||
      edited.some((source) => lostAClass(model, source, patch))
    )
      return undefined;
    const reshaped = edited.filter((source) => changedShape(model, source, patch)).flatMap((source) => source.types);
    if (reshaped.length > 0) {
      const affected = dependentsOf(reshaped, inputs.filter(isSource).map(readSource));
      const needsMore = affected.some((source) => !changed.includes(source.path));
      if (needsMore && !(await compileInto(patch, affected, model, context))) return undefined;
    }
    return publishEntry('classes', key, patch);
  } finally {
    removeFolder(patch);
  }
}

async function compileInto(
  output: string,
  sources: Source[],
  model: ProjectModel,
  context: BuildContext,
): Promise<boolean> {
  const batches: { options: string[]; files: string[] }[] = [];
  for (const unit of model.units) {
    const files = sources.map((source) => source.path).filter((file) => unitOf(model, file) === unit);
    const last = batches.at(-1);
    if (last && last.options.join(' ') === unit.javacOptions.join(' ')) last.files.push(...files);
    else if (files.length > 0) batches.push({ options: unit.javacOptions, files });
  }
  for (const { options, files } of batches) {
    const compilation = {
      files,
      output,
      classpath: model.classpath,
      options: [...options, '-proc:none', '-implicit:none'],
    };
    const done = await javac(context.jdk, compilation, context);
    if (done.ok) continue;
    // Any other error may come of a classpath that is not quite the build's.
    const problems = compileProblems(done.output);
    if (problems.some(isSyntaxError)) throw compileError(problems);
    return false;
  }
  return true;
}

/** The build's copy of a class that is gone would still be found behind the new ones. */
function lostAClass(model: ProjectModel, source: Source, patch: string): boolean {
  const unit = unitOf(model, source.path);
  const isKept = (file: string) => isFile(path.join(patch, path.relative(unit?.output ?? '', file)));
  return !unit || builtFrom(source.path, unit).some((file) => isNamedClass(file) && !isKept(file));
}

function changedShape(model: ProjectModel, source: Source, patch: string): boolean {
  const shapeOf = (file: string) => (isFile(file) ? readClass(fs.readFileSync(file))?.shape : undefined);
  const output = unitOf(model, source.path)?.output ?? '';
  return classFilesOf(source, patch)
    .filter(isNamedClass)
    .some((file) => shapeOf(file) !== shapeOf(path.join(output, path.relative(patch, file))));
}
