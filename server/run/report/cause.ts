import { explainTest } from '../../../media/explain/explain';
import { plainText } from '../../../media/explain/phrase';
import type { TestResult } from '../result';

/**
 * Why a test failed or raced, in a sentence or two of plain text. Undefined when nothing went wrong,
 * and for a stress failure that only threw, since that has no steps.
 */
export function causeOf(test: TestResult): string | undefined {
  const cause = explainTest(test);
  return cause && plainText(cause.wording);
}
