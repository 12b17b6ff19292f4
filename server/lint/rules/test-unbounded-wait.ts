import type { Method, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { annotation } from '../../java/tree';
import { frameworkOf } from '../../tests/frameworks';
import { indentAt, insert, lineEnd, replace, startsLine, useType } from '../edits';
import type { Fix, Rule } from '../rule';
import { testsIn } from '../support/tests';
import { blockingOf } from '../support/waits';

const TIMEOUT_SECONDS = 30;

export const testUnboundedWait: Rule = {
  id: 'test-unbounded-wait',
  severity: 'info',
  summary: 'A test can wait for ever: neither the call nor the test has a timeout.',
  check(java, report) {
    for (const { test, calls } of testsIn(java)) {
      const waits = calls
        .flatMap((call) => ({ call, blocking: blockingOf(java, call) }))
        .filter(({ blocking }) => blocking);
      const first = waits.findIndex(({ blocking }) => !blocking?.isTimed);
      const wait = waits[first];
      // After a pool has ended in time, its futures are done.
      const isOver = waits.slice(0, first).some(({ call }) => call.name === 'awaitTermination');
      if (!wait || isOver || hasTimeout(java, test)) continue;
      report({
        at: wait.call,
        message: `This waits for ${wait.blocking?.what} with no timeout, and the test has none either. If the code under test hangs, so does the build.`,
        fixes: [addTimeout(java, test)],
      });
    }
  },
};

function hasTimeout(java: JavaFile, test: Method): boolean {
  const types: TypeDecl[] = [];
  for (let type: TypeDecl | undefined = test.owner; type; type = type.outer)
    types.push(type, ...java.types.ancestors(type));
  const hasRule = types.some(({ fields }) =>
    fields.some(
      (field) =>
        /\bTimeout$/.test(field.type?.name ?? '') ||
        (/timeout/i.test(field.name) && annotation(field, 'Rule', 'ClassRule')),
    ),
  );
  return (
    hasRule ||
    [test, ...types].some(
      (each) =>
        annotation(each, 'Timeout') || /timeout/i.test(Object.keys(annotation(each, 'Test')?.values ?? {}).join()),
    )
  );
}

function addTimeout(java: JavaFile, test: Method): Fix | undefined {
  const framework = frameworkOf(test, (each) => java.source(each));
  const title = `Give the test a timeout of ${TIMEOUT_SECONDS} seconds`;
  const last = test.annotations.at(-1);
  if (framework === 'jupiter' && last) {
    const { name, imports } = useType(java, 'org.junit.jupiter.api.Timeout');
    const gap =
      startsLine(java, last.start) && /^[ \t]*[\r\n]/.test(java.text.slice(last.end, last.end + 80))
        ? lineEnd(java) + indentAt(java, last.start)
        : ' ';
    return { title, edits: [...imports, insert(last.end, `${gap}@${name}(${TIMEOUT_SECONDS})`)] };
  }
  const mark = annotation(test, 'Test');
  if (!mark) return undefined;
  const setting = `${framework === 'testng' ? 'timeOut' : 'timeout'} = ${TIMEOUT_SECONDS}_000`;
  const written = java.source(mark);
  const text =
    Object.keys(mark.values).length > 0
      ? written.replace(/\s*\)$/, `, ${setting})`)
      : `${written.replace(/\s*\(\s*\)$/, '')}(${setting})`;
  return { title, edits: [replace(mark, text)] };
}
