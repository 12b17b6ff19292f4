import path from 'node:path';
import { groupBy } from '../../server/run/collections';

/** Something to run. Plain data, so that it can be a command's argument. */
export interface Target {
  /** The Java file. */
  path: string;
  /** `pkg.Outer$Inner`, and then `#method` and `[n]` if need be, as in a result's id. Absent for the whole file. */
  id?: string;
}

export function covers(target: Target, id: string): boolean {
  if (target.id === undefined || target.id === id) return true;
  return id.startsWith(target.id) && (target.id.includes('#') ? /^\[/ : /^[#$[]/).test(id.slice(target.id.length));
}

export function packageOf(id: string): string {
  const [className = ''] = id.split('#');
  return className.slice(0, Math.max(className.lastIndexOf('.'), 0));
}

/** `Outer.Inner`, and the method with its invocation if the id has one. */
function namesIn(id: string): [className: string, method: string] {
  const [className = '', method = ''] = id.split('#');
  return [className.slice(className.lastIndexOf('.') + 1).replace(/(?<=.)\$(?=.)/g, '.'), method];
}

/** As a `RunRequest` names it. */
export function requestTarget(target: Target): string {
  return [target.path, ...(target.id ? namesIn(target.id) : [])].join('#');
}

/** `CounterTest.increments`. */
export function shortName(id: string): string {
  return namesIn(id).filter(Boolean).join('.');
}

export function targetName(target: Target): string {
  return target.id ? shortName(target.id) : path.basename(target.path);
}

/**
 * One batch for each source folder. Its tests share a build and settings, and their ids are unique, which they need
 * not be across modules or workspace folders.
 */
export function batches(targets: Target[]): [Target, ...Target[]][] {
  return groupBy(targets, sourceFolder);
}

function sourceFolder({ path: file, id }: Target): string {
  if (id === undefined) return file;
  const folder = path.dirname(file);
  const packageFolders = path.sep + packageOf(id).replaceAll('.', path.sep);
  return folder.endsWith(packageFolders) ? folder.slice(0, -packageFolders.length) : folder;
}
