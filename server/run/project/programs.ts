// Gets targets ready to run: finds the module of each, and has it compiled.

import path from 'node:path';
import { groupBy, unique } from '../collections';
import { isFolder, projectFolders, statOf } from '../files';
import { findJdk, type Jdk } from '../jdk';
import type { Setup } from '../request';
import type { Target } from '../targets';
import type { Task } from '../tool';
import { bundledJUnit, completeJUnit, hasFramework } from './junit';
import { BuildTools } from './locate';
import { compatibleSets, compileLoose, packagePath } from './loose';
import { buildModule } from './managed';
import { expandClasspath, freshness, likelySourceRoots } from './manual';
import type { BuildContext, BuildTool, Launch } from './model';
import { Neighbours } from './neighbours';
import { sourceRootOf, sourceRootsAround, type Source } from './source';

/** Targets that one JVM can run, with all that it needs. */
export interface Program extends Launch {
  targets: Target[];
  jdk: Jdk;
  /** The folder that paths in replay files start from. */
  root: string;
  sourceRoots: string[];
  /** Loose files, which need not be in their package's folder, by the path that they would have there. */
  sourceFiles: Map<string, string>;
  notes: string[];
}

/** `feature` is the Java release to use if it is installed and no JDK was chosen. */
export async function preparePrograms(
  targets: Target[],
  setup: Setup,
  task: Task,
  feature?: number,
): Promise<Program[]> {
  const wishes = { chosen: setup.javaHome, feature };
  const context = { ...task, jdk: findJdk(wishes), jdkChosen: Boolean(setup.javaHome) };
  const tools = new BuildTools();
  const toolOf = ({ source }: Target) => source && tools.of(source);
  const programs: Program[] = [];
  for (const group of groupBy(
    targets,
    (target) => toolOf(target)?.id ?? (target.source ? sourceRootOf(target.source) : ''),
  )) {
    const { source } = group[0];
    const tool = toolOf(group[0]);
    const base = tool && !setup.classpath?.length ? await built(tool, context) : given(setup, source, tool);
    const jdk = base.javaHome ? findJdk({ ...wishes, preferred: base.javaHome }) : context.jdk;
    const root = tool?.root ?? (source ? looseRoot(source) : process.cwd());
    const isBuilt = Boolean(setup.classpath?.length ? setup.built : tool);
    programs.push(
      ...(await withClasses({ ...base, targets: group, jdk, root, sourceFiles: new Map(), notes: [] }, isBuilt, {
        ...context,
        jdk,
      })),
    );
  }
  return programs;
}

type Base = Launch & Pick<Program, 'sourceRoots'>;

async function built(tool: BuildTool, context: BuildContext): Promise<Base> {
  const { classpath, jvmArgs, env, workingDir, javaHome, units, generatedRoots } = await buildModule(tool, context);
  const sourceRoots = [...units.toReversed().flatMap((unit) => unit.sourceRoots), ...generatedRoots];
  return { classpath, jvmArgs, env, workingDir, javaHome, sourceRoots };
}

function given(setup: Setup, source: Source | undefined, tool: BuildTool | undefined): Base {
  const classpath = setup.classpath?.length ? expandClasspath(setup.classpath) : [];
  return {
    classpath,
    jvmArgs: [],
    env: {},
    workingDir: tool?.folder ?? (source ? path.dirname(source.path) : process.cwd()),
    sourceRoots: [
      ...(source ? sourceRootsAround(source) : []),
      ...(classpath.length > 0 ? likelySourceRoots(classpath) : []),
    ],
  };
}

function looseRoot(source: Source): string {
  const root = sourceRootOf(source);
  return projectFolders(root).find((folder) => statOf(path.join(folder, '.git'))) ?? root;
}

/** Completes JUnit, and compiles the targets that the program's classpath has no up-to-date classes for. */
async function withClasses(base: Program, isBuilt: boolean, context: BuildContext): Promise<Program[]> {
  const withFramework = hasFramework(base.classpath) ? base.classpath : [...base.classpath, ...bundledJUnit()];
  const program = { ...base, ...(await completeJUnit(withFramework, base.root, context)) };
  const folders = program.classpath.filter(isFolder);
  const neighbours = new Neighbours();
  const sources = groupBy(
    program.targets.flatMap(({ source }) => source ?? []),
    (source) => source.path,
  ).map(([source]) => source);
  const loose = sources.filter(
    (source) =>
      freshness(source, folders) === 'absent' ||
      (!isBuilt && neighbours.closureOf([source]).some((one) => freshness(one, folders) === 'stale')),
  );
  const targetsIn = (set: Source[]) =>
    program.targets.filter(({ source }) => set.some((one) => one.path === source?.path));

  const loosePaths = new Set(loose.map((source) => source.path));
  const rest = program.targets.filter(({ source }) => !source || !loosePaths.has(source.path));
  const programs = rest.length > 0 ? [{ ...program, targets: rest }] : [];
  // A file that a build leaves out, and that was only found beside its tests, is not one of them.
  const wanted =
    isBuilt && rest.length > 0 ? loose.filter((source) => targetsIn([source]).some(({ named }) => named)) : loose;
  for (const seeds of compatibleSets(wanted, neighbours)) {
    const closure = neighbours
      .closureOf(seeds)
      .filter((source) => !isBuilt || seeds.includes(source) || freshness(source, folders) === 'absent');
    const classes = await compileLoose(seeds, closure, program.classpath, program.jdk, context);
    programs.push({
      ...program,
      targets: targetsIn(seeds),
      classpath: unique([classes, ...program.classpath]),
      sourceFiles: new Map(closure.map((source) => [packagePath(source), source.path])),
    });
  }
  return programs;
}
