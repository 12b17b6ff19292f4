import fs from 'node:fs';
import path from 'node:path';
import { removeFolder, scratchFolder } from '../cache/entries';
import type { Jdk } from '../jdk';
import { runTool, UTF8_OUTPUT, type Finished, type Task } from '../tool';

export interface Compilation {
  files: string[];
  classpath: string[];
  /** Where javac may find the files that those refer to. */
  sourcePath?: string;
  output: string;
  options: string[];
}

// javac reads an argument file in the default charset, and a short run is quicker without the optimising compiler.
const JVM_FLAGS = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:-UsePerfData',
  '-Duser.language=en',
  '-Dfile.encoding=UTF-8',
  ...UTF8_OUTPUT,
];

export async function javac(jdk: Jdk, compilation: Compilation, task: Task): Promise<Finished> {
  const scratch = scratchFolder();
  try {
    const args = [
      ...['-g', '-nowarn', '-Xlint:none', ...compilation.options],
      ...['-d', compilation.output],
      ...['-classpath', [compilation.output, ...compilation.classpath].join(path.delimiter)],
      ...['-sourcepath', compilation.sourcePath ?? scratch],
      ...compilation.files,
    ];
    fs.writeFileSync(path.join(scratch, 'args'), args.map(quoted).join('\n'));
    return await runTool(
      { program: jdk.javac, args: [...JVM_FLAGS.map((flag) => `-J${flag}`), '@args'], cwd: scratch },
      task,
    );
  } finally {
    removeFolder(scratch);
  }
}

function quoted(argument: string): string {
  return `"${argument.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
}
