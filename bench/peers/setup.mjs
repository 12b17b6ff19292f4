// Fetches the peers into a cache outside the repository, and compiles the cases for them.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { unzipSync } from 'fflate';
import { root, scratchDir } from '../support/interleave.mjs';

/** @import { Case } from '../support/cases.mjs' */

const here = path.join(root, 'bench', 'peers');
const pom = path.join(here, 'pom.xml');
const cacheDir = path.join(os.homedir(), '.cache', 'interleave-dev', 'explorer-peers');
const JDK_FOLDERS = ['/usr/lib/jvm', '/Library/Java/JavaVirtualMachines', 'C:\\Program Files\\Eclipse Adoptium'];

/**
 * Fray runs only on JDK 25, so every tool is measured on that.
 * @param {string | undefined} given
 */
export function findJdk25(given) {
  const installed = JDK_FOLDERS.filter((dir) => fs.existsSync(dir)).flatMap((dir) =>
    fs.readdirSync(dir).flatMap((name) => [path.join(dir, name), path.join(dir, name, 'Contents', 'Home')]),
  );
  const found = (given ? [given] : [process.env.JAVA_HOME ?? '', ...installed]).find((home) =>
    /^JAVA_VERSION="25\b/m.test(releaseOf(home)),
  );
  if (!found) throw new Error(`${given ? `${given} is not a` : 'Found no'} JDK 25. Name one with --java-home.`);
  return found;
}

/** @param {string} home */
function releaseOf(home) {
  const file = path.join(home, 'release');
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
}

/** @param {string[]} entries */
export const classpath = (...entries) => entries.join(path.delimiter);

/**
 * @param {string} command
 * @param {string[]} args
 */
export function mustRun(command, args) {
  const { status, error, stdout, stderr } = spawn.sync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${path.basename(command)} failed: ${error?.message ?? `${stdout}${stderr}`}`);
}

/**
 * A folder in the cache, which `fill` makes aside when it is missing.
 * @param {string} name
 * @param {string} inputs
 * @param {(dir: string) => void} fill
 */
function cached(name, inputs, fill) {
  const dir = path.join(cacheDir, `${name}-${createHash('sha256').update(inputs).digest('hex').slice(0, 12)}`);
  if (fs.existsSync(dir)) return dir;
  console.error(`Preparing ${name} in ${cacheDir}`);
  fs.mkdirSync(cacheDir, { recursive: true });
  const draft = `${dir}.${process.pid}`;
  try {
    fill(draft);
    fs.renameSync(draft, dir);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return dir;
}

/** @param {string} profile */
function jarsOf(profile) {
  const system = { darwin: 'macos', win32: 'windows' }[/** @type {string} */ (process.platform)] ?? process.platform;
  const platform = `-Dfray.platform=${system}-${process.arch === 'arm64' ? 'aarch64' : 'x8664'}`;
  const dir = cached(profile, fs.readFileSync(pom, 'utf8'), (draft) =>
    mustRun('mvn', [
      '-B',
      '-q',
      '-f',
      pom,
      '-P',
      profile,
      platform,
      `-DoutputDirectory=${draft}`,
      'dependency:copy-dependencies',
    ]),
  );
  return fs.readdirSync(dir).map((name) => path.join(dir, name));
}

/**
 * @param {string[]} jars
 * @param {RegExp} pattern
 */
const named = (jars, pattern) => jars.filter((jar) => pattern.test(path.basename(jar)));

/**
 * Fray's build plugin would download a JDK to instrument. This links the local one instead, with Fray's jlink plugin.
 * @param {string} jdk
 * @param {string[]} jars
 */
function frayRuntime(jdk, jars) {
  const plugin = classpath(
    ...named(jars, /^(fray-instrumentation-(jdk|base)|fray-runtime|asm|kotlin-(stdlib|reflect)-\d)/),
  );
  return cached('fray-jdk', releaseOf(jdk) + plugin, (draft) => {
    mustRun(path.join(jdk, 'bin', 'jlink'), [
      `-J-javaagent:${named(jars, /^fray-instrumentation-jdk/)[0]}`,
      `-J--module-path=${plugin}`,
      `-J--class-path=${plugin}`,
      '-J--add-modules=org.pastalab.fray.instrumentation.jdk',
      // Not every module: a JDK without jmods cannot link jdk.jlink itself.
      '--add-modules=java.se,jdk.management,jdk.unsupported',
      `--output=${draft}`,
      '--fray-instrumentation',
    ]);
    const files = unzipSync(fs.readFileSync(named(jars, /^fray-jvmti/)[0] ?? ''));
    const native = Object.entries(files).find(([name]) => name.includes('jvmti'));
    if (!native) throw new Error("Fray's native library is not in its jar.");
    fs.writeFileSync(path.join(draft, 'jvmti-agent'), native[1]);
  });
}

/**
 * The class through which every peer calls a case, with none of JUnit's overhead. The calls are direct, because
 * Lincheck instruments only what it sees called. The instance goes into a static field, because Lincheck otherwise
 * takes one that a lambda captured for local to its thread, and never switches at its fields.
 * @param {Case[]} cases
 */
function casesSource(cases) {
  const calls = cases.map(
    ({ className, method }, number) => `case ${number} -> share(new ${className}()).${method}();`,
  );
  return `final class Cases {
    static Object current;
    static <T> T share(T test) { current = test; return test; }
    static void run(int number) throws Exception {
      switch (number) { ${calls.join('\n')} default -> throw new IllegalArgumentException(); }
    }
  }`;
}

/** @typedef {ReturnType<typeof setUp>} Setup */

/**
 * @param {string} jdk
 * @param {Case[]} cases
 */
export function setUp(jdk, cases) {
  const [junit = '', lincheck, fray] = [jarsOf('junit')[0], jarsOf('lincheck'), jarsOf('fray')];
  const work = scratchDir();
  const [classes, unscheduled] = [path.join(work, 'classes'), path.join(work, 'unscheduled')];
  const driver = (/** @type {string} */ name) => path.join(here, 'java', `${name}.java`);
  const javac = (/** @type {string[]} */ ...args) => mustRun(path.join(jdk, 'bin', 'javac'), ['-proc:none', ...args]);

  // Fray may load the cases anew for each run, and these two must stay as they are.
  javac('-d', unscheduled, '-cp', classpath(...fray), driver('RunTally'), driver('FrayAllFields'));
  fs.writeFileSync(path.join(work, 'Cases.java'), casesSource(cases));
  const folders = [...new Set(cases.map(({ file }) => path.dirname(file)))];
  const sources = [path.join(work, 'Cases.java'), ...['Repeatedly', 'UnderFray', 'UnderLincheck'].map(driver)];
  javac(
    '-d',
    classes,
    '-cp',
    classpath(junit, unscheduled, ...lincheck),
    '-sourcepath',
    classpath(...folders),
    ...sources,
  );

  const allFieldsAgent = path.join(work, 'all-fields.jar');
  fs.writeFileSync(path.join(work, 'manifest'), 'Premain-Class: FrayAllFields\n');
  mustRun(path.join(jdk, 'bin', 'jar'), [
    '--create',
    '--file',
    allFieldsAgent,
    '--manifest',
    path.join(work, 'manifest'),
  ]);
  return {
    jdk,
    cases,
    work,
    classes,
    unscheduled,
    junit,
    lincheck,
    fray: {
      jars: fray,
      runtime: frayRuntime(jdk, fray),
      ownAgent: named(fray, /^fray-instrumentation-agent/)[0],
      allFieldsAgent,
    },
  };
}
