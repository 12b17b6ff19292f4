import { HELPERS } from '../../../snippets/helpers';
import { ON_THREADS } from '../../../snippets/onThreads';
import type { Framework } from '../../../snippets/template';
import { maskLiterals, replaceInCode } from './codeText';
import { fitFramework } from './frameworks';

/** What a test has to fit. */
export interface Target {
  framework: Framework;
  /** The feature release that the sources are compiled for, when the build says. */
  javaLevel?: number;
  hasAwaitility: boolean;
}

/** The tests as the target spells them, and the helpers that they need beyond those that are `declared`. */
export function fitMembers(
  tests: string,
  target: Target,
  declared: ReadonlySet<string>,
): { tests: string; helpers: string } {
  let helpers = '';
  // A helper calls only those that are listed after it.
  for (const [name, code] of Object.entries({ ...ON_THREADS[target.framework], ...HELPERS })) {
    const isUsed = new RegExp(`(?<![\\w.])${name}\\(`).test(maskLiterals(tests + helpers));
    if (isUsed && !declared.has(name)) helpers += `\n${code}`;
  }
  const fit = (code: string) => fitJavaLevel(fitFramework(code.trim(), target.framework), target.javaLevel);
  return { tests: fit(tests), helpers: fit(helpers) };
}

/** Only lists of tasks change: a list of results may hold null, which `List.of` refuses. */
function fitJavaLevel(code: string, level = 8): string {
  return level < 9 ? code : replaceInCode(code, /(?<=runTogether\()Arrays\.asList/g, () => 'List.of');
}
