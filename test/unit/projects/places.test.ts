import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { SourceFinder } from '../../../server/run/places';
import type { Op, Step } from '../../../server/run/result';
import { folderWith, removeFolders } from './folders';

afterAll(removeFolders);

/** The source line that is shown for a step at the line that is marked `<-`. */
function shown(op: Op, lines: string[]): string | undefined {
  const folder = folderWith({ [path.join('p', 'A.java')]: lines.join('\r\n').replace(' <-', '') });
  const line = lines.findIndex((one) => one.endsWith('<-')) + 1;
  const step: Step = { thread: 't', op, target: 'A#1', className: 'p.A$B', file: 'A.java', line };
  const finder = new SourceFinder({ sourceRoots: [folder], sourceFiles: new Map() });
  finder.complete({ id: 'p.A#a', verdict: 'racy', runs: 1, millis: 1, races: [], steps: [step] });
  return step.source;
}

test.each<[Op, string[], string]>([
  ['lock', ['}', 'synchronized void a() {', '  n++; <-'], 'synchronized void a() {'],
  [
    'block',
    ['synchronized <T> T a(', '  T t)', '{ // why;', '  /* so {', '  */', '  try {', '  n++; <-'],
    'synchronized <T> T a(',
  ],
  ['read', ['synchronized void a() {', '  n++; <-'], 'n++;'],
  ['lock', ['synchronized void a() {', '  other.lock(); <-'], 'other.lock();'],
  ['lock', ['synchronized void a() {', '  synchronized (b) { <-'], 'synchronized (b) {'],
  ['lock', ['synchronized void a() {}', 'void b() {', '  guard.enter(); <-'], 'guard.enter();'],
  ['lock', ['synchronized (a) {', '  guard.enter(); <-'], 'guard.enter();'],
])('a %s in %j is shown at "%s"', (op, lines, source) => {
  expect(shown(op, lines)).toBe(source);
});
