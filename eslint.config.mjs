import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Forbids imports that would let a layer know what docs/architecture.md says it never knows. */
const boundary = (files, group, message, ignores = []) => ({
  files,
  ignores,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});

export default typescript.config(
  { ignores: ['dist/', 'build/', '**/target/', '.vscode-test/', 'test/fixtures/'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  boundary(['src/**'], ['**/server/java/*', '**/server/lint/rules/*'], 'src/ knows no Java syntax.'),
  boundary(['server/**'], ['vscode', '**/src/*'], 'server/ works without an editor.'),
  boundary(
    ['server/**'],
    ['vscode', 'vscode-languageserver', 'vscode-languageserver/*', '**/src/*'],
    'Only server/lsp/ speaks LSP, and server/ works without an editor.',
    ['server/lsp/**'],
  ),
  boundary(
    ['media/**'],
    ['vscode', 'node:*', '**/src/*', '**/server/**', '!**/server/run', '!**/server/run/result'],
    "media/ knows only the result's type.",
  ),
);
