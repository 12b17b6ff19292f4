import path from 'node:path';
import type { Files } from '../../../server/authoring/project';

export const inProject = (name: string) => path.resolve('/project', name);

/** A disk that holds these files, named from the project's root. */
export function memoryFiles(texts: Record<string, string>): Files {
  const files = new Map(Object.entries(texts).map(([name, text]) => [inProject(name), text]));
  return {
    read: (file) => files.get(file),
    list: (folder) =>
      [...files.keys()].filter((file) => path.dirname(file) === folder).map((file) => path.basename(file)),
  };
}
