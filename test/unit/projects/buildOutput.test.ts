import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { missingArtifacts } from '../../../server/run/project/junit';
import { ranOnlyPlainGoals, readModule } from '../../../server/run/project/maven/modules';
import { surefireLaunch } from '../../../server/run/project/maven/surefire';
import { all, parseXml } from '../../../server/run/project/maven/xml';
import { buildFailure, compileProblems } from '../../../server/run/project/problems';

describe('compile errors', () => {
  test('of javac have their column and their symbol, and warnings are left out', () => {
    const output = [
      'C:\\my work\\A.java:3: error: cannot find symbol',
      '    foo();',
      '    ^',
      '  symbol:   method foo()',
      'C:\\my work\\A.java:9: warning: [removal] old',
      '  ^',
      '1 error',
    ];
    expect(compileProblems(output.join('\n'))).toEqual([
      { path: 'C:\\my work\\A.java', line: 3, column: 5, message: 'cannot find symbol\nsymbol: method foo()' },
    ]);
  });

  test('of Maven are given once, though it prints them twice', () => {
    const error = "[ERROR] /C:/work/A.java:[4,17] ';' expected";
    expect(compileProblems([error, '[INFO] 1 error', error].join('\n'))).toEqual([
      { path: 'C:/work/A.java', line: 4, column: 17, message: "';' expected" },
    ]);
  });

  test.each([
    [
      '[INFO] noise\n[ERROR] Could not resolve x:y\n[ERROR] \n[ERROR] To see the full stack trace',
      'Tool failed:\n[ERROR] Could not resolve x:y',
    ],
    ['noise\n* What went wrong:\nNo such plugin\n\n* Try:\nnoise', 'Tool failed:\nNo such plugin'],
    ['A.java:1: error: error while writing A: No space left on device', 'Tool stopped because the disk is full.'],
  ])('another failure is cut to its cause', (output, message) => {
    expect(buildFailure('Tool', output, '').message).toBe(message);
  });
});

function pom(plugin: string, configuration: string, rest = '') {
  const plugins = `<plugins><plugin><artifactId>${plugin}</artifactId><configuration>${configuration}</configuration></plugin></plugins>`;
  return all(parseXml(`<project>${rest}<build>${plugins}</build></project>`), 'project')[0]!;
}

describe('Surefire', () => {
  const folder = path.resolve('/app');
  const mockito = '/my repo/org/mockito/mockito-core/5.1/mockito-core-5.1.jar';
  const dependencies =
    '<dependencies><dependency><groupId>org.mockito</groupId><artifactId>mockito-core</artifactId></dependency></dependencies>';
  const launch = (configuration: string, rest = '', mavenArguments = '') =>
    surefireLaunch({
      project: pom('maven-surefire-plugin', configuration, rest + dependencies),
      folder,
      classpath: [mockito],
      mavenArguments,
      read: () => '# c\nfrom.file : caf\\u00e9 \\\n  noir',
    });

  test('by default has assertions on, and runs in the module', () => {
    expect(launch('')).toMatchObject({ jvmArgs: ['-ea', `-Dbasedir=${folder}`], workingDir: folder, env: {} });
  });

  test("takes argLine from a property, without JaCoCo's agent", () => {
    const { jvmArgs } = launch(
      '',
      "<properties><argLine>-javaagent:/r/org.jacoco.agent-0.8-runtime.jar=destfile=x -Xss1m\n'-Da=b c' -Dd=C:\\new</argLine></properties>",
    );
    expect(jvmArgs.slice(1, -1)).toEqual(['-Xss1m', '-Da=b c', '-Dd=C:\\new']);
  });

  test.each([
    '@{org.mockito:mockito-core:jar}',
    '${settings.localRepository}/org/mockito/mockito-core/5.1/mockito-core-5.1.jar',
  ])('finds the agent %s', (agent) => {
    expect(launch(`<argLine>"-javaagent:${agent}"</argLine>`).jvmArgs).toContain(`-javaagent:${mockito}`);
  });

  test('takes properties from each of their places', () => {
    const { jvmArgs } =
      launch(`<systemPropertiesFile>p</systemPropertiesFile><systemPropertyVariables><n>007</n><empty/></systemPropertyVariables>
      <systemProperties><property><name>old</name><value>style</value></property></systemProperties>
      <properties><configurationParameters>junit.a = 1
        junit.b=2</configurationParameters></properties>`);
    expect(jvmArgs.slice(2)).toEqual([
      '-Djunit.a=1',
      '-Djunit.b=2',
      '-Dold=style',
      '-Dfrom.file=café noir',
      '-Dn=007',
      '-Dempty=',
    ]);
  });

  test("lets Maven's own -D arguments win", () => {
    const { jvmArgs } = launch(
      '<systemPropertyVariables><a>pom</a></systemPropertyVariables>',
      '',
      '# -Dno\n-T4 -Da=config\n-Db',
    );
    expect(jvmArgs.slice(2)).toEqual(['-Da=config', '-Db=true']);
  });

  test('changes the classpath and the JDK', () => {
    expect(
      launch(`<classpathDependencyExcludes><x>org.mockito:mockito-core</x></classpathDependencyExcludes>
        <additionalClasspathElements><x>conf</x></additionalClasspathElements><jvm>/jdk/bin/java</jvm>`),
    ).toMatchObject({ classpath: [path.join(folder, 'conf')], javaHome: path.resolve('/jdk') });
    expect(
      launch('', '', '-Dmaven.test.additionalClasspath=a,b -Dmaven.test.dependency.excludes=org.mockito:*').classpath,
    ).toEqual([path.join(folder, 'a'), path.join(folder, 'b')]);
  });
});

describe('plain javac stands in for Maven', () => {
  const module = (configuration: string) =>
    readModule(pom('maven-compiler-plugin', configuration), path.resolve('/app'));

  test('with its options', () => {
    expect(
      module(
        '<release>11</release><testRelease>17</testRelease><compilerArgs><a>-Xlint:all</a><a>-parameters</a></compilerArgs>',
      ),
    ).toMatchObject({
      plain: true,
      main: { javacOptions: ['--release', '11', '-parameters'] },
      test: { javacOptions: ['--release', '17', '-parameters'] },
    });
  });

  test.each(['<annotationProcessorPaths/>', '<excludes/>', '<compilerArgs><a>-Xplugin:Manifold</a></compilerArgs>'])(
    'but not with %s',
    (configuration) => {
      expect(module(configuration).plain).toBe(false);
    },
  );

  test.each([
    [
      ['maven-compiler-plugin:3.1:compile', 'resources:3.3.1:resources', 'jacoco-maven-plugin:0.8.12:prepare-agent'],
      true,
    ],
    [['compiler:3.13.0:compile', 'aspectj-maven-plugin:1.15:compile'], false],
    [['jacoco:0.8.12:instrument'], false],
    [[], false],
  ])('after the goals %j: %s', (goals, plain) => {
    expect(ranOnlyPlainGoals(goals.map((goal) => `[INFO] --- ${goal} (default) @ app ---`).join('\n'))).toBe(plain);
  });
});

test.each([
  ['junit-4.13.2', ''],
  ['junit-platform-console-standalone-1.9.0', ''],
  [
    'junit-jupiter-api-5.9.3 junit-platform-commons-1.9.3',
    'junit-jupiter-engine-5.9.3 junit-platform-engine-1.9.3 junit-platform-launcher-1.9.3',
  ],
  [
    'junit-jupiter-api-6.0.0-M1 junit-jupiter-engine-6.0.0-M1 junit-platform-commons-6.0.0-M1 junit-platform-engine-6.0.0-M1',
    'junit-platform-launcher-6.0.0-M1',
  ],
  [
    'junit-jupiter-api-5.12.0 junit-jupiter-engine-5.12.0 junit-platform-commons-1.12.0 junit-platform-engine-1.12.0 junit-platform-launcher-1.8.2',
    'junit-platform-launcher-1.12.0',
  ],
])('a classpath of %s lacks "%s"', (jars, missing) => {
  const found = missingArtifacts(jars.split(' ').map((name) => `/lib/${name}.jar`));
  expect(found.map(({ name, version }) => `${name}-${version}`).join(' ')).toBe(missing);
});
