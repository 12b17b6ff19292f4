import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export type Files = Record<string, string | Buffer>;

/** A class with one warning, of `thread-run-called`, at line 3, column 21. */
export function flawed(name: string): string {
  return `class ${name} {\n  void go(Runnable job) {\n    new Thread(job).run();\n  }\n}\n`;
}

/** A folder with these files, which is removed after the test. Its name has a space and an accent. */
export function folderWith(files: Files): string {
  const root = realpathSync.native(mkdtempSync(path.join(os.tmpdir(), 'interleave é-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

export function writeFiles(root: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), content);
  }
}
