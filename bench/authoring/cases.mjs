// Reads and lays out the flawed classes. In a `.cases` file, `=== Class rule` starts a case and `--- Other` another
// file of it. A line that starts with `-` is only in the flawed class, and one with `+` only in its fixed twin.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** @typedef {{ name: string, rule: string, packageName: string, files: Map<string, string> }} Case */
/** @typedef {keyof typeof FRAMEWORKS} Framework */

export const FRAMEWORKS = {
  jupiter: ['org.junit.jupiter', 'junit-jupiter', '5.14.4'],
  junit4: ['junit', 'junit', '4.13.2'],
  testng: ['org.testng', 'testng', '7.10.2'],
};
const IMPORTS =
  'io math nio.charset security text time util util.concurrent util.concurrent.atomic util.concurrent.locks util.function util.regex util.stream'
    .split(' ')
    .map((name) => `import java.${name}.*;\n`)
    .join('');
/** Stand-ins for Spring's annotations, which the linter knows by name. */
const ANNOTATIONS = {
  Service: 'org.springframework.stereotype',
  Component: 'org.springframework.stereotype',
  RestController: 'org.springframework.web.bind.annotation',
  Autowired: 'org.springframework.beans.factory.annotation',
};

/** @param {string | URL} file @returns {Case[]} */
export function readCases(file) {
  const [, ...cases] = readFileSync(file, 'utf8').split(/^=== /m);
  return cases.map((text) => {
    const [name = '', rule = ''] = text.split(/\s/, 2);
    const files = text
      .split(/^--- /m)
      .map((part) => /** @type {const} */ ([part.split(/\s/, 1).join(), part.slice(part.indexOf('\n') + 1)]));
    return { name, rule, packageName: name.toLowerCase(), files: new Map(files) };
  });
}

/** @param {Case} one @param {string} body @param {'flawed' | 'fixed'} twin */
export function sourceOf(one, body, twin) {
  const annotations = Object.entries(ANNOTATIONS).filter(([name]) => body.includes(`@${name}`));
  const imports = IMPORTS + annotations.map(([name, from]) => `import ${from}.${name};\n`).join('');
  const code = body.replace(twin === 'flawed' ? /^\+.*\n/gm : /^-.*\n/gm, '').replace(/^[+-]/gm, ' ');
  return `package ${one.packageName};\n\n${imports}\n${code}`;
}

/**
 * Writes a Maven project.
 * @param {string} folder @param {Case[]} cases @param {'flawed' | 'fixed'} twin @param {Framework} framework
 */
export function writeProject(folder, cases, twin, framework = 'jupiter') {
  /** @param {string} packageName @param {string} name @param {string} text */
  const write = (packageName, name, text) => {
    const directory = path.join(folder, 'src', 'main', 'java', ...packageName.split('.'));
    mkdirSync(directory, { recursive: true });
    writeFileSync(path.join(directory, `${name}.java`), text);
  };
  for (const [name, from] of Object.entries(ANNOTATIONS))
    write(from, name, `package ${from};\n\npublic @interface ${name} {}\n`);
  for (const one of cases) {
    for (const [name, body] of one.files) write(one.packageName, name, sourceOf(one, body, twin));
  }
  const [group, artifact, version] = FRAMEWORKS[framework];
  const pom = readFileSync(new URL('pom.xml', import.meta.url), 'utf8').replace(
    '<!-- framework -->',
    `<groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>`,
  );
  writeFileSync(path.join(folder, 'pom.xml'), pom);
}
