import fs from 'node:fs';
import path from 'node:path';
import { isFile, projectFolders } from '../files';

/** A program, and the arguments that come before the caller's. */
export interface Executable {
  program: string;
  args: string[];
}

/** The nearest wrapper script at or above `folder`. */
export function findWrapper(folder: string, names: { posix: string; windows: string }): Executable | undefined {
  for (const candidate of projectFolders(folder)) {
    const script = path.join(candidate, process.platform === 'win32' ? names.windows : names.posix);
    // An archive or a commit from Windows often loses the script's permission to run.
    if (isFile(script))
      return isExecutable(script) ? { program: script, args: [] } : { program: '/bin/sh', args: [script] };
  }
  return undefined;
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
