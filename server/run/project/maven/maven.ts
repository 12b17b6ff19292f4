import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readSource } from '../../../encoding';
import { UserError } from '../../../errors';
import { removeFolder, scratchFolder } from '../../cache/entries';
import { unique } from '../../collections';
import { ancestors, isFile, isInside, namesIn } from '../../files';
import type { BuildContext, BuildTool, ProjectModel } from '../model';
import { hasProcessor } from '../plain';
import { buildFailure } from '../problems';
import { DEPENDENCY_PLUGIN, HELP_PLUGIN, runMaven } from './command';
import { ranOnlyPlainGoals, readModule } from './modules';
import { lineageOf, reactorOf, type Reactor } from './reactor';
import { localRepository, privateJars } from './repository';
import { removeStaleOutput } from './stale';
import { surefireLaunch } from './surefire';
import { all, readXml, text, type Element } from './xml';

export class Maven implements BuildTool {
  readonly name = 'Maven';
  readonly root: string;
  readonly id: string;
  readonly forget = removeStaleOutput;
  private readonly reactor: Reactor;

  constructor(readonly folder: string) {
    this.id = folder;
    this.reactor = reactorOf(folder);
    this.root = this.reactor.root;
  }

  async resolve(context: BuildContext): Promise<ProjectModel> {
    const scratch = scratchFolder();
    const [classpathFile, pomFile] = [path.join(scratch, 'classpath.txt'), path.join(scratch, 'pom.xml')];
    try {
      // In one call, so that sibling modules resolve to their classes. The module comes last, so its classpath stays.
      const log = await this.build(context, [
        ...[`${DEPENDENCY_PLUGIN}:build-classpath`, `-Dmdep.outputFile=${classpathFile}`, '-DoutputEncoding=UTF-8'],
        ...[`${HELP_PLUGIN}:effective-pom`, `-Doutput=${pomFile}`],
      ]);
      if (!isFile(classpathFile) || !isFile(pomFile)) {
        throw new UserError(
          `Maven built ${this.folder}, but did not give its classpath.`,
          'Check that the POM does not skip maven-dependency-plugin or set its outputFile, or use --classpath.',
        );
      }
      const dependencies = fs.readFileSync(classpathFile, 'utf8').trim().split(path.delimiter).filter(Boolean);
      return this.modelOf(readXml(pomFile), dependencies, log);
    } finally {
      removeFolder(scratch);
    }
  }

  async compile(model: ProjectModel, context: BuildContext): Promise<ProjectModel> {
    await this.build(context, []);
    return model;
  }

  private async build(context: BuildContext, goals: string[]): Promise<string> {
    const args = ['-Dmaven.test.skip=false', 'test-compile', ...goals];
    const alone = () => runMaven(this.folder, ['--non-recursive', ...args], context);
    const module = path.relative(this.root, this.folder).replaceAll(path.sep, '/');
    let done = module
      ? await runMaven(this.root, ['--projects', module, '--also-make', ...args], context)
      : await alone();
    // The module belongs to a profile that is not active.
    if (!done.ok && done.output.includes('Could not find the selected project')) done = await alone();
    if (!done.ok)
      throw buildFailure('Maven', done.output, `Make \`mvn test-compile\` work in ${this.root}, then run again.`);
    return done.output;
  }

  private modelOf(effectivePoms: Element, dependencies: string[], log: string): ProjectModel {
    const projects = [...all(effectivePoms, 'project'), ...all(effectivePoms, 'projects/project')];
    const modules = projects.map((project) => ({ project, ...readModule(project, this.folderOf(project)) }));
    const own = modules.find((module) => module.folder === this.folder) ?? modules.at(-1);
    if (!own)
      throw new UserError(
        `Maven gave no effective POM for ${this.folder}.`,
        'Check that `mvn help:effective-pom` works there.',
      );

    const read = (file: string) => (isFile(file) ? readSource(file) : undefined);
    const configs = ancestors(this.root).map((folder) => read(path.join(folder, '.mvn', 'maven.config')));
    const { files, ...launch } = surefireLaunch({
      project: own.project,
      folder: this.folder,
      classpath: [own.test.output, own.main.output, ...dependencies],
      mavenArguments: [configs.find(Boolean), process.env.MAVEN_ARGS].join('\n'),
      read,
    });
    const units = modules
      .flatMap(({ main, test }) => [main, test])
      .filter((unit) => launch.classpath.includes(unit.output));
    const repository = localRepository(own.project, dependencies) ?? '';
    const siblingsJars = modules
      .filter((module) => module !== own && units.includes(module.main))
      .flatMap(({ project, test }) => privateJars(project, units.includes(test), repository));
    const mayProcess = !siblingsJars.every(isFile) || hasProcessor([...launch.classpath, ...siblingsJars]);
    return {
      ...launch,
      units,
      generatedRoots: modules
        .flatMap((module) => module.generatedFolders)
        .flatMap((folder) => [folder, ...namesIn(folder).map((name) => path.join(folder, name))]),
      buildFiles: unique([
        ...[...this.reactor.poms.keys()].flatMap((pom) => lineageOf(pom)),
        ...ancestors(this.folder).map((folder) => path.join(folder, '.mvn')),
        ...['settings.xml', 'toolchains.xml'].map((name) => path.join(os.homedir(), '.m2', name)),
        ...files,
      ]),
      inputs: outermost(
        modules.flatMap((module) => [...module.mainInputs, ...(units.includes(module.test) ? module.testInputs : [])]),
      ),
      plain: modules.every((module) => module.plain) && ranOnlyPlainGoals(log) && !mayProcess,
    };
  }

  /** An effective POM does not say where it came from. */
  private folderOf(project: Element): string {
    const folders = [...this.reactor.poms].map(([pom, artifactId]) => ({ folder: path.dirname(pom), artifactId }));
    const named = folders.filter(({ artifactId }) => artifactId === text(project, 'artifactId'));
    const sources = text(project, 'build/sourceDirectory') ?? '';
    const around = folders
      .filter(({ folder }) => isInside(folder, sources))
      .sort((a, b) => b.folder.length - a.folder.length);
    return (named.length === 1 ? named[0] : around[0])?.folder ?? this.folder;
  }
}

function outermost(places: string[]): string[] {
  return unique(places).filter((place) => !places.some((other) => other !== place && isInside(other, place)));
}
