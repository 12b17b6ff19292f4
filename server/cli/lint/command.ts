import { Option, type Command } from 'commander';
import { isLoud } from '../../lint/report';
import { EXIT } from '../exit';
import { printable, displayPath } from '../terminal';

interface Flags {
  format: 'text' | 'json' | 'sarif';
  quiet?: boolean;
  listRules?: boolean;
  explain?: string;
}

export function registerLint(program: Command): void {
  program
    .command('lint')
    .description('report concurrency bugs in Java sources, without building them')
    .argument('[path...]', 'Java files, or folders to search')
    .addOption(
      new Option('--format <format>', 'how to print the findings').choices(['text', 'json', 'sarif']).default('text'),
    )
    .option('--quiet', 'leave out findings that are only information')
    .option('--list-rules', 'list the rules, and lint nothing')
    .option('--explain <rule>', "print a rule's page, and lint nothing")
    .action(async (paths: string[], flags: Flags, command: Command) => {
      // The parser and the rules load only for this command.
      const rules = await import('./rules');
      if (flags.explain !== undefined) process.stdout.write(rules.rulePage(flags.explain));
      else if (flags.listRules) process.stdout.write(rules.ruleList());
      else if (paths.length === 0) command.error('error: name the files or folders to lint, as in "interleave lint ."');
      else await lint(paths, flags);
    });
}

async function lint(paths: string[], { format, quiet }: Flags): Promise<void> {
  const { lintPaths } = await import('../../lint/files');
  const report = await lintPaths(paths);
  if (quiet) report.findings = report.findings.filter(({ severity }) => isLoud(severity));
  for (const { file, message } of report.notices) process.stderr.write(printable(`${displayPath(file)}: ${message}\n`));

  if (format === 'text') process.stdout.write((await import('./text')).formatText(report));
  else if (format === 'json') process.stdout.write((await import('./json')).formatJson(report));
  else process.stdout.write((await import('./sarif')).formatSarif(report));

  if (report.findings.some(({ severity }) => isLoud(severity))) process.exitCode = EXIT.found;
}
