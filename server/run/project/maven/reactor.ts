// What the POMs on the disk say about the shape of a build, before Maven has been asked.

import path from 'node:path';
import { canonical, isFile, projectFolders } from '../../files';
import { all, readXml, text, texts, type Element } from './xml';

export interface Reactor {
  root: string;
  /** Every module's POM, the root's too, with its artifact id. */
  poms: Map<string, string>;
}

/** The outermost build that has this folder's POM among its modules. */
export function reactorOf(module: string): Reactor {
  const pom = canonical(path.join(module, 'pom.xml'));
  for (const root of projectFolders(module).reverse()) {
    const poms = modulesOf(canonical(path.join(root, 'pom.xml')));
    if (poms.has(pom)) return { root, poms };
  }
  return { root: module, poms: new Map([[pom, '']]) };
}

function modulesOf(pom: string, found = new Map<string, string>()): Map<string, string> {
  const project = found.has(pom) ? undefined : readPom(pom);
  if (!project) return found;
  found.set(pom, text(project, 'artifactId') ?? '');
  const routes = ['modules/module', 'profiles/profile/modules/module', 'subprojects/subproject'];
  for (const module of routes.flatMap((route) => texts(project, route))) modulesOf(pomAt(pom, module), found);
  return found;
}

/** The POM, and each parent that it may take from the disk. */
export function lineageOf(pom: string, seen: string[] = []): string[] {
  const parent = seen.includes(pom) ? undefined : all(readPom(pom), 'parent')[0];
  return parent ? lineageOf(pomAt(pom, text(parent, 'relativePath') ?? '..'), [...seen, pom]) : [...seen, pom];
}

function pomAt(from: string, relative: string): string {
  const target = path.resolve(path.dirname(from), relative.replaceAll('\\', '/'));
  return canonical(isFile(target) ? target : path.join(target, 'pom.xml'));
}

function readPom(pom: string): Element | undefined {
  try {
    return all(readXml(pom), 'project')[0];
  } catch {
    // Missing, or so broken that Maven will say why.
    return undefined;
  }
}
