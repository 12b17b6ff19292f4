import { describe, expect, it } from 'vitest';
import { tokenize } from '../../../server/java/syntax/tokens';
import { Workspace } from '../../../server/java/workspace';
import { DEFAULT_CONFIG } from '../../../server/lint/config';
import { applyEdits } from '../../../server/lint/edits';
import { suppressionFixes } from '../../../server/lint/fixes/suppress';
import { lintTokens } from '../../../server/lint/project';
import { compileErrors } from './harness';

const lint = (text: string) =>
  lintTokens('A.java', tokenize(text), new Workspace(), DEFAULT_CONFIG, (_, error) =>
    expect.unreachable(String(error)),
  );
const RUN = 'new Thread(job).run();';
const method = (body: string, head = '') => `class A {\n  ${head}void go(Runnable job) {\n    ${body}\n  }\n}\n`;

describe('suppression', () => {
  it.for([
    method(`${RUN} // interleave-disable-line thread-run-called`),
    method(`// interleave-disable-next-line test-sleep, thread-run-called -- on purpose\n${RUN}`),
    method(`/* interleave-disable-next-line */\r\n// Another comment.\r\n${RUN}`),
    `// interleave-disable-file thread-run-called\n${method(RUN)}`,
    method(RUN, '@SuppressWarnings("interleave:thread-run-called") '),
    method(RUN, '@java.lang.SuppressWarnings(value = {"unchecked", "interleave"}) '),
    `@SuppressWarnings("all")\n${method(RUN)}`,
    `class A { @SuppressWarnings("interleave:thread-run-called") java.util.function.Consumer<Runnable> go = job -> { ${RUN} }; }`,
  ])('silences %j', (source) => {
    expect(lint(source).findings).toEqual([]);
    expect(lint(source.replace(/interleave|"all"/, '"x"')).findings).toHaveLength(1);
  });

  it.for([
    method(`${RUN} // interleave-disable-line test-sleep -- not thread-run-called`),
    method(`// interleave-disable-next-line\njob.run();\n${RUN}`),
    method(`String text = "// interleave-disable-line"; ${RUN}`),
    method(RUN, '@SuppressWarnings("interleave:thread-run") '),
    method(RUN, '@SuppressWarnings("interleave") void other() {} '),
  ])('does not silence %j', (source) => expect(lint(source).findings).toHaveLength(1));

  it('covers the findings about an annotated field, wherever they are', () => {
    const source =
      'class A { FIELD private Object lock = "a"; void f(Runnable r) { synchronized (lock) { r.run(); } } }';
    expect(lint(source.replace('FIELD', '')).findings).toHaveLength(1);
    expect(lint(source.replace('FIELD', '@SuppressWarnings("interleave:lock-on-shared-value")')).findings).toEqual([]);
  });

  it('offers edits that silence the finding, keep line ends and compile', () => {
    const sources = [
      method(RUN),
      method(RUN, '/** Goes. */\n  @Deprecated\n  ').replaceAll('\n', '\r\n'),
      method(RUN, '@SuppressWarnings("unused") '),
      method(RUN, '@SuppressWarnings(value = { "unused", "rawtypes", }) '),
      method(RUN, '@SuppressWarnings({}) '),
      method('new Thread(job, """\n      name""").run();'),
      `class A { static { Runnable job = () -> {}; ${RUN} } }`,
    ];
    const results = sources.flatMap((source) => {
      const { java, lines, findings } = lint(source);
      const fixed = suppressionFixes(java, lines, findings[0]!).map(({ edits }) => applyEdits(source, edits));
      expect(fixed).toHaveLength(source.includes('"""') ? 2 : 3);
      if (source.includes('\r')) expect(fixed.join()).not.toMatch(/(?<!\r)\n/);
      return fixed;
    });
    expect(results.flatMap((source) => lint(source).findings)).toEqual([]);
    expect(results[0]).toBe(method(`// interleave-disable-next-line thread-run-called\n    ${RUN}`));
    expect(results[1]).toBe(method(RUN, '@SuppressWarnings("interleave:thread-run-called")\n  '));
    expect(compileErrors(results)).toBe('');
  });
});
