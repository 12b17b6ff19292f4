import { analyzeWithinLimits } from '../java/file';
import { LineMap } from '../lint/lines';
import { mayDeclareTests, testClassesIn, type FoundClass } from '../tests/discovery';
import { rangeOf, uriOf } from './convert';
import type { TestClass, TestFile } from './messages';
import type { Sources } from './sources';

/** A file that cannot be read or parsed has none; its diagnostics say why. */
export function testsOf(file: string, sources: Sources): TestClass[] {
  const tokens = sources.tryToLoad(file);
  const java = tokens && analyzeWithinLimits(file, tokens, sources.workspace);
  if (!java) return [];
  const lines = new LineMap(java.text);
  const convert = ({ span, nameSpan, methods, nested, ...names }: FoundClass): TestClass => ({
    ...names,
    range: rangeOf(span, lines),
    nameRange: rangeOf(nameSpan, lines),
    methods: methods.map(({ span, nameSpan, ...facts }) => ({
      ...facts,
      range: rangeOf(span, lines),
      nameRange: rangeOf(nameSpan, lines),
    })),
    nested: nested.map(convert),
  });
  return testClassesIn(java).map(convert);
}

/** Adds the workspace's test files to `found`, a file a step. */
export function* collectTests(sources: Sources, found: TestFile[]): Generator<void> {
  for (const file of [...sources.files]) {
    const summary = sources.workspace.summary(file);
    const classes = summary && mayDeclareTests(summary.types) ? testsOf(file, sources) : [];
    if (classes.length > 0) found.push({ uri: uriOf(file), classes });
    yield;
  }
}
