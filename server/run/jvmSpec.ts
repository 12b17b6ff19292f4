import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { readEnvFile } from './envFile';
import { isFolder } from './files';
import type { JvmSpec } from './jvm/types';
import type { Program } from './project/programs';
import type { Setup } from './request';
import { unicodeLocale } from './tool';

/** What the build says, overridden by what the user says. */
export function jvmSpecOf(program: Program, setup: Setup): JvmSpec {
  const own = { ...program.env, ...(setup.envFile ? readEnvFile(setup.envFile) : {}), ...setup.env };
  const env = { ...unicodeLocale({ ...process.env, ...own }), ...own };
  const expand = (text: string) =>
    text.replace(/\$\{env:([^}]+)\}/g, (_, name: string) => env[name] ?? process.env[name] ?? '');
  return {
    jdk: program.jdk,
    classpath: program.classpath,
    projectPaths: program.classpath.filter(isFolder),
    jvmArgs: [...program.jvmArgs, ...(setup.jvmArgs ?? []).map(expand).filter(Boolean)],
    env,
    cwd: setup.workingDir ? existingFolder(setup.workingDir) : createdFolder(program.workingDir),
  };
}

function existingFolder(folder: string): string {
  if (isFolder(folder)) return path.resolve(folder);
  throw new UserError(`The working folder ${folder} does not exist.`, 'Create it, or correct its path.');
}

/** Surefire makes its working folder too. */
function createdFolder(folder: string): string {
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}
