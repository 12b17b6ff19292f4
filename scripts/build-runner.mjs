// Builds jvm/ into dist/runner/: the runner's jar, and in lib/ the JUnit that loose files are compiled against.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import spawn from 'cross-spawn';
import { root } from './commands.mjs';

const moduleDir = path.join(root, 'jvm');
const targetDir = path.join(moduleDir, 'target');
const outDir = path.join(root, 'dist', 'runner');
const stampFile = path.join(targetDir, 'built-from.txt');
const JAR = 'interleave-runner.jar';

/** @param {string} dir */
function filesUnder(dir) {
  if (!existsSync(dir)) return [];
  return readdirSync(dir, { recursive: true, encoding: 'utf8' })
    .map((name) => path.join(dir, name))
    .filter((file) => statSync(file).isFile())
    .sort();
}

/** Covers the outputs too, so that one that was deleted or damaged is built again. */
function fingerprint() {
  const hash = createHash('sha256');
  const inputs = [path.join(moduleDir, 'pom.xml'), ...filesUnder(path.join(moduleDir, 'src', 'main'))];
  for (const file of [...inputs, ...filesUnder(outDir)]) {
    hash.update(`${path.relative(root, file)}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function runMaven() {
  const { error, status } = spawn.sync('mvn', ['-B', '-q', '-Dmaven.test.skip', 'package'], {
    cwd: moduleDir,
    stdio: 'inherit',
    env: { MAVEN_OPTS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', ...process.env },
  });
  if (error) throw new Error(`Maven could not be started (${error.message}). Install it and put mvn on the PATH.`);
  if (status !== 0) throw new Error('Maven could not build the runner. It needs a JDK 17 or newer; see above.');
}

export function buildRunner() {
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === fingerprint()) return;
  rmSync(path.join(targetDir, 'lib'), { recursive: true, force: true });
  runMaven();
  rmSync(outDir, { recursive: true, force: true });
  mkdirSync(outDir, { recursive: true });
  cpSync(path.join(targetDir, JAR), path.join(outDir, JAR));
  cpSync(path.join(targetDir, 'lib'), path.join(outDir, 'lib'), { recursive: true });
  writeFileSync(stampFile, fingerprint());
}

if (process.argv[1] === fileURLToPath(import.meta.url)) buildRunner();
