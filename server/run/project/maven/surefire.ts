// Starts tests as Surefire would: its arguments, properties, environment, classpath and working folder.

import path from 'node:path';
import { isCoverageAgent, type Launch } from '../model';
import { PluginSettings } from './plugins';
import { isArtifact, localRepository } from './repository';
import { all, entries, text, type Element } from './xml';

export interface SurefireInput {
  /** Of the effective POM. */
  project: Element;
  folder: string;
  classpath: string[];
  /** Those that Maven is always given, as in .mvn/maven.config. */
  mavenArguments: string;
  /** The text of a file, if it is there. */
  read(file: string): string | undefined;
}

const PLACEHOLDER = /[@$]\{([^}]*)\}/g;

export function surefireLaunch({
  project,
  folder,
  classpath,
  mavenArguments,
  read,
}: SurefireInput): Launch & { files: string[] } {
  const settings = new PluginSettings(project, 'maven-surefire-plugin', 'default-test');
  const { configuration } = settings;
  const userProperties = definitionsIn(mavenArguments);
  Object.assign(settings.properties, userProperties);
  const known = lateProperties(settings.properties, project, classpath);
  const expand = (value: string) => value.replace(PLACEHOLDER, (whole, name: string) => known(name) ?? whole);
  const inModule = (file: string) => path.resolve(folder, expand(file));

  const files = [settings.get('systemPropertiesFile', 'surefire.systemPropertiesFile') ?? []].flat().map(inModule);
  const listed = (route: string) =>
    all(configuration, route).map((one) => [text(one, 'name') ?? '', text(one, 'value') ?? ''] as const);
  const properties = {
    basedir: folder,
    ...propertiesIn(text(configuration, 'properties/configurationParameters') ?? ''),
    ...entries(configuration, 'systemProperties'),
    ...Object.fromEntries(listed('systemProperties/property')),
    ...propertiesIn(files.map(read).join('\n')),
    ...entries(configuration, 'systemPropertyVariables'),
    ...userProperties,
    ...entries(configuration, 'userPropertyVariables'),
  };
  // `@{argLine}` may itself hold placeholders. What is still unknown was for a plugin that has not run.
  const argLine = splitArguments(expand(expand(settings.get('argLine', 'argLine') ?? ''))).filter(
    (one) => !one.match(PLACEHOLDER),
  );
  const excluded = settings.list('classpathDependencyExcludes', 'maven.test.dependency.excludes');
  const jvm = settings.get('jvm', 'jvm');
  return {
    classpath: [
      ...classpath.filter((entry) => !excluded.some((coordinates) => isArtifact(entry, coordinates))),
      ...settings.list('additionalClasspathElements', 'maven.test.additionalClasspath').map(inModule),
    ],
    jvmArgs: [
      settings.get('enableAssertions', 'enableAssertions') === 'false' ? '-da' : '-ea',
      ...argLine.filter((argument) => !isCoverageAgent(argument)),
      ...Object.entries(properties).flatMap(([name, value]) =>
        name === 'property' ? [] : `-D${name}=${expand(value)}`,
      ),
    ],
    env: Object.fromEntries(
      Object.entries(entries(configuration, 'environmentVariables')).map(([name, value]) => [name, expand(value)]),
    ),
    workingDir: inModule(text(configuration, 'workingDirectory') ?? '.'),
    javaHome: jvm && path.dirname(path.dirname(inModule(jvm))),
    files,
  };
}

/** The values that Maven fills in only when Surefire starts. */
function lateProperties(
  properties: Record<string, string>,
  project: Element,
  classpath: string[],
): (name: string) => string | undefined {
  const jarOf = (coordinates: string) => classpath.find((entry) => isArtifact(entry, coordinates));
  const own: Record<string, string | undefined> = {
    'settings.localRepository': localRepository(project, classpath),
    'surefire.forkNumber': '1',
  };
  return (name) => properties[name] ?? own[name] ?? (name.endsWith(':jar') ? jarOf(name) : undefined);
}

/** Splits at white space outside quotes. A backslash is an ordinary character, as it is for Surefire. */
function splitArguments(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

function definitionsIn(line: string): Record<string, string> {
  const definitions = splitArguments(line.replace(/^\s*#.*/gm, '')).map((word) => /^-D([^=]+)(?:=(.*))?$/s.exec(word));
  return Object.fromEntries(definitions.flatMap((match) => (match ? [[match[1], match[2] ?? 'true']] : [])));
}

/** The `java.util.Properties` format. */
function propertiesIn(content: string): Record<string, string> {
  const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f' };
  const unescaped = (raw: string) =>
    raw.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, code: string | undefined, plain: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (escapes[plain] ?? plain),
    );
  const lines = content.replace(/(?<!\\)((?:\\\\)*)\\\r?\n\s*/g, '$1').split(/\r?\n/);
  const pairs = lines.map((line) => /^\s*(?![#!])((?:\\.|[^\s=:\\])+)\s*[=:]?\s*(.*)$/.exec(line));
  return Object.fromEntries(
    pairs.flatMap((pair) => (pair ? [[unescaped(pair[1] ?? ''), unescaped(pair[2] ?? '')]] : [])),
  );
}
