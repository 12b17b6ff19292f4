// Fetches other people's Java sources into a cache outside the repository.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { unzipSync } from 'fflate';
import { findJdk25, mustRun } from '../peers/setup.mjs';
import { scratchDir } from '../support/interleave.mjs';

export const corpusDir = path.join(os.homedir(), '.cache', 'interleave-dev', 'lint-corpus');

/**
 * The source jars of each project, by set. The rules were tuned on all but `held-out`. In `baseline`, each finding was
 * labelled that was a warning before the rules asked for a sign of harm.
 * @type {Record<string, Record<string, string[]>>}
 */
export const SETS = JSON.parse(fs.readFileSync(new URL('projects.json', import.meta.url), 'utf8'));

/**
 * The folder with a project's sources, which are fetched if it is missing.
 * @param {string} project
 * @param {string | undefined} javaHome
 */
export function sourcesOf(project, javaHome) {
  const dir = path.join(corpusDir, project);
  if (fs.existsSync(dir)) return dir;
  console.error(`Fetching ${project} into ${corpusDir}`);
  const draft = `${dir}.${process.pid}`;
  try {
    if (project === 'java.base') extract(path.join(findJdk25(javaHome), 'lib', 'src.zip'), 'java.base/', draft);
    for (const artifact of artifactsOf(project)) extract(download(`${artifact}:jar:sources`), '', draft);
    fs.renameSync(draft, dir);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return dir;
}

/**
 * The project's compiled jars.
 * @param {string} project
 */
export function jarsOfProject(project) {
  return artifactsOf(project).map(download);
}

/** @param {string} project */
function artifactsOf(project) {
  return Object.values(SETS).flatMap((set) => set[project] ?? []);
}

/** @param {string} artifact */
function download(artifact) {
  const dir = scratchDir();
  mustRun('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${dir}`]);
  return path.join(dir, fs.readdirSync(dir)[0] ?? '');
}

/**
 * @param {string} archive
 * @param {string} prefix
 * @param {string} into
 */
function extract(archive, prefix, into) {
  const isWanted = (/** @type {string} */ name) =>
    name.startsWith(prefix) && name.endsWith('.java') && !/^META-INF|\.\./.test(name);
  for (const [name, bytes] of Object.entries(
    unzipSync(fs.readFileSync(archive), { filter: ({ name }) => isWanted(name) }),
  )) {
    const file = path.join(into, name.slice(prefix.length));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, bytes);
  }
}
