// SpotBugs' multithreading warnings on the same projects, at its default effort and confidence.
import fs from 'node:fs';
import path from 'node:path';
import { BLANKET, runSpotBugs } from '../lint-peers/tools.mjs';
import { corpusDir, jarsOfProject } from './corpus.mjs';

/**
 * Those on a class whose Java source is not in the project, such as a shaded or a Kotlin one, cannot be labelled.
 * @param {string} project
 * @param {string} jdk
 */
export function spotBugsFindings(project, jdk) {
  const flags = ['-bugCategories', 'MT_CORRECTNESS', '-noClassOk', ...jarsOfProject(project)];
  const findings = runSpotBugs(path.join(jdk, 'bin', 'java'), flags).flatMap((bug) => {
    const lines = bug.SourceLine ?? [];
    const place = lines.find(({ primary }) => primary === 'true') ?? lines[0] ?? bug.Class[0]?.SourceLine[0];
    const file = `${project}/${place?.sourcepath}`;
    if (BLANKET.test(bug.type) || !fs.existsSync(path.join(corpusDir, file))) return [];
    return { id: `${file}:${place?.start ?? 1}:1 ${bug.type}`, message: bug.LongMessage ?? '', isWarning: true };
  });
  return [...new Map(findings.map((finding) => [finding.id, finding])).values()];
}
