// Explores one test for very many runs, and samples what its JVM holds on the way.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { figure, printTable } from '../support/figures.mjs';
import { importSource, scratchDir } from '../support/interleave.mjs';

const SAMPLES = 10;
const MEGABYTE = 2 ** 20;
/** The smallest object has 16 bytes, so one that is kept from each run would show. */
const MOST_BYTES_PER_RUN = 8;

program
  .name('npm run bench -- memory')
  .description(`Exits with 1 when the live heap grows by ${MOST_BYTES_PER_RUN} bytes a run or more.`)
  .option('--runs <n>', 'the runs of each test', Number, 100_000)
  .option('--tests <names>', 'methods of Repeated.java', 'pools,launched')
  .option('--java-home <dir>', 'the JDK to run on')
  .parse();
const options = program.opts();

/** @type {typeof import('../../server/run/session')} */
const { Session } = await importSource('server/run/session.ts');
const subject = fileURLToPath(new URL('Repeated.java', import.meta.url));
const jcmd = options.javaHome ? path.join(options.javaHome, 'bin', 'jcmd') : 'jcmd';

/** @param {string} pid */
function sample(pid) {
  // The histogram comes after a full collection.
  const histogram = execFileSync(jcmd, [pid, 'GC.class_histogram'], { encoding: 'utf8' });
  const resident = process.platform === 'win32' ? NaN : 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', pid]));
  return { live: Number(/^Total\s+\d+\s+(\d+)/m.exec(histogram)?.[1]), resident };
}

/** @param {string} method */
async function measure(method) {
  // The JVM tells its process id in the name of this log.
  const logs = scratchDir();
  const setup = { javaHome: options.javaHome, outDir: scratchDir(), jvmArgs: [`-Xlog:gc=error:file="${logs}/%p"`] };
  /** @type {{ runs: number, live: number, resident: number }[]} */
  const samples = [];
  const enough = new AbortController();
  /** @type {(id: string, runs: number) => void} */
  const onProgress = (_, runs) => {
    if (enough.signal.aborted || runs < ((samples.length + 1) * options.runs) / SAMPLES) return;
    samples.push({ runs, ...sample(fs.readdirSync(logs)[0] ?? '') });
    if (runs >= options.runs) enough.abort();
  };
  const session = new Session({ keepWarm: false });
  const limits = { mode: /** @type {const} */ ('explore'), runs: Infinity, seconds: Infinity, seed: 1 };
  const { tests } = await session
    .run({ targets: [`${subject}#${method}`], options: limits, setup }, { onProgress }, enough.signal)
    .finally(() => session.dispose());
  if (!enough.signal.aborted) throw new Error(`${method} ended early: ${JSON.stringify(tests[0])}`);
  return samples;
}

for (const method of options.tests.split(',')) {
  const samples = await measure(method);
  console.log(`## Repeated#${method}`);
  printTable(
    ['Runs', 'Live heap, MB', 'Resident, MB'],
    samples.map(({ runs, live, resident }) => [String(runs), figure(live / MEGABYTE), figure(resident / MEGABYTE)]),
  );
  const [first, last] = [samples[0], samples.at(-1)];
  const growth = first && last ? (last.live - first.live) / (last.runs - first.runs) : NaN;
  console.log(`The live heap grew by ${figure(growth)} bytes a run.\n`);
  if (!(growth < MOST_BYTES_PER_RUN)) process.exitCode = 1;
}
