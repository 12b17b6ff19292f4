import path from 'node:path';
import { UserError } from '../../../errors';
import { findOnPath } from '../../files';
import { runTool, UTF8_OUTPUT, type Finished } from '../../tool';
import type { BuildContext } from '../model';
import { findWrapper, type Executable } from '../wrapper';

// Named in full, so that neither a project's older version nor a look-up of the latest one comes into it.
export const DEPENDENCY_PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
export const HELP_PLUGIN = 'org.apache.maven.plugins:maven-help-plugin:3.4.0';

function findMaven(folder: string): Executable | undefined {
  const homes = [process.env.MAVEN_HOME, process.env.M2_HOME].flatMap((home) => (home ? [path.join(home, 'bin')] : []));
  const installed = findOnPath('mvn') ?? findOnPath('mvn', { PATH: homes.join(path.delimiter) });
  return (
    findWrapper(folder, { posix: 'mvnw', windows: 'mvnw.cmd' }) ??
    (installed ? { program: installed, args: [] } : undefined)
  );
}

export async function runMaven(folder: string, args: string[], context: BuildContext): Promise<Finished> {
  const maven = findMaven(folder);
  if (!maven) {
    throw new UserError(
      `${folder} is a Maven project, but it has no mvnw and there is no mvn on the PATH.`,
      'Install Maven, or name classes that are already built with --classpath or the setting interleave.classpath.',
    );
  }
  const { jdk, jdkChosen } = context;
  const env = {
    JAVA_HOME: jdkChosen ? jdk.home : process.env.JAVA_HOME || jdk.home,
    // Most builds are over before the optimising compiler pays off.
    MAVEN_OPTS: [...UTF8_OUTPUT, process.env.MAVEN_OPTS ?? '-XX:TieredStopAtLevel=1'].join(' '),
  };
  return runTool({ program: maven.program, args: [...maven.args, '--batch-mode', ...args], cwd: folder, env }, context);
}
