// Fetches the peers into a cache outside the repository, and compiles the cases for them.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import spawn from 'cross-spawn';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { root, scratchDir } from '../support/interleave.mjs';

/** @import { Case } from '../support/cases.mjs' */

const here = path.join(root, 'bench', 'peers');
const pom = path.join(here, 'pom.xml');
export const cacheDir = path.join(os.homedir(), '.cache', 'interleave-dev', 'explorer-peers');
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

/**
 * Compiles the cases into `classes`, and into `unscheduled` what must stay loaded when Fray loads the cases anew.
 * @param {string} jdk
 * @param {Case[]} cases
 * @param {Record<'junit' | 'lincheck' | 'fray', string[]>} jars
 */
function compiled(jdk, cases, jars) {
  const folders = [...new Set(cases.map(({ file }) => path.dirname(file)))];
  const drivers = path.join(here, 'java');
  const inputs = [drivers, ...folders].flatMap((dir) =>
    fs.readdirSync(dir).map((name) => fs.readFileSync(path.join(dir, name), 'utf8')),
  );
  return cached('classes', JSON.stringify([releaseOf(jdk), jars, casesSource(cases), inputs]), (draft) => {
    const inDraft = (/** @type {string} */ name) => path.join(draft, name);
    const driver = (/** @type {string} */ name) => path.join(drivers, `${name}.java`);
    /** @type {(out: string, libraries: string[], sources: string[]) => void} */
    const javac = (out, libraries, sources) =>
      mustRun(path.join(jdk, 'bin', 'javac'), [
        ...['-proc:none', '-d', inDraft(out), '-cp', classpath(...libraries)],
        ...['-sourcepath', classpath(...folders), ...sources],
      ]);
    javac('unscheduled', jars.fray, ['RunTally', 'Requests', 'FrayDriver', 'FrayAllFields'].map(driver));
    fs.writeFileSync(inDraft('Cases.java'), casesSource(cases));
    javac(
      'classes',
      [...jars.junit, inDraft('unscheduled'), ...jars.lincheck],
      [inDraft('Cases.java'), ...['Repeatedly', 'UnderFray', 'UnderLincheck'].map(driver)],
    );
    const manifest = strToU8('Manifest-Version: 1.0\nPremain-Class: FrayAllFields\n');
    fs.writeFileSync(inDraft('all-fields.jar'), zipSync({ 'META-INF/MANIFEST.MF': manifest }));
  });
}

/** @typedef {ReturnType<typeof setUp>} Setup */

/**
 * @param {string} jdk
 * @param {Case[]} cases
 */
export function setUp(jdk, cases) {
  const jars = { junit: jarsOf('junit'), lincheck: jarsOf('lincheck'), fray: jarsOf('fray') };
  const built = compiled(jdk, cases, jars);
  return {
    jdk,
    cases,
    work: scratchDir(),
    classes: path.join(built, 'classes'),
    unscheduled: path.join(built, 'unscheduled'),
    junit: jars.junit[0] ?? '',
    lincheck: jars.lincheck,
    fray: {
      jars: jars.fray,
      runtime: frayRuntime(jdk, jars.fray),
      ownAgent: named(jars.fray, /^fray-instrumentation-agent/)[0],
      allFieldsAgent: path.join(built, 'all-fields.jar'),
    },
  };
}
