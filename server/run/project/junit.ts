// Build tools add JUnit's engine and launcher only when they run tests. Both must be of the project's own version.

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { assetPath } from '../../assets';
import { UserError } from '../../errors';
import { cachedFolder } from '../cache/entries';
import { isFile, namesIn } from '../files';
import { DEPENDENCY_PLUGIN, runMaven } from './maven/command';
import type { BuildContext } from './model';

export interface Artifact {
  name: string;
  version: string;
}

const JAR_NAME = /^(junit-(?:jupiter|platform)(?:-[a-z]+)*?)(?:-(\d.*))?\.jar$/;
const FRAMEWORK_JAR = /^(?:junit|testng|org\.junit|org\.testng).*\.jar$/;
const SUPPORT_JAR = /^(?:opentest4j|apiguardian-api)\b/;

/** The JUnit that ships with the product. */
export function bundledJUnit(): string[] {
  const folder = assetPath('runner', 'lib');
  return namesIn(folder).map((name) => path.join(folder, name));
}

export function hasFramework(classpath: string[]): boolean {
  return classpath.some((entry) => FRAMEWORK_JAR.test(path.basename(entry)));
}

/** What a classpath lacks for running Jupiter tests. A version is empty where the jars' names have none. */
export function missingArtifacts(classpath: string[]): Artifact[] {
  const present = new Map(
    classpath.toReversed().flatMap((entry) => {
      const [, name, version = ''] = JAR_NAME.exec(path.basename(entry)) ?? [];
      return name ? [[name, version] as const] : [];
    }),
  );
  const jupiter = present.get('junit-jupiter-api');
  if (jupiter === undefined || present.has('junit-platform-console-standalone')) return [];
  // Until JUnit 6, the platform's versions were those of Jupiter with a 1 for the 5.
  const platform =
    present.get('junit-platform-engine') ?? present.get('junit-platform-commons') ?? jupiter.replace(/^5\./, '1.');
  const release = (version: string | undefined) => version?.split('.', 2).join('.');
  return [
    { name: 'junit-jupiter-engine', version: jupiter },
    ...['commons', 'engine', 'launcher'].map((part) => ({ name: `junit-platform-${part}`, version: platform })),
  ].filter(
    ({ name, version }) =>
      !present.has(name) || (name.endsWith('launcher') && release(present.get(name)) !== release(version)),
  );
}

/** `folder` is where Maven is run, if a jar has to be fetched, so that the project's repositories are used. */
export async function completeJUnit(
  classpath: string[],
  folder: string,
  context: BuildContext,
): Promise<{ classpath: string[]; notes: string[] }> {
  const missing = missingArtifacts(classpath);
  const found: string[] = [];
  for (const artifact of missing) {
    const jar = onDisk(artifact, classpath) ?? (await fetched(artifact, folder, context));
    if (!jar) return withBundledInstead(classpath, artifact);
    found.push(jar);
  }
  const isReplaced = (entry: string) => missing.some(({ name }) => JAR_NAME.exec(path.basename(entry))?.[1] === name);
  return { classpath: [...classpath.filter((entry) => !isReplaced(entry)), ...found], notes: [] };
}

function groupOf({ name }: Artifact): string {
  return `org.junit.${name.split('-')[1]}`;
}

function onDisk(artifact: Artifact, classpath: string[]): string | undefined {
  const { name, version } = artifact;
  const file = version ? `${name}-${version}.jar` : `${name}.jar`;
  const api = classpath.find((entry) => path.basename(entry).startsWith('junit-jupiter-api')) ?? '';
  const repositories = [path.resolve(api, '../../../../../..'), path.join(os.homedir(), '.m2', 'repository')];
  const inGradleCache = path.resolve(api, '../../../../..', groupOf(artifact), name, version);
  return [
    path.join(path.dirname(api), file),
    ...repositories.map((repository) => path.join(repository, ...groupOf(artifact).split('.'), name, version, file)),
    ...namesIn(inGradleCache).map((checksum) => path.join(inGradleCache, checksum, file)),
    assetPath('runner', 'lib', file),
  ].find(isFile);
}

async function fetched(artifact: Artifact, folder: string, context: BuildContext): Promise<string | undefined> {
  const { name, version } = artifact;
  if (!/^[\w.-]+$/.test(version)) return undefined;
  const file = `${name}-${version}.jar`;
  try {
    const entry = await cachedFolder('junit', `${name}-${version}`, async (output) => {
      context.listener.onStage?.(`Fetching ${name} ${version}`);
      const args = [
        '--non-recursive',
        `${DEPENDENCY_PLUGIN}:copy`,
        `-Dartifact=${groupOf(artifact)}:${name}:${version}`,
        `-DoutputDirectory=${output}`,
      ];
      await runMaven(isFile(path.join(folder, 'pom.xml')) ? folder : output, args, context);
      if (!fs.existsSync(path.join(output, file))) throw new UserError(`Maven did not fetch ${file}.`, '');
    });
    return path.join(entry, file);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Tests that were compiled for an older Jupiter run on a later one of the same generation. */
function withBundledInstead(classpath: string[], lacking: Artifact): { classpath: string[]; notes: string[] } {
  const apiVersion = (entries: string[]) =>
    entries
      .map((entry) => JAR_NAME.exec(path.basename(entry)))
      .find((match) => match?.[1] === 'junit-jupiter-api')?.[2] ?? '';
  const [own, bundled] = [apiVersion(classpath), apiVersion(bundledJUnit())];
  const wanted = `${lacking.name} ${lacking.version}`.trim();
  if (own.localeCompare(bundled, 'en', { numeric: true }) > 0) {
    throw new UserError(
      `The tests need ${wanted}, which is not on the classpath and could not be fetched.`,
      `Add ${groupOf(lacking)}:${lacking.name} to the test dependencies.`,
    );
  }
  const isJupiter = (entry: string) => JAR_NAME.test(path.basename(entry)) || SUPPORT_JAR.test(path.basename(entry));
  return {
    classpath: [...classpath.filter((entry) => !isJupiter(entry)), ...bundledJUnit().filter(isJupiter)],
    notes: [`Ran on the bundled JUnit ${bundled}, because ${wanted} could not be found or fetched.`],
  };
}
