import { readFileSync } from 'node:fs';
import path from 'node:path';

const MAVEN = /<(argLine|systemPropert\w+|environmentVariables|workingDirectory|additionalClasspath\w+|jvm)>/;
const GRADLE = /\b(jvmArgs|jvmArgumentProviders|systemPropert(y|ies)|environment|workingDir)\b/;
const TEST_SETTINGS = { 'pom.xml': MAVEN, 'build.gradle': GRADLE, 'build.gradle.kts': GRADLE };

/** A build file of the module, or above it, that may give tests arguments, properties or an environment. */
export function buildFileThatSetsUpTests(module: string): string | undefined {
  for (const [name, pattern] of Object.entries(TEST_SETTINGS)) {
    if (pattern.test(textOf(path.join(module, name)))) return path.join(module, name);
  }
  return path.dirname(module) === module ? undefined : buildFileThatSetsUpTests(path.dirname(module));
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return '';
  }
}
