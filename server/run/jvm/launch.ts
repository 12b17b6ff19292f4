// The command line of a runner's JVM.

import path from 'node:path';
import type { JvmSpec } from './types';

/** All that sets one started JVM apart from another. The classpath is sent later, so that a spare fits any. */
export interface Launch {
  java: string;
  /** Changes when the JDK or the runner is replaced. */
  stamp: string;
  options: string[];
  jar: string;
  env: Record<string, string>;
  cwd: string;
  /** What to try if this JVM does not start. */
  fallback?: Launch;
}

/**
 * Three times the usual counts. Otherwise the optimising compiler spends a short search on code that is only warm, such
 * as the hooks before any thread is watched, and has to throw that work away. Higher ones slow a long search.
 */
const LATE_OPTIMIZER = [
  ...['-XX:Tier4InvocationThreshold=15000', '-XX:Tier4MinInvocationThreshold=1800'],
  ...['-XX:Tier4CompileThreshold=45000', '-XX:Tier4BackEdgeThreshold=120000'],
];
const CHOOSES_COLLECTOR = /-XX:\+Use\w+GC\b/;

/** What the image's own options would clash with. A file of options may hold anything. */
const CLASHES_WITH_IMAGE =
  /-Xshare|-XX:[+-]?(?:Shared|AOT|Archive|AutoCreateShared|Flags=|VMOptionsFile)|-XXaltjvm|--patch-module|--upgrade-module-path|-D(?:java\.home|sun\.boot\.library\.path)=|(?:^|\s)@/;
const ADDS_AGENT = /-javaagent:|allowAttachSelf/;

type Wishes = Pick<JvmSpec, 'classpath' | 'jvmArgs' | 'env'>;

export function allowsImage(spec: Wishes): boolean {
  return !CLASHES_WITH_IMAGE.test(usersOptions(spec));
}

/** The user's options come after the defaults, and so override them. */
export function jvmOptions(spec: Wishes, patch: string[] | undefined, crashLogFolder: string): string[] {
  const users = usersOptions(spec);
  const agent = mockingAgent(spec);
  // A patched JVM can set its system loader later, which lets it share more, but an agent needs it from the start.
  const namesLoader = !patch || agent.length > 0 || ADDS_AGENT.test(users);
  return [
    ...(namesLoader ? ['-Djava.system.class.loader=dev.interleave.loading.SystemLoader'] : []),
    // Otherwise the JIT drops the message and stack of an exception that many runs have thrown.
    '-XX:-OmitStackTraceInFastThrow',
    // A JVM that is killed or crashes must leave no file in the temporary folder or the project.
    '-XX:-UsePerfData',
    `-XX:ErrorFile=${path.join(crashLogFolder, 'jvm-crash.log')}`,
    // Under the explorer one thread runs at a time, and the serial collector has the cheapest start and barriers.
    ...(patch && !CHOOSES_COLLECTOR.test(users) ? ['-XX:+UseSerialGC'] : []),
    ...(patch ? LATE_OPTIMIZER : []),
    ...agent,
    ...spec.jvmArgs,
    ...(patch ?? []),
  ];
}

function usersOptions({ jvmArgs, env: own }: Wishes): string {
  const env = { ...process.env, ...own };
  return [...jvmArgs, env.JAVA_TOOL_OPTIONS, env.JDK_JAVA_OPTIONS, env._JAVA_OPTIONS].join(' ');
}

/** Left alone, Mockito starts a second JVM in the middle of the first run, to attach its agent to this one. */
function mockingAgent({ classpath, jvmArgs }: Wishes): string[] {
  const jar = classpath.find((entry) => /^byte-buddy-agent-.*\.jar$/.test(path.basename(entry)));
  if (!jar || jvmArgs.some((arg) => /^-javaagent:.*(byte-buddy-agent|mockito-core)/.test(arg))) return [];
  return jar.includes('=') ? ['-Djdk.attach.allowAttachSelf=true'] : [`-javaagent:${jar}`];
}

/** The text of a file that `java @file` reads as these arguments. */
export function argumentFile(args: string[]): string {
  const escapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };
  return args.map((arg) => `"${arg.replace(/["\\\n\r\t\f]/g, (char) => escapes[char] ?? `\\${char}`)}"\n`).join('');
}
