// Writes the licence of each library that dist/ holds. A library whose licence cannot be found fails the build.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { root } from './commands.mjs';

const LICENCE_FILE = /^(?:META-INF\/)?(?:LICEN[CS]E|COPYING|NOTICE)[^/]*$/i;
/** The licences of the libraries that are merged into the runner's jar. */
const KEPT_HERE = path.join(root, 'licenses');

/** @param {string[]} inputs the files that were bundled or copied, from the root and with `/` */
export function writeNotices(inputs) {
  const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const jars = path.join(root, 'dist', 'runner', 'lib');
  const notices = [
    ...[...packages].sort().map(packageNotice),
    ...readdirSync(jars).map((name) => jarNotice(path.join(jars, name))),
    ...readdirSync(KEPT_HERE).map((name) =>
      notice(path.parse(name).name, [readFileSync(path.join(KEPT_HERE, name), 'utf8')]),
    ),
  ];
  const heading = 'Interleave includes the following libraries, each under its own licence.';
  writeFileSync(path.join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), [heading, ...notices.filter(Boolean)].join('\n\n'));
}

/** @param {string} relative */
function packageNotice(relative) {
  const folder = path.resolve(root, relative);
  const { name, version, license, author } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  if (files.length === 0 && license === 'MIT' && author)
    return notice(`${name} ${version}`, [mitLicence(author.name ?? author)]);
  return notice(
    `${name} ${version}`,
    files.map((file) => readFileSync(path.join(folder, file), 'utf8')),
  );
}

/** @param {string} holder of a package that declares this licence, and is published without its text */
function mitLicence(holder) {
  return readFileSync(path.join(root, 'LICENSE'), 'utf8').replace(/^Copyright .*/m, `Copyright (c) ${holder}`);
}

/** @param {string} jar */
function jarNotice(jar) {
  const files = unzipSync(readFileSync(jar), { filter: ({ name }) => LICENCE_FILE.test(name) });
  const title = `${path.basename(jar)} (unchanged; its sources are on Maven Central)`;
  return notice(
    title,
    Object.values(files).map((bytes) => strFromU8(bytes)),
  );
}

/**
 * @param {string} title
 * @param {string[]} texts
 */
function notice(title, texts) {
  if (texts.length === 0) throw new Error(`${title} is bundled, but has no licence file.`);
  return ['='.repeat(80), title, '='.repeat(80), ...texts.map((text) => `\n${text.trim()}`)].join('\n');
}
