// Finds artifacts in the local repository, going by the paths on a classpath that Maven gave.

import path from 'node:path';
import { all, text, type Element } from './xml';

/** True if the file is an artifact of `group:artifact`, in which `*` matches any text. */
export function isArtifact(file: string, coordinates: string): boolean {
  return artifactOffset(file, coordinates) >= 0;
}

function artifactOffset(file: string, coordinates: string): number {
  const [group = '', artifact = '*'] = coordinates.split(':');
  const folder = `/${group.replaceAll('.', '/')}/${artifact}/`.replace(/[^\w/*]/g, '\\$&').replaceAll('*', '.*');
  return file.replaceAll('\\', '/').search(new RegExp(`${folder}[^/]+/[^/]+$`));
}

/** Undefined for a project whose own dependencies are all siblings. */
export function localRepository(project: Element, classpath: string[]): string | undefined {
  for (const dependency of all(project, 'dependencies/dependency')) {
    const coordinates = `${text(dependency, 'groupId')}:${text(dependency, 'artifactId')}`;
    const jar = classpath.find((entry) => isArtifact(entry, coordinates));
    if (jar) return jar.slice(0, artifactOffset(jar, coordinates));
  }
  return undefined;
}

/** Where the jars would be that a module is compiled with, and does not pass on to the modules that use it. */
export function privateJars(project: Element, withTests: boolean, repository: string): string[] {
  const scopes = ['provided', 'system', ...(withTests ? ['test'] : [])];
  return all(project, 'dependencies/dependency')
    .filter((dependency) => scopes.includes(text(dependency, 'scope') ?? '') || text(dependency, 'optional') === 'true')
    .map((dependency) => {
      const [group = '', artifact = '', version = ''] = ['groupId', 'artifactId', 'version'].map((name) =>
        text(dependency, name),
      );
      return path.join(repository, ...group.split('.'), artifact, version, `${artifact}-${version}.jar`);
    });
}
