import path from 'node:path';
import { isFile, projectFolders } from '../files';
import { Gradle } from './gradle/gradle';
import { Maven } from './maven/maven';
import type { BuildTool } from './model';
import { sourceRootOf, type Source } from './source';

const GRADLE_SETTINGS = ['settings.gradle', 'settings.gradle.kts'];
const GRADLE_FILES = ['build.gradle', 'build.gradle.kts', ...GRADLE_SETTINGS];

const has = (folder: string, names: string[]) => names.some((name) => isFile(path.join(folder, name)));

/** Finds the module that a file belongs to, and gives the same object for each of its files. */
export class BuildTools {
  private readonly known = new Map<string, BuildTool>();

  /** Undefined for a loose file. */
  of(source: Source): BuildTool | undefined {
    const folders = projectFolders(path.dirname(source.path));
    const module = folders.find((folder) => has(folder, ['pom.xml', ...GRADLE_FILES]));
    if (!module) return undefined;
    const root = projectFolders(module).find((folder) => has(folder, GRADLE_SETTINGS)) ?? module;
    // A project that has both builds is taken to use the one that it has a wrapper for.
    const prefersGradle = has(module, GRADLE_FILES) && has(root, ['gradlew']) && !has(root, ['mvnw']);
    const isMaven = has(module, ['pom.xml']) && !prefersGradle;
    const id = isMaven ? module : sourceRootOf(source);
    const tool = this.known.get(id) ?? (isMaven ? new Maven(id) : new Gradle(root, module, id));
    this.known.set(id, tool);
    return tool;
  }
}
