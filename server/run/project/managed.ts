// Keeps a Maven or Gradle module built, with the least work that cannot leave a class stale.

import fs from 'node:fs';
import { assetPath } from '../../assets';
import { UserError } from '../../errors';
import { fileStamp, fingerprint } from '../cache/entries';
import { readRecord, writeRecord } from '../cache/records';
import { isFile, isFolder } from '../files';
import { findJdk } from '../jdk';
import { withLock } from '../cache/lock';
import type { BuildContext, BuildTool, ProjectModel } from './model';
import { recompile } from './recompile';
import { differences, takeSnapshot, type Snapshot } from './snapshot';

/** The model, and how the files stood when the build tool last ran. */
interface Built {
  model: ProjectModel;
  buildFiles: Snapshot;
  inputs: Snapshot;
  outputs: Snapshot;
  /** Jars, which a clean or an install may take away or replace. */
  libraries: Snapshot;
}

const AREA = 'projects';
const SETTINGS_VARIABLES = ['JAVA_HOME', 'MAVEN_ARGS', 'MAVEN_OPTS', 'GRADLE_OPTS', 'GRADLE_USER_HOME'];

/** The module's model, whose classpath holds the classes of the sources as they are now. */
export async function buildModule(tool: BuildTool, context: BuildContext): Promise<ProjectModel> {
  const settings = SETTINGS_VARIABLES.map((name) => process.env[name]);
  // A model that another version of the product made may have another shape.
  const key = fingerprint(tool.name, tool.id, context.jdk.stamp, settings, fileStamp(assetPath('cli.js')));
  // Two builds in one folder would spoil each other's output.
  return withLock(tool.root, context, async () => {
    const built = readRecord<Built>(AREA, key);
    const current = built && isCurrent(built) ? built : undefined;
    const inputs = built && takeSnapshot(built.model.inputs);
    const changed = built && inputs ? differences(built.inputs, inputs) : [];
    if (current && differences(current.outputs, outputsOf(current.model)).length === 0) {
      if (changed.length === 0) return current.model;
      const jdk = context.jdkChosen ? context.jdk : findJdk({ preferred: current.model.javaHome ?? context.jdk.home });
      const patch = await recompile(current.model, changed, Object.keys(inputs ?? {}), current.outputs, {
        ...context,
        jdk,
      });
      if (patch) return { ...current.model, classpath: [patch, ...current.model.classpath] };
    }

    if (built) tool.forget?.(built.model, changed);
    context.listener.onStage?.(`Compiling with ${tool.name}`);
    const startedAt = Date.now();
    const model = await (current ? tool.compile(current.model, context) : tool.resolve(context)).catch(
      (error: unknown) => {
        throw context.signal.aborted || isWritable(tool.root) ? error : readOnly(tool);
      },
    );
    writeRecord<Built>(AREA, key, {
      model,
      buildFiles: takeSnapshot(model.buildFiles, startedAt),
      inputs: takeSnapshot(model.inputs, startedAt),
      outputs: outputsOf(model),
      libraries: librariesOf(model),
    });
    return model;
  });
}

function isCurrent({ model, buildFiles, libraries }: Built): boolean {
  return (
    differences(buildFiles, takeSnapshot(model.buildFiles)).length === 0 &&
    differences(libraries, librariesOf(model)).length === 0
  );
}

function outputsOf(model: ProjectModel): Snapshot {
  return takeSnapshot(model.classpath.filter(isFolder));
}

function librariesOf(model: ProjectModel): Snapshot {
  return takeSnapshot(model.classpath.filter(isFile));
}

function isWritable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function readOnly(tool: BuildTool): UserError {
  return new UserError(
    `${tool.name} cannot build ${tool.root}, because the folder is read-only.`,
    'Run a writable copy, or name classes that are already built with --classpath.',
  );
}
