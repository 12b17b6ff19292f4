import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import spawn from 'cross-spawn';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { name, version } from '../../../package.json';
import { folderWith, removeFolders } from '../../unit/projects/folders';
import { copyOf, interleave, results, root } from './cli';

afterAll(removeFolders);

function npm(cwd: string, ...args: string[]): void {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_local)/.test(key)),
  );
  const { status, stderr } = spawn.sync('npm', [...args, '--prefer-offline', '--no-audit'], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
}

async function expectMainJob(installed: string): Promise<void> {
  const options = {
    cwd: copyOf('examples/basics'),
    command: [process.execPath, path.join(installed, 'dist', 'cli.js')],
  };
  expect((await interleave(['lint', '.'], options)).stdout).toContain('unsynchronized-lazy-init');
  const { tests } = await results(['run', 'CounterTest.java', '--seed', '1', '--time', '120'], options);
  expect(tests).toMatchObject([{ failure: { kind: 'assertion' } }]);
}

/** Installs globally, under a prefix of its own, and checks the command that npm links. */
function install(source: string): string {
  const prefix = folderWith();
  const [bin, lib] = process.platform === 'win32' ? ['', ''] : ['bin', 'lib'];
  npm(prefix, 'install', '--global', '--prefix', prefix, source);
  expect(spawn.sync(path.join(prefix, bin, name), ['--version'], { encoding: 'utf8' }).stdout?.trim()).toBe(version);
  return path.join(prefix, lib, 'node_modules', name);
}

test('the .vsix is under 15 MB, and has the licences of what it bundles', () => {
  const vsix = fs.readFileSync(path.join(root, `${name}-${version}.vsix`));
  const files = unzipSync(vsix);
  expect(vsix.length).toBeLessThan(15_000_000);
  expect(Object.keys(files).filter((file) => /\.(ts|java|map)$|node_modules/.test(file))).toEqual([]);
  const notices = strFromU8(files['extension/dist/THIRD-PARTY-NOTICES.txt']!);
  const jars = Object.keys(files)
    .filter((file) => file.includes('/runner/lib/'))
    .map((file) => path.basename(file));
  expect(jars.length).toBeGreaterThan(0);
  for (const library of ['asm', 'nanojson', 'vscode-languageclient', 'commander', ...jars])
    expect(notices).toContain(`=\n${library}`);
});

test('the command line works when it is installed from npm pack', async () => {
  // `npm pack` builds, and other tests are using dist/ now. So it packs a copy that has nothing to build with.
  const copy = folderWith();
  for (const entry of ['dist', 'server', '.npmignore', '.gitignore'])
    fs.cpSync(path.join(root, entry), path.join(copy, entry), { recursive: true });
  fs.writeFileSync(
    path.join(copy, 'package.json'),
    JSON.stringify({ ...JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8')), scripts: {} }),
  );
  npm(copy, 'pack');
  const installed = install(path.join(copy, `${name}-${version}.tgz`));
  expect(fs.readdirSync(installed).sort()).toEqual(['dist', 'package.json']);
  await expectMainJob(installed);
});

test('the command line builds itself when it is installed from a git URL', { timeout: 900_000 }, async () => {
  const repository = folderWith();
  const git = (cwd: string, ...args: string[]) => execFileSync('git', args, { cwd, encoding: 'utf8' });
  const files = git(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((one) => one && fs.existsSync(path.join(root, one))))
    fs.cpSync(path.join(root, file), path.join(repository, file));
  git(repository, 'init', '--quiet');
  git(repository, 'add', '--all');
  git(
    repository,
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '--message=Sources',
  );
  await expectMainJob(install(`git+${pathToFileURL(repository)}`));
});
