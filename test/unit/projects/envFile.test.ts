import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readEnvFile } from '../../../server/run/envFile';
import { folderWith, removeFolders } from './folders';

afterAll(removeFolders);

const read = (content: string | Buffer) => readEnvFile(path.join(folderWith({ vars: content }), 'vars'));

test.each([
  'A="thé noir"\rB=2\r',
  '\ufeffA=thé noir\r\n \t\r\n  # B=1\r\n  B=2',
  "export A='thé noir'\nB=2 # two",
  Buffer.from('\ufeffA="thé noir"\r\nB=2', 'utf16le'),
])('%j is read', (content) => {
  expect(read(content)).toEqual({ A: 'thé noir', B: '2' });
});

test('a value may be empty, span lines, or hold = and #', () => {
  expect(read('A=\nB="x\n #y"\nC=C:\\new?a=b#c')).toEqual({ A: '', B: 'x\n #y', C: 'C:\\new?a=b#c' });
});

test('a stray line is named', () => {
  expect(() => read('A=1\nstray words\nB=2\n')).toThrow('not NAME=value: stray words');
});
