// All rule tests go through these helpers, so that the analysis can change without touching them.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { summarize } from '../../../server/java/summary';
import { Workspace } from '../../../server/java/workspace';
import { applyEdits } from '../../../server/lint/edits';
import { lintText } from '../../../server/lint/engine';
import type { Finding } from '../../../server/lint/rule';

const JDK_PACKAGES = 'text util util.concurrent util.concurrent.atomic util.concurrent.locks util.function util.stream';
const JDK_IMPORTS = JDK_PACKAGES.split(' ')
  .map((name) => `import java.${name}.*;`)
  .join(' ');
const OTHER_IMPORTS = [
  ...['javax.annotation.concurrent', 'jakarta.annotation', 'jakarta.servlet.http', 'lombok', 'org.junit.jupiter.api'],
  ...['org.springframework.stereotype', 'static org.junit.jupiter.api.Assertions'],
]
  .map((name) => `import ${name}.*;`)
  .join(' ');

/** Adds the usual imports on the first line, unless the source has a package or imports of its own. */
function withImports(source: string): string {
  return /^\s*(import|package) /.test(source) ? source : `${JDK_IMPORTS} ${OTHER_IMPORTS}\n${source}`;
}

/** Lints a source as it is. A line `// file: Name.java` starts another file of the workspace, which is not linted. */
export function lintSource(source: string): Finding[] {
  const [main = '', ...others] = source.split(/^\s*\/\/ file: /m);
  const workspace = new Workspace();
  workspace.set(summarize('Main.java', main));
  for (const other of others) {
    const lineEnd = other.indexOf('\n');
    workspace.set(summarize(other.slice(0, lineEnd), withImports(other.slice(lineEnd))));
  }
  return lintText(main, 'Main.java', { workspace });
}

/** All findings for a source, which is given the usual imports. */
export function findingsOf(source: string): Finding[] {
  return lintSource(withImports(source));
}

/** The source after the rule's first finding is fixed. */
export function applyFix(rule: string, source: string, title = ''): string {
  const fixes = lintSource(source).find((finding) => finding.rule === rule)?.fixes;
  const fix = fixes?.find((each) => each.title.includes(title));
  if (!fix)
    throw new Error(fixes ? `No such fix among: ${fixes.map((each) => each.title).join('; ')}` : `No ${rule} finding`);
  return applyEdits(source, fix.edits);
}

/** Stands in for the annotations that cases use, which are not on the tests' classpath. */
const ANNOTATIONS = [
  '@interface GuardedBy { String value(); }',
  ...['ThreadSafe', 'Immutable', 'Service', 'Test'].map((name) => `@interface ${name} {}`),
].join('\n');

/** Compiles the sources with one run of javac, each in a package of its own, and returns its complaints. */
export function compileErrors(sources: string[]): string {
  const root = mkdtempSync(path.join(os.tmpdir(), 'interleave-fixes-'));
  try {
    const files = sources.map((source, index) => {
      const name = /^\s*public (?:final )?(?:class|enum) (\w+)/m.exec(source)?.[1] ?? 'Main';
      const file = path.join(`p${index}`, `${name}.java`);
      mkdirSync(path.join(root, `p${index}`));
      writeFileSync(
        path.join(root, file),
        `package p${index}; ${source.replace(/^\s*package .*;/, '')}\n${ANNOTATIONS}`,
      );
      return file;
    });
    const javac = process.env.JAVA_HOME ? path.join(process.env.JAVA_HOME, 'bin', 'javac') : 'javac';
    const flags = ['-J-XX:TieredStopAtLevel=1', '-J-XX:+UseSerialGC', '-proc:none', '-encoding', 'UTF-8', '-d', 'out'];
    const { status, stderr, error } = spawnSync(javac, [...flags, ...files], { cwd: root, encoding: 'utf8' });
    if (error) throw error;
    return status === 0 ? '' : stderr;
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
