// The explorer's labelled cases, which the tests and the benchmarks share.

import { readFileSync } from 'node:fs';

/**
 * Each test under a comment such as `// expect: assertion exception`, with the outcomes that would be right: `pass`,
 * `data-race` or a kind of failure.
 * @param {string} file
 */
export function labelsIn(file) {
  const labelled = readFileSync(file, 'utf8').matchAll(/\/\/ expect: (.+)\s+@Test\S*\s+void (\w+)/g);
  return [...labelled].map(([, label = '', method = '']) => ({ method, outcomes: label.split(' ') }));
}
