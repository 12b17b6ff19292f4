import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { unicodeLocale } from '../../../server/run/tool';
import { folderWith, removeFolders } from '../../unit/projects/folders';
import { results } from '../projects/cli';
import { fixture, jdks, limits, mismatches } from './support';

afterAll(removeFolders);

const SAMPLES = ['Atomicity', 'Correct', 'Liveness', 'Singletons'].map((name) => fixture(`samples/${name}.java`));
const COVERAGE = ['Synchronizers', 'Pools', 'ThreadLife', 'Visibility', 'FreshState', 'Idioms'].map((name) =>
  fixture(`explorer/${name}.java`),
);

describe.each(jdks)('on JDK $feature', ({ home, feature }) => {
  async function wrongCases(files: string[], ...flags: string[]) {
    const { tests } = await results(['run', ...files, '--java-home', home, ...limits(100), ...flags]);
    return mismatches(files, tests);
  }

  it('gives each sample its verdict', async () => {
    expect(await wrongCases(SAMPLES)).toEqual([]);
  });

  it("controls the JDK's threads, locks, pools and clocks", async () => {
    expect(await wrongCases(COVERAGE)).toEqual([]);
  }, 600_000);

  it('lets timeouts fire early only when asked to', async () => {
    const file = fixture('explorer/EagerTimeouts.java');
    expect(await wrongCases([file], '--timeouts', 'eager')).toEqual([]);
    const { verdicts } = await results(['run', file, '--java-home', home, ...limits(50)]);
    expect(new Set(Object.values(verdicts))).toEqual(new Set(['passed']));
  });

  if (feature >= 21) {
    it('controls virtual threads', async () => {
      expect(await wrongCases([fixture('explorer/jdk21/VirtualThreads.java')])).toEqual([]);
    });
  }
});

if (jdks.every(({ feature }) => feature < 21)) it.skip('controls virtual threads (install a JDK 21 or later)');

it('explores a jar that was compiled for Java 8, and its first use', async () => {
  const classes = folderWith();
  const { javac, home } = jdks[0]!;
  const env = { ...process.env, ...unicodeLocale() };
  execFileSync(javac, ['--release', '8', '-nowarn', '-Xlint:-options', '-d', '.', fixture('explorer/java8/Old.java')], {
    cwd: classes,
    env,
  });
  const jar = path.join(folderWith(), 'old.jar');
  execFileSync(path.join(home, 'bin', 'jar'), ['cf', jar, '.'], { cwd: classes, env });
  const { tests } = await results(['run', 'Old', '--classpath', jar, '--java-home', home, ...limits(100)]);
  expect(tests[0]?.failure).toMatchObject({ kind: 'assertion', message: 'made 2', preemptions: 1 });
});

it('ignores a race that is named as benign, and no other', async () => {
  const target = `${fixture('explorer/Visibility.java')}#plainFlag`;
  const racesWith = async (...flags: string[]) =>
    (await results(['run', target, ...limits(50), ...flags])).tests[0]?.races.map((race) => race.target).sort();
  expect(await racesWith()).toEqual(['Visibility.data', 'Visibility.flag']);
  expect(await racesWith('--ignore-race', 'Visibility.fl*')).toEqual(['Visibility.data']);
});

it('reports the race on a reference, and none on what its final fields reach', async () => {
  const { tests } = await results(['run', `${fixture('explorer/Visibility.java')}#finalFields`, ...limits(50)]);
  expect(tests[0]?.races.map((race) => race.target)).toEqual(['Visibility.shared']);
});
