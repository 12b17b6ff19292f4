import fs from 'node:fs';
import path from 'node:path';
import { isInside, namesIn } from '../files';
import { readClass } from './classFile';
import type { ProjectModel, Unit } from './model';

export function unitOf(model: ProjectModel, file: string): Unit | undefined {
  return model.units.find((unit) => unit.sourceRoots.some((root) => isInside(root, file)));
}

/** The class files that a build made of a source file, whatever that file holds now, and if it is gone too. */
export function builtFrom(file: string, unit: Unit): string[] {
  const root = unit.sourceRoots.find((candidate) => isInside(candidate, file)) ?? '';
  const folder = path.join(unit.output, path.relative(root, path.dirname(file)));
  const isOwn = (name: string) =>
    name.split(/[$.]/)[0] === path.basename(file, '.java') ||
    readClass(fs.readFileSync(path.join(folder, name)))?.sourceFile === path.basename(file);
  return namesIn(folder)
    .filter((name) => name.endsWith('.class') && isOwn(name))
    .map((name) => path.join(folder, name));
}
