// Turns what the user names into sources and classes.

import path from 'node:path';
import { UserError } from '../errors';
import { canonical, filesUnder, isFile, isFolder } from './files';
import { isBuildOutput } from './project/snapshot';
import { dependentsOf, isJavaFile, readSource, type Source } from './project/source';

export interface Target {
  /** Absent for a class on the classpath. */
  source?: Source;
  /** A binary name. Absent for every class of the source. */
  className?: string;
  method?: string;
  /** True if it was named, and not found in a folder. Only then is a `main` method run. */
  named: boolean;
}

const CLASS_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Start}$_][\p{ID_Continue}$]*)*$/u;
const TEST_FILE = /^Test|(?:Tests?|TestCase|IT)\.java$/;

export function resolveTarget(text: string, hasClasspath: boolean): Target[] {
  if (isFolder(text)) return testSourcesIn(canonical(text)).map((source) => ({ source, named: false }));
  // A folder's name may hold a `#` too.
  const [, file, member = ''] = isFile(text) ? [text, text] : (/^(.*\.java)(?:#([^/\\]*))?$/s.exec(text) ?? []);
  if (file !== undefined) return [inFile(file, member)];
  const [className = '', method] = text.split('#');
  if (hasClasspath && CLASS_NAME.test(className)) return [{ className, method: methodName(method), named: true }];
  throw new UserError(
    `There is no file or folder ${text}.`,
    'Name a Java file, File.java#method or a folder. To name a class, add --classpath.',
  );
}

function inFile(file: string, member: string): Target {
  if (!isFile(file))
    throw new UserError(`There is no file ${file}.`, 'Check the path, which starts from the working folder.');
  if (!isJavaFile(file)) throw new UserError(`${file} is not a Java source file.`, 'Name a .java file or a folder.');
  const source = readSource(canonical(file));
  const [type, method] = member.includes('#') ? member.split('#') : [undefined, member];
  const prefix = source.packageName && `${source.packageName}.`;
  const className = type && prefix + (type.startsWith(prefix) ? type.slice(prefix.length) : type).replaceAll('.', '$');
  return { source, className: className || undefined, method: methodName(method), named: true };
}

/** People copy a method's name with its parentheses. */
function methodName(text: string | undefined): string | undefined {
  return text?.replace(/\(\)$/, '') || undefined;
}

function testSourcesIn(folder: string): Source[] {
  const skip = (inner: string) =>
    /^\.|^node_modules$/.test(path.basename(inner)) || isBuildOutput(inner) || isResources(inner);
  const files = filesUnder(folder, skip).filter((file) => isJavaFile(file) && !path.basename(file).includes('-'));
  const sources = files.map((file) => readSource(canonical(file)));
  const isShipped = (source: Source) => /(?:^|[\\/])src[\\/]main[\\/]/.test(path.relative(folder, source.path));
  const candidates = sources.filter((source) => !isShipped(source));
  const tests = candidates.filter(
    (source) =>
      usesFramework(source) || TEST_FILE.test(path.basename(source.path)) || /[\\/]src[\\/]test[\\/]/.test(source.path),
  );
  // A class may have all of its tests from another.
  const all = new Set([
    ...tests,
    ...dependentsOf(
      tests.flatMap((source) => source.types),
      candidates,
    ),
  ]);
  return candidates.filter((source) => all.has(source));
}

function isResources(folder: string): boolean {
  return /[\\/]src[\\/][^\\/]+[\\/]resources$/.test(folder);
}

export function usesFramework({ words }: Source): boolean {
  return words.has('junit') || words.has('testng');
}
