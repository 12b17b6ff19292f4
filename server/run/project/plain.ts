// Tells whether plain javac can stand in for a build.

import fs from 'node:fs';
import path from 'node:path';
import { isFile } from '../files';

const SERVICE = 'META-INF/services/javax.annotation.processing.Processor';

/** True if javac would find an annotation processor on this path. */
export function hasProcessor(classpath: string[]): boolean {
  // A zip file keeps the names of its entries uncompressed.
  return classpath.some((entry) =>
    isFile(entry) ? fs.readFileSync(entry).includes(SERVICE) : isFile(path.join(entry, SERVICE)),
  );
}

/** The options that shape the classes, or undefined if one of them is beyond a plain compilation. */
export function plainOptions(options: string[]): string[] | undefined {
  const kept = options.filter(
    (option) => !/^-(?:Xlint|Xdoclint|Xdiags|Werror$|nowarn$|deprecation$|g(?::|$)|proc:)/.test(option),
  );
  const isPlain = (option: string, index: number) =>
    /^(?:-parameters|--enable-preview|--release(?:=\d+)?)$/.test(option) || kept[index - 1] === '--release';
  return kept.every(isPlain) ? kept : undefined;
}
