// Drives a session from a terminal: signals, progress, output and the exit status.

import os from 'node:os';
import path from 'node:path';
import { counted } from '../../../media/explain/numbers';
import { reasonOf } from '../../run/diskFaults';
import { writeAtomically } from '../../run/files';
import { outputFolder, REPORT_NAME } from '../../run/outputs';
import { renderReport } from '../../run/htmlReport';
import type { Listener } from '../../run/request';
import type { RunResult, TestResult } from '../../run/result';
import { Session } from '../../run/session';
import { EXIT } from '../exit';
import { printable } from '../terminal';
import { junitXml } from './junitXml';
import { Progress } from './progress';
import { styleFor } from './style';
import { summaryText, testText } from './text';

export interface Output {
  format: 'text' | 'json' | 'junit';
  out?: string;
  verbose?: boolean;
}

type Call = (
  session: Session,
  listener: Listener,
  signal: AbortSignal,
  outDir: string | undefined,
) => Promise<RunResult>;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export async function execute({ format, out, verbose = false }: Output, call: Call): Promise<void> {
  const folder = outputFolder(out);
  const style = styleFor(process.stdout, verbose);
  const progress = new Progress(process.stderr);
  let lastText = '';
  const printTest = (test: TestResult) => progress.print(process.stdout, (lastText = testText(test, style)));
  const listener: Listener = {
    onStage: (text) => progress.show(text),
    onTestStart: (id) => progress.show(id),
    onProgress: (id, runs) => progress.show(`${id}: ${counted(runs, 'run')}`),
    onDebugPort: (port) => progress.print(process.stderr, `Waiting for a debugger to attach to 127.0.0.1:${port}.\n`),
    onLog: verbose ? (text) => progress.print(process.stderr, printable(text)) : undefined,
    onTestEnd: format === 'text' ? printTest : undefined,
  };
  const interruption = abortOnSignal();
  const result = await call(new Session(), listener, interruption, folder).finally(() => progress.end());

  const report = result.tests.length > 0 ? saveReport(result, folder) : undefined;
  if (format === 'json')
    process.stdout.write(`${JSON.stringify({ ...result, report }, undefined, process.stdout.isTTY ? 2 : 0)}\n`);
  else if (format === 'junit') process.stdout.write(junitXml(result));
  else if (result.tests.length > 0)
    process.stdout.write((lastText.endsWith('\n\n') ? '' : '\n') + summaryText(result.tests, report, style));
  if (interruption.aborted) process.stderr.write('interleave: interrupted.\n');
  process.exitCode = interruption.aborted ? (interruption.reason as number) : exitStatus(result.tests);
}

/** The reason is the exit status that a shell expects. A second signal does not wait for the clean-up. */
function abortOnSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    const status = 128 + os.constants.signals[name];
    process.on(name, () => (controller.signal.aborted ? process.exit(status) : controller.abort(status)));
  }
  return controller.signal;
}

function saveReport(result: RunResult, folder: string): string | undefined {
  const file = path.join(folder, REPORT_NAME);
  try {
    writeAtomically(file, renderReport(result));
    return file;
  } catch (error) {
    process.stderr.write(printable(`interleave: the report could not be written to ${folder}: ${reasonOf(error)}.\n`));
    return undefined;
  }
}

function exitStatus(tests: TestResult[]): number {
  if (tests.some(({ verdict }) => verdict === 'failed' || verdict === 'racy')) return EXIT.found;
  return tests.some(({ verdict }) => verdict === 'inconclusive') ? EXIT.inconclusive : EXIT.clean;
}
