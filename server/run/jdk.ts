import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { UserError } from '../errors';
import { fileStamp, fingerprint } from './cache/entries';
import { canonical, findOnPath, isFile, namesIn } from './files';

const OLDEST_JDK = 17;
const HOW_TO_CHOOSE = 'JAVA_HOME, --java-home or the setting interleave.javaHome';

export interface Jdk {
  home: string;
  java: string;
  javac: string;
  /** 17, 21, 25… */
  feature: number;
  /** Changes when the JDK is upgraded in place. */
  stamp: string;
}

/** Where JDKs are looked for. */
export interface Machine {
  env: NodeJS.ProcessEnv;
  /** Folders that hold JDKs side by side. */
  installFolders: string[];
}

export interface JdkWishes {
  /** The user's choice: no other will do. */
  chosen?: string;
  /** Taken if it is usable, such as the JDK that the build runs its tests on. */
  preferred?: string;
  /** Taken if one is installed. */
  feature?: number;
}

export function findJdk(wishes: JdkWishes = {}, machine: Machine = thisMachine()): Jdk {
  if (wishes.chosen) return chosenJdk(wishes.chosen);
  const rejected: string[] = [];
  let first: Jdk | undefined;
  for (const home of candidateHomes(wishes.preferred, machine)) {
    const jdk = inspect(home);
    if (typeof jdk === 'string') rejected.push(jdk);
    else if (wishes.feature === undefined || jdk.feature === wishes.feature) return jdk;
    else first ??= jdk;
  }
  if (first) return first;
  throw new UserError(
    [`No JDK ${OLDEST_JDK} or later was found.`, ...new Set(rejected)].join(' '),
    `Install a JDK ${OLDEST_JDK} or later, or name its folder with ${HOW_TO_CHOOSE}.`,
  );
}

function chosenJdk(home: string): Jdk {
  const jdk = inspect(home);
  if (typeof jdk !== 'string') return jdk;
  throw new UserError(
    jdk,
    `Name the folder of a JDK ${OLDEST_JDK} or later, which holds bin/javac, with ${HOW_TO_CHOOSE}.`,
  );
}

function* candidateHomes(preferred: string | undefined, { env, installFolders }: Machine): Generator<string> {
  if (preferred) yield preferred;
  if (env.JAVA_HOME) {
    const home = env.JAVA_HOME.replace(/^"(.*)"$/, '$1');
    // An old JDK may be there for other work, but a wrong path is a mistake that would fail the build too.
    if (!fs.existsSync(home)) {
      throw new UserError(
        `JAVA_HOME names ${home}, which does not exist.`,
        `Set JAVA_HOME to the folder of a JDK ${OLDEST_JDK} or later, or unset it.`,
      );
    }
    yield home;
  }
  const onPath = findOnPath('java', env);
  const home = onPath && homeOfLauncher(onPath);
  if (home) yield home;
  for (const folder of installFolders)
    yield* namesIn(folder)
      .map((name) => path.join(folder, name))
      .filter(hasJava)
      .reverse();
}

function homeOfLauncher(java: string): string | undefined {
  const home = path.dirname(path.dirname(canonical(java)));
  if (isFile(path.join(home, 'release'))) return home;
  // A shim, as macOS and version managers install: only it knows which JDK it starts.
  const { stderr } = spawnSync(java, ['-XshowSettings:properties', '-version'], {
    encoding: 'utf8',
    timeout: 20_000,
    windowsHide: true,
  });
  return /^\s*java\.home = (.+?)\s*$/m.exec(stderr ?? '')?.[1];
}

function hasJava(folder: string): boolean {
  return isFile(tool(homeIn(folder), 'java'));
}

/** On macOS the home is inside the bundle that people think of as the JDK. */
function homeIn(folder: string): string {
  const bundled = path.join(folder, 'Contents', 'Home');
  return canonical(fs.existsSync(bundled) ? bundled : folder);
}

function tool(home: string, name: string): string {
  return path.join(home, 'bin', process.platform === 'win32' ? `${name}.exe` : name);
}

/** The JDK in a folder, or a sentence on why there is no usable one. */
function inspect(folder: string): Jdk | string {
  const home = homeIn(folder);
  const [java, javac, releaseFile] = [tool(home, 'java'), tool(home, 'javac'), path.join(home, 'release')];
  if (!isFile(java) || !isFile(releaseFile)) return `There is no JDK in ${folder}.`;
  const release = fs.readFileSync(releaseFile, 'utf8');
  const feature = Number(/^JAVA_VERSION="?(?:1\.)?(\d+)/m.exec(release)?.[1] ?? 0);
  if (feature < OLDEST_JDK) return `${home} is Java ${feature}, which is too old.`;
  if (!isFile(javac)) return `${home} is a Java runtime without a compiler.`;
  return {
    home,
    java,
    javac,
    feature,
    stamp: fingerprint(home, release, fileStamp(path.join(home, 'lib', 'modules'))),
  };
}

function thisMachine(): Machine {
  const user = os.homedir();
  const programFiles = process.env.ProgramFiles ?? 'C:\\Program Files';
  const vendors = ['Eclipse Adoptium', 'Java', 'Microsoft', 'Amazon Corretto', 'Zulu', 'BellSoft'];
  const bySystem: Partial<Record<NodeJS.Platform, string[]>> = {
    win32: vendors.map((vendor) => path.join(programFiles, vendor)),
    darwin: ['/Library/Java/JavaVirtualMachines', path.join(user, 'Library/Java/JavaVirtualMachines')],
  };
  return {
    env: process.env,
    installFolders: [
      ...(bySystem[process.platform] ?? ['/usr/lib/jvm', '/usr/java']),
      path.join(user, '.jdks'),
      path.join(user, '.sdkman', 'candidates', 'java'),
    ],
  };
}
