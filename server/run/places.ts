// The runner knows a place by its class and file name. This finds the file, and the text of the line.

import path from 'node:path';
import { readSource } from '../encoding';
import { isFile } from './files';
import type { Program } from './project/programs';
import type { Failure, Place, Step, TestResult } from './result';

const LONGEST_LINE = 300;
const LONGEST_HEADER_LINES = 10;

export class SourceFinder {
  private readonly paths = new Map<string, string | undefined>();
  private readonly texts = new Map<string, string[]>();

  constructor(private readonly program: Pick<Program, 'sourceRoots' | 'sourceFiles'>) {}

  /** Sets `path` and `source` in each place of the result whose source is there. */
  complete(test: TestResult): void {
    const atLocks = new Set(lockPlacesOf(test));
    for (const place of placesOf(test)) {
      const file = place.file && this.find(place.className ?? '', place.file);
      if (!file) continue;
      place.path = file;
      if (atLocks.has(place) && place.line) place.line = lineOfLock(this.linesOf(file), place.line);
      const source = this.linesOf(file)[(place.line ?? 0) - 1]?.trim();
      if (source) place.source = source.length > LONGEST_LINE ? `${source.slice(0, LONGEST_LINE)}…` : source;
    }
  }

  find(className: string, fileName: string): string | undefined {
    const key = `${className}/${fileName}`;
    if (!this.paths.has(key)) {
      const relative = path.join(...className.split('.').slice(0, -1), path.basename(fileName));
      const inRoots = () => this.program.sourceRoots.map((root) => path.join(root, relative)).find(isFile);
      this.paths.set(key, this.program.sourceFiles.get(relative) ?? inRoots());
    }
    return this.paths.get(key);
  }

  private linesOf(file: string): string[] {
    if (!this.texts.has(file)) this.texts.set(file, readLines(file));
    return this.texts.get(file) ?? [];
  }
}

/** To the JVM, a synchronized method takes its lock at its first statement. To a reader it does at its declaration. */
function lineOfLock(lines: string[], line: number): number {
  if (/\bsynchronized\b|lock\w*\s*\(/i.test(lines[line - 1] ?? '')) return line;
  const first = Math.max(line - 1 - LONGEST_HEADER_LINES, 0);
  const above = lines
    .slice(first, line - 1)
    .join('\n')
    .replace(/\/\/.*|\/\*[^]*?\*\//g, (comment) => comment.replace(/./g, ''));
  const header = /\bsynchronized\s+[^\s(][^;{}]*\)[^;{}]*\{\s*(?:try\s*\{\s*)?$/.exec(above);
  return header ? first + above.slice(0, header.index).split('\n').length : line;
}

function readLines(file: string): string[] {
  try {
    return readSource(file).split(/\r\n?|\n/);
  } catch {
    // It was there to be compiled. The result is worth more than its text.
    return [];
  }
}

function* placesOf(test: TestResult): Generator<Place> {
  if (test.failure) yield* placesOfFailure(test.failure);
  for (const group of test.stress?.groups ?? []) yield* placesOfFailure(group.failure);
  for (const { first, second } of test.races) yield* [first, second];
  yield* placesOfSteps(test.steps);
}

/** Where a thread takes a lock, or waits for one. */
function lockPlacesOf({ failure, steps = [], stress }: TestResult): Place[] {
  const failures = [...(failure ? [failure] : []), ...(stress?.groups ?? []).map((group) => group.failure)];
  const blocked = failures.flatMap(({ threads = [] }) => threads).filter(({ state }) => state === 'lock');
  return [
    ...(failure?.steps ?? steps).filter(({ op }) => op === 'lock' || op === 'block'),
    ...blocked.flatMap(({ stack }) => stack.slice(0, 1)),
  ];
}

function* placesOfFailure({ stack = [], threads = [], steps }: Failure): Generator<Place> {
  yield* stack;
  for (const thread of threads) yield* thread.stack;
  yield* placesOfSteps(steps);
}

function* placesOfSteps(steps: Step[] = []): Generator<Place> {
  for (const step of steps) {
    yield step;
    yield* placesOfSteps(step.inner);
  }
}
