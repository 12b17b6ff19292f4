import path from 'node:path';
import { unique } from '../../collections';
import { isFile, isInside, namesIn } from '../../files';
import { isCoverageAgent, type ProjectModel } from '../model';
import { hasProcessor, plainOptions } from '../plain';

/** What describe.init.gradle writes. */
export interface Description {
  classpath: string[];
  jvmArgs: string[];
  env: Record<string, string>;
  workingDir: string;
  java: string | null;
  units: DescribedUnit[];
  projectFolders: string[];
  buildScripts: string[];
  includedBuilds: string[];
  userHome: string;
  plain: boolean;
}

interface DescribedUnit {
  jar: string | null;
  /** The folders that go into the jar. */
  outputs: string[];
  output: string;
  sourceRoots: string[];
  resourceRoots: string[];
  inputs: string[];
  buildFolder: string;
  release: string | null;
  source: string;
  target: string;
  encoding: string | null;
  compileClasspath: string[];
  compilerArgs: string[];
}

const SCRIPT = /\.(?:gradle|gradle\.kts|properties|lockfile|toml)$/;
const IN_ROOT = ['settings.gradle', 'settings.gradle.kts', 'gradle', 'buildSrc'];

export function gradleModel(description: Description, root: string): ProjectModel {
  const { units, projectFolders } = description;
  // Gradle gives a sibling project as a jar. Its folders make it the project's own code, with fresh statics.
  const classpath = unique(
    description.classpath.flatMap((entry) => units.find(({ jar }) => jar === entry)?.outputs ?? entry),
  );
  const isGenerated = (folder: string) => units.some(({ buildFolder }) => isInside(buildFolder, folder));
  const scriptsIn = (folder: string) =>
    namesIn(folder)
      .filter((name) => SCRIPT.test(name))
      .map((name) => path.join(folder, name))
      .filter(isFile);
  return {
    classpath,
    jvmArgs: description.jvmArgs.filter((argument) => !isCoverageAgent(argument)),
    env: description.env,
    workingDir: description.workingDir,
    javaHome: description.java ? path.dirname(path.dirname(description.java)) : undefined,
    units: units.map((unit) => ({
      sourceRoots: unit.sourceRoots,
      resourceRoots: unit.resourceRoots,
      output: unit.output,
      javacOptions: javacOptions(unit) ?? [],
    })),
    generatedRoots: units.map(({ buildFolder, output }) =>
      path.join(buildFolder, 'generated/sources/annotationProcessor/java', path.basename(output)),
    ),
    buildFiles: unique([
      ...description.buildScripts,
      ...projectFolders.flatMap((folder) => [path.join(folder, 'gradle.properties'), ...scriptsIn(folder)]),
      ...IN_ROOT.map((name) => path.join(root, name)),
      ...['gradle.properties', 'init.gradle', 'init.gradle.kts', 'init.d'].map((name) =>
        path.join(description.userHome, name),
      ),
      ...description.includedBuilds,
    ]),
    inputs: unique(units.flatMap((unit) => unit.inputs)).filter((folder) => !isGenerated(folder)),
    plain:
      description.plain &&
      units.every(javacOptions) &&
      !hasProcessor(unique(units.flatMap((unit) => unit.compileClasspath))),
  };
}

function javacOptions({ release, source, target, encoding, compilerArgs }: DescribedUnit): string[] | undefined {
  const extra = plainOptions(compilerArgs);
  const level = release ? ['--release', release] : ['-source', source, '-target', target];
  return (
    extra && [
      ...(extra.some((one) => one.startsWith('--release')) ? [] : level),
      ...(encoding ? ['-encoding', encoding] : []),
      ...extra,
    ]
  );
}
