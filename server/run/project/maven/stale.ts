import fs from 'node:fs';
import path from 'node:path';
import { filesUnder, isFile, isInside } from '../../files';
import type { ProjectModel } from '../model';
import { dependentsOf, isJavaFile, readSource } from '../source';
import { builtFrom, unitOf } from '../units';

/**
 * Maven goes by times of change. It misses a source that was replaced by an older file, may keep a constant inlined in
 * a class that it does not compile again, and never removes a resource. So what came of changed inputs is removed.
 */
export function removeStaleOutput(model: ProjectModel, changed: string[]): void {
  const edited = changed.filter(isJavaFile);
  const types = edited.flatMap((file) => [
    path.basename(file, '.java'),
    ...(isFile(file) ? readSource(file).types : []),
  ]);
  const sources =
    edited.length > 0 ? model.units.flatMap((unit) => unit.sourceRoots).flatMap((root) => filesUnder(root)) : [];
  const affected = dependentsOf(types, sources.filter(isJavaFile).map(readSource)).map((source) => source.path);
  const classes = [...new Set([...edited, ...affected])].flatMap((file) => {
    const unit = unitOf(model, file);
    return unit ? builtFrom(file, unit) : [];
  });
  const copies = model.units.flatMap(({ resourceRoots, output }) =>
    resourceRoots
      // A build may be set up to put its classes among the user's own files.
      .filter((root) => !isInside(root, output) && !isInside(output, root))
      .flatMap((root) =>
        changed.filter((file) => isInside(root, file)).map((file) => path.join(output, path.relative(root, file))),
      ),
  );
  for (const file of [...classes, ...copies]) fs.rmSync(file, { force: true });
}
