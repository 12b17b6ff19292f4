// Lints files on disk, with the other sources of their projects known.

import { statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { loadParser, parse } from '../java/parse';
import { summarize } from '../java/summary';
import type { Syntax } from '../java/syntax';
import { Workspace } from '../java/workspace';
import { ConfigFiles } from './configFiles';
import { lintSyntax, locate, whyNotLinted, type LintedFile } from './project';
import type { LintReport, Notice } from './report';
import { isJavaFile, javaFilesIn, javaFilesUnder, moduleRootOf, readJava } from './sourceFiles';

/** Paths in the report are absolute. */
export async function lintPaths(paths: string[]): Promise<LintReport> {
  const report: LintReport = { files: 0, findings: [], notices: [] };
  await lintEach(paths, report.notices, (linted, workspace) => {
    if (!linted.isGenerated) report.files++;
    for (const finding of linted.findings) report.findings.push(locate(finding, linted, workspace));
  });
  return report;
}

/** One file's model and findings. Throws a `UserError` when it cannot be linted. */
export async function lintFileInProject(file: string): Promise<LintedFile> {
  const notices: Notice[] = [];
  let result: LintedFile | undefined;
  await lintEach([file], notices, (linted) => (result = linted));
  if (result) return result;
  throw new UserError(`${file}: ${notices[0]?.message ?? 'Not linted.'}`, 'Name a Java file that can be linted.');
}

async function lintEach(
  paths: string[],
  notices: Notice[],
  onLinted: (linted: LintedFile, workspace: Workspace) => void,
): Promise<void> {
  const configs = new ConfigFiles();
  const wanted = filesNamedBy(paths, configs, notices);
  await loadParser();

  const workspace = new Workspace();
  const parsed = new Map<string, Syntax>();
  for (const file of new Set([...wanted, ...neighboursOf(paths, configs)])) {
    const { encoding } = configs.forFile(file);
    try {
      const syntax = parse(readJava(file, encoding));
      workspace.set(summarize(file, syntax));
      if (wanted.has(file)) parsed.set(file, syntax);
    } catch (error) {
      if (wanted.has(file)) notices.push({ file, message: whyNotLinted(error) });
    }
  }

  for (const [file, syntax] of parsed) {
    parsed.delete(file);
    const onRuleError = (rule: string, error: unknown) =>
      notices.push({ file, message: `The rule ${rule} failed here (${String(error)}). The others ran.` });
    try {
      const linted = lintSyntax(file, syntax, workspace, configs.forFile(file), onRuleError);
      if (linted.isGenerated && paths.some((named) => path.resolve(named) === file)) {
        notices.push({ file, message: 'Not linted, because it is marked as generated.' });
      }
      onLinted(linted, workspace);
    } catch (error) {
      notices.push({ file, message: whyNotLinted(error) });
    }
  }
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
