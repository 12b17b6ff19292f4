import fs from 'node:fs';
import path from 'node:path';
import { assetPath } from '../../../assets';
import { UserError } from '../../../errors';
import { removeFolder, scratchFolder } from '../../cache/entries';
import { findOnPath, isFile } from '../../files';
import { runTool, UTF8_OUTPUT } from '../../tool';
import type { BuildContext, BuildTool, ProjectModel } from '../model';
import { buildFailure } from '../problems';
import { findWrapper, type Executable } from '../wrapper';
import { gradleModel, type Description } from './description';

const FLAGS = [
  '--console=plain',
  // A daemon would outlive the run, and the editor.
  '--no-daemon',
  // A build that fails on deprecations must not fail on those of the init script.
  '-Dorg.gradle.warning.mode=none',
  // The init script looks across projects, which from Gradle 9 on is an error in a parallel build too.
  // As properties, these mean nothing to a Gradle that lacks the features.
  ...[
    'configuration-cache',
    'unsafe.configuration-cache',
    'unsafe.isolated-projects',
    'isolated-projects',
    'configureondemand',
    'parallel',
  ].map((feature) => `-Dorg.gradle.${feature}=false`),
];

export class Gradle implements BuildTool {
  readonly name = 'Gradle';

  /** `id` is a source root: only Gradle knows which project and source set that belongs to. */
  constructor(
    readonly root: string,
    readonly folder: string,
    readonly id: string,
  ) {}

  async resolve(context: BuildContext): Promise<ProjectModel> {
    const { program, args } = this.executable();
    const scratch = scratchFolder();
    const modelFile = path.join(scratch, 'model.json');
    const env = {
      INTERLEAVE_SOURCES: this.id,
      INTERLEAVE_MODEL: modelFile,
      GRADLE_OPTS: [...UTF8_OUTPUT, process.env.GRADLE_OPTS ?? ''].join(' '),
      // Each Gradle runs on only some JDKs, so it keeps the one that it would have had.
      ...(process.env.JAVA_HOME || findOnPath('java') ? {} : { JAVA_HOME: context.jdk.home }),
    };
    try {
      const script = ['--init-script', assetPath('describe.init.gradle'), 'interleaveDescribe'];
      const done = await runTool({ program, args: [...args, ...FLAGS, ...script], cwd: this.root, env }, context);
      if (!done.ok || !isFile(modelFile)) {
        throw buildFailure('Gradle', done.output, `Make \`gradle testClasses\` work in ${this.root}, then run again.`);
      }
      return gradleModel(JSON.parse(fs.readFileSync(modelFile, 'utf8')) as Description, this.root);
    } finally {
      removeFolder(scratch);
    }
  }

  /** Gradle has to configure the build either way, and the description then costs nothing. */
  compile(_: ProjectModel, context: BuildContext): Promise<ProjectModel> {
    return this.resolve(context);
  }

  private executable(): Executable {
    const installed = findOnPath('gradle');
    const found =
      findWrapper(this.root, { posix: 'gradlew', windows: 'gradlew.bat' }) ??
      (installed && { program: installed, args: [] });
    if (found) return found;
    throw new UserError(
      `${this.root} is a Gradle project, but it has no gradlew and there is no gradle on the PATH.`,
      'Install Gradle, or name classes that are already built with --classpath or the setting interleave.classpath.',
    );
  }
}
