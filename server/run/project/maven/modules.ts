// Reads from an effective POM where a module's sources are, and how they are compiled.

import path from 'node:path';
import { isInside, namesIn } from '../../files';
import type { Unit } from '../model';
import { plainOptions } from '../plain';
import { pluginOf, PluginSettings } from './plugins';
import { all, text, texts, type Element } from './xml';

export interface MavenModule {
  folder: string;
  main: Unit;
  test: Unit;
  mainInputs: string[];
  testInputs: string[];
  generatedFolders: string[];
  plain: boolean;
}

const SIDES = {
  main: {
    sources: 'sourceDirectory',
    output: 'outputDirectory',
    resources: 'resources',
    execution: 'default-compile',
    goal: 'add-',
  },
  test: {
    sources: 'testSourceDirectory',
    output: 'testOutputDirectory',
    resources: 'testResources',
    execution: 'default-testCompile',
    goal: 'add-test-',
  },
} as const;

/** Settings of the compiler plugin that are understood here, or that do not change the classes. */
const PLAIN_SETTING =
  /^(?:(?:test)?(?:source|target|release)|encoding|parameters|enablePreview|compilerArgs|compilerArgument|proc|debug|debuglevel|optimize|verbose|show\w+|failOn\w+|fork|maxmem|meminitial|useIncrementalCompilation|useModulePath|staleMillis|forceJavacCompilerUse)$/i;

export function readModule(project: Element, folder: string): MavenModule {
  const resolve = (file: string) => path.resolve(folder, file);
  const buildFolder = resolve(text(project, 'build/directory') ?? 'target');
  const [main, test] = [readSide(project, 'main', resolve), readSide(project, 'test', resolve)];
  // Beside the roots that the POM names, src/ holds what plugins read, such as grammars and schemas.
  const others = namesIn(resolve('src')).flatMap((name) => (name === 'test' ? [] : resolve(`src/${name}`)));
  const watched = (places: string[]) => places.filter((place) => !isInside(buildFolder, place));
  return {
    folder,
    main: main.unit,
    test: test.unit,
    mainInputs: watched([...others, ...main.unit.sourceRoots, ...main.resources]),
    testInputs: watched([resolve('src/test'), ...test.unit.sourceRoots, ...test.resources]),
    generatedFolders: ['generated-sources', 'generated-test-sources'].map((name) => path.join(buildFolder, name)),
    plain: main.plain && test.plain,
  };
}

function readSide(project: Element, name: keyof typeof SIDES, resolve: (file: string) => string) {
  const side = SIDES[name];
  const helped = (kind: string) =>
    all(pluginOf(project, 'build-helper-maven-plugin'), 'executions/execution')
      .filter((execution) => texts(execution, 'goals/goal').includes(side.goal + kind))
      .flatMap((execution) => all(execution, `configuration/${kind}s/*`));
  const resources = [...all(project, `build/${side.resources}/*`), ...helped('resource')].map((resource) => ({
    root: resolve(text(resource, 'directory') ?? '.'),
    includes: texts(resource, 'includes/*'),
  }));
  const options = compilerOptions(
    new PluginSettings(project, 'maven-compiler-plugin', side.execution),
    name === 'test',
  );
  const unit: Unit = {
    sourceRoots: [...texts(project, `build/${side.sources}`), ...helped('source').map((source) => source.text)].map(
      resolve,
    ),
    output: resolve(text(project, `build/${side.output}`) ?? 'target'),
    javacOptions: options ?? [],
    resourceRoots: resources.map(({ root }) => root),
  };
  // A licence is often taken from the project's root, of which only the named files matter.
  const watched = resources.flatMap(({ root, includes }) =>
    includes.length > 0 && includes.every((one) => !/[*?]/.test(one))
      ? includes.map((one) => path.join(root, one))
      : [root],
  );
  return { unit, resources: watched, plain: options !== undefined };
}

function compilerOptions(settings: PluginSettings, forTests: boolean): string[] | undefined {
  if (!all(settings.configuration, '*').every(({ name }) => PLAIN_SETTING.test(name))) return undefined;
  const get = (name: string) => settings.get(name, `maven.compiler.${name}`);
  const level = (name: string) => (forTests ? get(`test${name}`) : undefined) ?? get(name.toLowerCase());
  const flag = (option: string, value: string | undefined) => (value ? [option, value] : []);
  const extra = plainOptions([
    ...texts(settings.configuration, 'compilerArgs/*'),
    ...texts(settings.configuration, 'compilerArgument'),
  ]);
  return (
    extra && [
      ...(level('Release')
        ? flag('--release', level('Release'))
        : [...flag('-source', level('Source')), ...flag('-target', level('Target'))]),
      ...flag('-encoding', settings.get('encoding', 'project.build.sourceEncoding')),
      ...(get('parameters') === 'true' ? ['-parameters'] : []),
      ...(get('enablePreview') === 'true' ? ['--enable-preview'] : []),
      ...extra,
    ]
  );
}

/** Goals that leave classes as javac wrote them, and make nothing out of Java sources. */
const HARMLESS_GOAL =
  /^(?:(?:resources|compiler|enforcer|dependency|help|build-helper|checkstyle|spotless|apache-rat|remote-resources|buildnumber|git-commit-id|flatten|properties):|jacoco:.*:prepare-agent$)/;

/** True if each goal that Maven's log shows is harmless. A log that shows none proves nothing. */
export function ranOnlyPlainGoals(log: string): boolean {
  const goals = [...log.matchAll(/\[INFO\] --- (\S+) .*---$/gm)].map(([, goal = '']) =>
    goal.replace(/^maven-|(?:-maven)?-plugin(?=:)/g, ''),
  );
  return goals.length > 0 && goals.every((goal) => HARMLESS_GOAL.test(goal));
}
