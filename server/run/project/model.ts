import type { Jdk } from '../jdk';
import type { Task } from '../tool';

/** How to start a JVM in which the tests of one module see what their own build would give them. */
export interface Launch {
  /** In order. Its folders are the project's own code. */
  classpath: string[];
  jvmArgs: string[];
  env: Record<string, string>;
  workingDir: string;
  /** The JDK that the build runs its tests on, if it names one. */
  javaHome?: string;
}

/** Sources that a build compiles together, such as a module's tests. */
export interface Unit {
  sourceRoots: string[];
  output: string;
  javacOptions: string[];
  resourceRoots: string[];
}

/** What a build tool says about a module and the modules that it needs. Plain data, so that it can be cached. */
export interface ProjectModel extends Launch {
  /** Each comes after those that it needs. */
  units: Unit[];
  /** Roots of generated sources: good to show, and not watched. */
  generatedRoots: string[];
  /** Files and folders, present or not, that can change this model. */
  buildFiles: string[];
  /** Files and folders that can change the classes and resources. */
  inputs: string[];
  /** True if plain javac gives the classes that the build would: it has no code generator or bytecode weaver. */
  plain: boolean;
}

/** One module of a Maven or Gradle build. */
export interface BuildTool {
  name: 'Maven' | 'Gradle';
  /** The folder of the whole build. */
  root: string;
  /** The folder of the nearest build file. */
  folder: string;
  /** Tells this module from the others of the build. */
  id: string;
  /** Compiles the module, and asks for its classpath and settings. */
  resolve(context: BuildContext): Promise<ProjectModel>;
  /** Compiles, with the build files as they were. */
  compile(model: ProjectModel, context: BuildContext): Promise<ProjectModel>;
  /** Removes what was built from inputs that have changed since, where the tool would not notice by itself. */
  forget?(model: ProjectModel, changed: string[]): void;
}

export interface BuildContext extends Task {
  jdk: Jdk;
  /** True if the user asked for that JDK. */
  jdkChosen: boolean;
}

/** Thousands of explored runs must not be added to the coverage that the build has recorded. */
export function isCoverageAgent(argument: string): boolean {
  return /^-javaagent:[^=]*jacoco[^=\\/]*\.jar(?:=|$)/.test(argument);
}
