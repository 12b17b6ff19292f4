// The published test jars, and the classes in them that are about concurrency.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import spawn from 'cross-spawn';
import { unzipSync } from 'fflate';
import { root } from '../support/interleave.mjs';

/** @typedef {{ name: string, classNames: string[], classpath: string }} Suite */

const here = path.dirname(fileURLToPath(import.meta.url));

/** By the name of each execution in pom.xml. */
const CLASSES = {
  'commons-lang3': /\.concurrent\..*Test$/,
  'commons-pool2': /\.(impl\.Test(Generic|Abandoned)(Keyed)?ObjectPool|impl\.TestLinkedBlockingDeque|\w*Pool407Test)$/,
  guava: /\.util\.concurrent\.(?!Forwarding|Generated)\w+Test$/,
};

/** @param {string} folder */
const filesIn = (folder) => fs.readdirSync(folder).map((name) => path.join(folder, name));

/** @param {string} jar */
function topLevelClassesIn(jar) {
  /** @type {string[]} */
  const names = [];
  unzipSync(fs.readFileSync(jar), { filter: ({ name }) => names.push(name) < 0 });
  return names.flatMap((name) => /^([^$]+)\.class$/.exec(name)?.[1]?.replaceAll('/', '.') ?? []).sort();
}

/**
 * @param {RegExp} wanted
 * @returns {Suite[]}
 */
export function publishedClasses(wanted) {
  const { status, stdout } = spawn.sync('mvn', ['-B', '-q', '-f', path.join(here, 'pom.xml'), 'validate']);
  if (status !== 0) throw new Error(`Maven could not fetch the test jars:\n${stdout}`);
  const junit = filesIn(path.join(root, 'dist', 'runner', 'lib'));
  return Object.entries(CLASSES).flatMap(([name, pattern]) => {
    const jars = filesIn(path.join(here, 'target', name));
    const classNames = jars
      .filter((jar) => jar.endsWith('-tests.jar'))
      .flatMap(topLevelClassesIn)
      .filter((className) => pattern.test(className) && wanted.test(className));
    return classNames.length === 0 ? [] : { name, classNames, classpath: [...jars, ...junit].join(path.delimiter) };
  });
}
