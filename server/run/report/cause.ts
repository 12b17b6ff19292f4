import { explainTest } from '../../../media/explain/explain';
import type { TestResult } from '../result';

/** Why a test failed or raced, in a sentence or two of plain text. Undefined when nothing went wrong. */
export function causeOf(test: TestResult): string | undefined {
  return explainTest(test)?.text;
}
