import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../errors';
import { unique } from './collections';
import { isFolder } from './files';
import type { Selector } from './jvm/types';
import { readClass } from './project/classFile';
import type { Program } from './project/programs';
import { classFilesOf, isNamedClass, type Source } from './project/source';
import { usesFramework, type Target } from './targets';

/** The classes and methods that a program's targets stand for. */
export function selectorsOf(program: Program): Selector[] {
  const folders = program.classpath.filter(isFolder);
  return program.targets.flatMap((target) => {
    const { source, className = '', method } = target;
    if (!source) return [{ className, method, orMain: true }];
    const files = folders.map((folder) => classFilesOf(source, folder)).find((found) => found.length > 0) ?? [];
    if (files[0]) checkRelease(files[0], program);
    return select(target, source, classNames(source, files));
  });
}

function classNames({ packageName }: Source, files: string[]): string[] {
  return unique(
    files.filter(isNamedClass).map((file) => (packageName && `${packageName}.`) + path.basename(file, '.class')),
  );
}

function select({ className, method, named }: Target, source: Source, classes: string[]): Selector[] {
  if (className && !classes.includes(className)) {
    throw new UserError(`${source.path} has no class ${className}.`, `Name one of these: ${classes.join(', ')}.`);
  }
  if (className) return [{ className, method, orMain: true }];
  if (method) return classes.map((name) => ({ className: name, method }));
  const topLevel = classes.filter((name) => source.types.includes(name.slice(name.lastIndexOf('.') + 1)));
  const orMain = named && (topLevel.length === 1 || !usesFramework(source));
  return topLevel.map((name) => ({ className: name, orMain }));
}

function checkRelease(classFile: string, { jdk }: Program): void {
  const feature = readClass(fs.readFileSync(classFile))?.feature ?? 0;
  if (feature <= jdk.feature) return;
  throw new UserError(
    `The tests were compiled for Java ${feature}, but the JDK in ${jdk.home} is ${jdk.feature}.`,
    `Name a JDK ${feature} or later with --java-home or the setting interleave.javaHome.`,
  );
}
