// Lints files on disk, with the other sources of their projects known.

import { statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { Batch, type Input } from './batch';
import { ConfigFiles } from './configFiles';
import { letTreesDieYoung } from './v8Flags';
import { isWorthThreads, lintOnThreads } from './parallel';
import { whyNotLinted, type LintedFile } from './project';
import type { LintReport, Notice } from './report';
import { isJavaFile, javaFilesIn, javaFilesUnder, moduleRootOf } from './sourceFiles';

/** Paths in the report are absolute. */
export async function lintPaths(paths: string[]): Promise<LintReport> {
  letTreesDieYoung();
  const { inputs, notices } = inputsFor(paths);
  const reports = isWorthThreads(inputs) ? await lintOnThreads(inputs) : [lintHere(inputs)];
  const order = new Map(inputs.map(({ file }, index) => [file, index]));
  const byFile = (a: { file: string }, b: { file: string }) => (order.get(a.file) ?? 0) - (order.get(b.file) ?? 0);
  return {
    files: reports.reduce((sum, { files }) => sum + files, 0),
    findings: reports.flatMap((report) => report.findings).sort(byFile),
    notices: [...notices, ...reports.flatMap((report) => report.notices).sort(byFile)],
  };
}

/** One file's model and findings. Throws a `UserError` when it cannot be linted. */
export function lintFileInProject(file: string): LintedFile {
  const { inputs, notices } = inputsFor([file]);
  const batch = new Batch(inputs);
  const linted = inputs[0] && batch.lint(inputs[0]);
  if (linted) return linted;
  const [notice] = [...notices, ...batch.report.notices];
  throw new UserError(`${file}: ${notice?.message ?? 'Not linted.'}`, 'Name a Java file that can be linted.');
}

function lintHere(inputs: Input[]): LintReport {
  const batch = new Batch(inputs);
  for (const input of inputs) batch.lint(input);
  return batch.report;
}

function inputsFor(paths: string[]): { inputs: Input[]; notices: Notice[] } {
  const configs = new ConfigFiles();
  const notices: Notice[] = [];
  const wanted = filesNamedBy(paths, configs, notices);
  const named = new Set(paths.map((one) => path.resolve(one)));
  const roleOf = (file: string): Input['role'] => (!wanted.has(file) ? 'context' : named.has(file) ? 'named' : 'found');
  const files = new Set([...wanted, ...neighboursOf(paths, configs)]);
  return { inputs: Array.from(files, (file) => ({ file, role: roleOf(file) })), notices };
}

function filesNamedBy(paths: string[], configs: ConfigFiles, notices: Notice[]): Set<string> {
  const files = new Set<string>();
  const onUnreadable = (file: string, error: Error) => notices.push({ file, message: whyNotLinted(error) });
  for (const named of paths) {
    const file = path.resolve(named);
    const isFolder = isExistingFolder(named);
    if (!isFolder && !isJavaFile(file)) {
      throw new UserError(`${named} is not a Java source file.`, 'Name .java files, or folders that hold them.');
    }
    if (configs.forFile(file).excludes(file)) {
      notices.push({ file, message: 'Not linted, because lint.exclude in interleave.json covers it.' });
      continue;
    }
    for (const found of isFolder ? javaFilesUnder(file, configs, onUnreadable) : [file]) if (found) files.add(found);
  }
  if (files.size === 0 && notices.length === 0) {
    throw new UserError(
      `There is no Java source in ${paths.join(', ')}.`,
      'Name a folder that holds .java files. Build output and the paths in lint.exclude are skipped.',
    );
  }
  return files;
}

function isExistingFolder(named: string): boolean {
  try {
    return statSync(named).isDirectory();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'ENOENT' ? 'does not exist' : `cannot be read (${message})`;
    throw new UserError(`${named} ${cause}.`, 'Check the path. A relative one starts at the current folder.');
  }
}

/** The sources that the named ones may refer to: their module's, or for a loose file those beside it. */
function neighboursOf(paths: string[], configs: ConfigFiles): string[] {
  const modules = new Set<string>();
  const looseFolders = new Set<string>();
  for (const named of paths.map((one) => path.resolve(one))) {
    const root = moduleRootOf(named);
    if (root === undefined && isJavaFile(named)) looseFolders.add(path.dirname(named));
    else if (root !== undefined && root !== named) modules.add(root);
  }
  return [
    ...[...modules].flatMap((root) =>
      [...javaFilesUnder(root, configs, () => undefined)].filter((file) => file !== undefined),
    ),
    ...[...looseFolders].flatMap((folder) => javaFilesIn(folder, configs)),
  ];
}
