// What the build files say about a source file's tests. They are read, never run, so this works in an untrusted folder.
import path from 'node:path';
import { frameworkOfSource, frameworksOfBuild } from './fit/frameworks';
import type { Target } from './fit/members';

/** The core's view of the disk. */
export interface Files {
  /** Undefined when there is no such file. */
  read(file: string): string | undefined;
  /** The names in a folder; none when there is no such folder. */
  list(folder: string): string[];
}

const BUILD_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts'];
const LEVEL_SETTINGS = [
  /<(?:maven\.compiler\.)?(?:testRelease|release)>\s*([^<\s]+)/,
  /<(?:maven\.compiler\.)?(?:testSource|source)>\s*(\$\{[^}]+\}|[\d.]+)\s*</,
  /<java\.version>\s*([^<\s]+)/,
  /\b(?:release|sourceCompatibility)\b(?:\s*=|\.set\(|\s)\s*(?:JavaVersion\.VERSION_|['"])?(\d[\d._]*)/,
  /JavaLanguageVersion\.of\(\s*['"]?(\d+)/,
];

interface Build {
  folder: string;
  text: string;
}

/** The build files in the folders above a file, nearest first, without their comments. */
function buildsAbove(file: string, files: Files): Build[] {
  const builds: Build[] = [];
  for (let child = file, folder = path.dirname(file); folder !== child; child = folder, folder = path.dirname(folder)) {
    const text = BUILD_FILES.map((name) => files.read(path.join(folder, name))).find((found) => found !== undefined);
    if (text !== undefined) builds.push({ folder, text: text.replace(/<!--[^]*?-->|^\s*\/\/.*/gm, '') });
  }
  return builds;
}

export function targetOf(file: string, testFolder: string, files: Files): Target {
  const builds = buildsAbove(file, files);
  const declared = builds
    .map((build) => frameworksOfBuild(withoutExclusions(build.text)))
    .find((all) => all.length > 0);
  return {
    framework:
      (declared?.length === 1 ? declared[0] : frameworkOfTestsIn(testFolder, files)) ?? declared?.[0] ?? 'jupiter',
    javaLevel: javaLevelOf(builds),
    hasAwaitility: builds.some((build) => /awaitility|spring-boot-starter-test/.test(withoutExclusions(build.text))),
  };
}

function withoutExclusions(build: string): string {
  return build.replace(/<(exclusions|dependencyManagement)>[^]*?<\/\1>|^\s*exclude\b.*/gm, '');
}

function frameworkOfTestsIn(folder: string, files: Files) {
  const tests = files.list(folder).filter((name) => /Test.*\.java$/.test(name));
  return tests
    .slice(0, 5)
    .map((name) => frameworkOfSource(files.read(path.join(folder, name)) ?? ''))
    .find(Boolean);
}

function javaLevelOf(builds: Build[]): number | undefined {
  const property = (name: string) =>
    builds.map(({ text }) => text.split(`<${name}>`)[1]?.split('<')[0]?.trim()).find(Boolean) ?? '';
  for (const { text } of builds) {
    for (const setting of LEVEL_SETTINGS) {
      const value = setting.exec(text)?.[1]?.replace(/\$\{([^}]+)\}/, (_, name: string) => property(name));
      const level = /^(?:1[._])?(\d+)/.exec(value ?? '')?.[1];
      if (level) return Number(level);
    }
  }
  return undefined;
}

/** The folder that holds the top package. Undefined when the folders do not follow the package. */
export function sourceRootOf(file: string, packageName: string): string | undefined {
  let folder = path.dirname(file);
  for (const segment of packageName.split('.').filter(Boolean).reverse()) {
    if (path.basename(folder) !== segment) return undefined;
    folder = path.dirname(folder);
  }
  return folder;
}

/** Where the tests of a file belong: in the module's test sources, or beside a loose file. */
export function testFolderOf(file: string, packageName: string, files: Files): string {
  const segments = packageName.split('.');
  const module = buildsAbove(file, files)[0];
  const configured = module && /<testSourceDirectory>\s*(?:\$\{[\w.]*basedir\}\/)?([^<$]+?)\s*</.exec(module.text)?.[1];
  if (module && configured) return path.resolve(module.folder, configured, ...segments);
  const standard = /^(.*[\\/]src[\\/])main([\\/]java)[\\/]/.exec(file);
  if (standard) return path.join(`${standard[1]}test${standard[2]}`, ...segments);
  const mainFolder = module && /<sourceDirectory>\s*(?:\$\{[\w.]*basedir\}\/)?([^<$]+?)\s*</.exec(module.text)?.[1];
  if (module && mainFolder && file.startsWith(path.resolve(module.folder, mainFolder) + path.sep)) {
    return path.join(module.folder, 'src', 'test', 'java', ...segments);
  }
  return path.dirname(file);
}
