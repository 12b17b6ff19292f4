import { expect, it } from 'vitest';
import { targetOf, testFolderOf } from '../../../server/authoring/project';
import { inProject, memoryFiles } from './memoryFiles';

const target = (texts: Record<string, string>) =>
  targetOf(inProject('app/src/main/java/p/A.java'), inProject('app/src/test/java/p'), memoryFiles(texts));
const dependency = (id: string) =>
  `<dependency><groupId>${id.replace(':', '</groupId><artifactId>')}</artifactId></dependency>`;

it.each([
  ['jupiter', {}],
  ['junit4', { 'app/pom.xml': dependency('junit:junit') }],
  ['junit4', { 'app/pom.xml': `<!-- junit-jupiter -->${dependency('junit:junit')}` }],
  ['junit4', { 'app/pom.xml': '<project/>', 'pom.xml': dependency('junit:junit') }],
  [
    'testng',
    { 'app/pom.xml': `${dependency('org.testng:testng')}<exclusions>${dependency('junit:junit')}</exclusions>` },
  ],
  ['testng', { 'app/build.gradle.kts': 'tasks.test { useTestNG() }' }],
  ['junit4', { 'app/build.gradle': "testImplementation 'junit:junit:4.13.2'" }],
  ['jupiter', { 'app/pom.xml': dependency('junit:junit') + dependency('org.junit.jupiter:junit-jupiter') }],
  ['junit4', { 'app/src/test/java/p/BTest.java': 'import org.junit.Test;' }],
])('finds %s in %j', (framework, texts) => expect(target(texts).framework).toBe(framework));

it.each([
  [undefined, {}],
  [8, { 'app/pom.xml': '<maven.compiler.source>1.8</maven.compiler.source>' }],
  [21, { 'app/pom.xml': '<release>${jdk}</release>', 'pom.xml': '<jdk>21</jdk>' }],
  [17, { 'app/pom.xml': '<source>target/generated</source><java.version>17</java.version>' }],
  [8, { 'app/build.gradle': 'sourceCompatibility = JavaVersion.VERSION_1_8' }],
  [25, { 'app/build.gradle.kts': 'languageVersion.set(JavaLanguageVersion.of(25))' }],
])('finds Java %s in %j', (level, texts) => expect(target(texts).javaLevel).toBe(level));

it.each([
  ['app/src/main/java/p/q/A.java', {}, 'app/src/test/java/p/q'],
  ['src/test/java/p/q/A.java', { 'pom.xml': '' }, 'src/test/java/p/q'],
  ['loose/A.java', {}, 'loose'],
  [
    'code/p/q/A.java',
    { 'pom.xml': '<testSourceDirectory>${project.basedir}/tests</testSourceDirectory>' },
    'tests/p/q',
  ],
  ['code/p/q/A.java', { 'pom.xml': '<sourceDirectory>code</sourceDirectory>' }, 'src/test/java/p/q'],
])('puts the tests of %s with %j in %s', (file, texts, folder) => {
  expect(testFolderOf(inProject(file), 'p.q', memoryFiles(texts))).toBe(inProject(folder));
});
