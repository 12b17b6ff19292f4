import { statSync } from 'node:fs';
import path from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { GeneratedTest } from '../authoring/newTest';
import { PROVABLE_RULES } from '../authoring/provableRules';
import { UserError } from '../errors';
import type { LintedFile } from '../lint/project';
import type { Finding } from '../lint/rule';
import { displayPath, printable } from './terminal';

interface NewOptions {
  rule?: string;
  line?: number;
  write?: boolean;
}

export function registerNew(program: Command): void {
  program
    .command('new')
    .description('print a concurrency test for a class, or for its findings of one rule')
    .argument('<file>', 'the Java source of the class')
    .option('--rule <id>', 'prove what `interleave lint` reports under this rule')
    .option('--line <n>', 'only the finding on this line, or without --rule the class around it', parseLine)
    .option('--write', "create the file in the project's test folder, and print its path")
    .action(printTest);
}

function parseLine(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a line number, counting from 1.');
  return Number(text);
}

async function printTest(file: string, options: NewOptions): Promise<void> {
  const { path: written, text, blank } = await newTestFor(file, options);
  process.stdout.write(options.write ? `${printable(displayPath(written))}\n` : text);
  if (blank !== undefined) {
    process.stderr.write('Some values could not be made. The test fails until you replace each fillIn(...) in it.\n');
  }
}

/** All that the command does, apart from printing. */
export async function newTestFor(file: string, { rule, line, write }: NewOptions): Promise<GeneratedTest> {
  if (rule !== undefined && !PROVABLE_RULES.has(rule)) {
    throw new UserError(
      `No test can be written for the rule "${rule}".`,
      `Leave out --rule, or name one of: ${[...PROVABLE_RULES.keys()].join(', ')}.`,
    );
  }
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`${file} is a folder.`, 'Name the .java file of the class that you want to test.');
  }
  const { lintFileInProject } = await import('../lint/files');
  const { proveFindings, testClass } = await import('../authoring/newTest');
  const { createFile, disk } = await import('../authoring/disk');

  const linted = lintFileInProject(file);
  const subject = { path: path.resolve(file), text: linted.java.text, findings: linted.findings };
  // By the time that `interleave new A.java > ATest.java` runs, the shell has made the file, and its name must stay free.
  const list = (folder: string) =>
    disk.list(folder).filter((name) => !/Test\.java$/.test(name) || disk.read(path.join(folder, name)) !== '');
  const files = write ? disk : { ...disk, list };
  const test =
    rule === undefined
      ? testClass(subject, line === undefined ? undefined : endOfLine(subject.text, line), files)
      : proveFindings(subject, findingsOf(linted, rule, line), files);

  if (write) createFile(test.path, test.text);
  return test;
}

function endOfLine(text: string, line: number): number {
  return [...text.matchAll(/\r\n?|\n/g)][line - 1]?.index ?? text.length;
}

function findingsOf({ java, lines, findings }: LintedFile, rule: string, line: number | undefined): Finding[] {
  const lineOf = (finding: Finding) => lines.placeOf(finding.start).line;
  const wanted = findings.filter(
    (finding) => finding.rule === rule && (line === undefined || lineOf(finding) === line),
  );
  if (wanted.length > 0) return wanted;
  const others = findings
    .filter((finding) => PROVABLE_RULES.has(finding.rule))
    .map((finding) => `${finding.rule} on line ${lineOf(finding)}`);
  throw new UserError(
    `${displayPath(java.path)} has no ${rule} finding${line === undefined ? '' : ` on line ${line}`}.`,
    `${others.length > 0 ? `It has ${others.join(', ')}. ` : ''}Leave out --rule to test the whole class.`,
  );
}
