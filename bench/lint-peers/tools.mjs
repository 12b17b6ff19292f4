// The peers, each with the checks that concern concurrency. A warning is a rule and the file that it is about.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { classpath, mustRun } from '../peers/setup.mjs';
import { root, scratchDir } from '../support/interleave.mjs';
import { lint, timed } from '../support/lint.mjs';

/** @typedef {{ rule: string, file: string }} Warning */

const here = path.join(root, 'bench', 'lint-peers');
const pom = path.join(here, 'pom.xml');

export const PMD_MULTITHREADING = 'category/java/multithreading.xml';
const PMD_RULES = [PMD_MULTITHREADING, 'category/java/errorprone.xml/AssignmentToNonFinalStatic'];

/** SpotBugs' patterns on concurrency that are outside its multithreading category. */
const SPOTBUGS_ALSO =
  /^(ST_WRITE_TO_STATIC|IC_|SING_|STI_|RV_RETURN_VALUE_(OF_PUTIFABSENT_)?IGNORED|DMI_(FUTILE|SCHEDULED|THREAD)|DM_USELESS_THREAD|IJU_ASSERT_METHOD_INVOKED_FROM_RUN|JCIP_|IMSE_|CWO_)/;

const ERROR_PRONE_CHECKS = `CheckReturnValue ClassInitializationDeadlock DateFormatConstant DoubleCheckedLocking
  ErroneousThreadPoolConstructorChecker FutureReturnValueIgnored GuardedBy Immutable ImmutableEnumChecker
  InterruptedExceptionSwallowed  InterruptedInCatchBlock Interruption PrimitiveAtomicReference LockNotBeforeTry LockOnBoxedPrimitive LockOnNonEnclosingClassLiteral
  NonAtomicVolatileUpdate NonFinalStaticField ReturnValueIgnored StaticAssignmentInConstructor StaticGuardedByInstance
  StaticQualifiedUsingExpression SynchronizeOnNonFinalField ThreadJoinLoop ThreadLocalUsage ThreadPriorityCheck
  UnsynchronizedOverridesSynchronized WaitNotInLoop DeadThread DoNotCall EqualsIncompatibleType`.split(/\s+/);

/** These object to a feature wherever it is used, so they would "find" every defect and flag every correct case. */
export const BLANKET =
  /^(DoNotUseThreads|AvoidSynchronized\w+|AvoidUsingVolatile|UseConcurrentHashMap|NonFinalStaticField|US[OB]_\w+)$/;

/**
 * The jars of a profile of pom.xml, fetched once into a cache outside the repository.
 * @param {string} profile
 */
export function jarsOf(profile) {
  const key = createHash('sha256').update(fs.readFileSync(pom)).digest('hex').slice(0, 12);
  const dir = path.join(os.homedir(), '.cache', 'interleave-dev', 'lint-peers', `${profile}-${key}`);
  if (!fs.existsSync(dir)) {
    const draft = `${dir}.${process.pid}`;
    console.error(`Fetching ${profile} into ${dir}`);
    mustRun('mvn', [
      '-B',
      '-q',
      '-f',
      pom,
      '-P',
      profile,
      `-DoutputDirectory=${draft}`,
      'dependency:copy-dependencies',
    ]);
    fs.renameSync(draft, dir);
  }
  return classpath(...fs.readdirSync(dir).map((name) => path.join(dir, name)));
}

/**
 * @typedef {{ sourcepath: string, start?: string, primary?: string }} SourceLine
 * @typedef {{ classname: string, SourceLine: SourceLine[] }} BugClass
 * @typedef {{ type: string, category: string, LongMessage?: string, Class: BugClass[], SourceLine?: SourceLine[] }} Bug
 */

/**
 * @param {string} java
 * @param {string[]} flags
 * @returns {Bug[]}
 */
export function runSpotBugs(java, flags) {
  const main = 'edu.umd.cs.findbugs.FindBugs2';
  const { stdout } = timed(java, ['-cp', jarsOf('spotbugs'), main, '-xml:withMessages', ...flags]);
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    isArray: (name) => /^(BugInstance|Class|SourceLine)$/.test(name),
  });
  return parser.parse(stdout.slice(stdout.indexOf('<?xml'))).BugCollection.BugInstance ?? [];
}

/** @param {string} jdk */
export function toolsOn(jdk) {
  const [java = '', javac = ''] = ['java', 'javac'].map((name) => path.join(jdk, 'bin', name));
  const libraries = jarsOf('libraries');
  const pmdClasses = scratchDir();
  mustRun(javac, [
    '-Xlint:all,-path',
    '-Werror',
    '-cp',
    jarsOf('pmd'),
    '-d',
    pmdClasses,
    path.join(here, 'RunPmd.java'),
  ]);

  /**
   * @param {string} dir
   * @param {string[]} flags
   */
  const compile = (dir, flags) => {
    const [classes, list] = [scratchDir(), path.join(scratchDir(), 'files.txt')];
    const sources = fs.readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.java'));
    fs.writeFileSync(list, sources.map((name) => JSON.stringify(path.join(dir, name))).join('\n'));
    return {
      classes,
      ...timed(javac, ['-g', '-Xmaxwarns', '100000', '-cp', libraries, '-d', classes, ...flags, `@${list}`]),
    };
  };

  /**
   * @param {string} dir
   * @param {string} auxiliary
   * @param {string[]} rules
   */
  const runPmd = (dir, auxiliary, rules) =>
    timed(java, ['-cp', classpath(pmdClasses, jarsOf('pmd')), 'RunPmd', dir, auxiliary, ...rules]);

  /** @type {Record<string, (dir: string) => Warning[]>} */
  const linters = {
    Interleave: (dir) =>
      JSON.parse(lint(dir).stdout).findings.filter((/** @type {{ severity: string }} */ { severity }) =>
        /error|warning/.test(severity),
      ),

    PMD(dir) {
      const { stdout } = runPmd(dir, classpath(compile(dir, ['-proc:none']).classes, libraries), PMD_RULES);
      return Array.from(stdout.matchAll(/^(\w+) (.+)$/gm), ([, rule = '', file = '']) => ({ rule, file }));
    },

    SpotBugs(dir) {
      // With Lombok run, so that SpotBugs sees the locks that it adds.
      const { classes } = compile(dir, ['-proc:full']);
      return runSpotBugs(java, ['-effort:max', '-low', '-auxclasspath', libraries, classes])
        .filter(({ type, category }) => category === 'MT_CORRECTNESS' || SPOTBUGS_ALSO.test(type))
        .map(({ type, Class: [owner] }) => ({ rule: type, file: owner?.classname.replace('.', path.sep) ?? '' }));
    },

    'Error Prone'(dir) {
      const internals = ['api', 'code', 'comp', 'file', 'main', 'model', 'parser', 'processing', 'tree', 'util'];
      const checks = ERROR_PRONE_CHECKS.map((name) => `-Xep:${name}:WARN`).join(' ');
      const { stderr } = compile(dir, [
        ...internals.map((name) => `-J--add-opens=jdk.compiler/com.sun.tools.javac.${name}=ALL-UNNAMED`),
        ...['-XDcompilePolicy=simple', '--should-stop=ifError=FLOW', '-XDaddTypeAnnotationsToSymbol=true'],
        ...['-processorpath', jarsOf('error-prone'), `-Xplugin:ErrorProne -XepDisableAllChecks ${checks}`],
      ]);
      const warnings = Array.from(stderr.matchAll(/^(.+\.java):\d+: warning: \[([A-Z]\w+)\]/gm));
      return warnings.map(([, file = '', rule = '']) => ({ rule, file }));
    },
  };
  return { linters, runPmd };
}
