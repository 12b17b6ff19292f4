// The one place where a source file's bytes become text.

import { isAscii, isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { analyse } from 'chardet';
import iconv from 'iconv-lite';

// UTF-32's little-endian mark starts with UTF-16's, so it comes first.
const BYTE_ORDER_MARKS: [string, number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const DOUBLE_BYTE_CODE_PAGES = new Set(['Shift_JIS', 'EUC-JP', 'EUC-KR', 'GB18030', 'Big5']);

/** The text without its byte-order mark. `codePage` is for bytes that are not Unicode; without it, one is inferred. */
export function decodeSource(bytes: Uint8Array, codePage?: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (buffer[0] && buffer[1] && isAscii(buffer)) return buffer.toString('latin1');
  return iconv.decode(buffer, unicodeEncoding(buffer) ?? codePage ?? inferCodePage(buffer));
}

export function readSource(file: string, codePage?: string): string {
  return decodeSource(readFileSync(file), codePage);
}

export function isKnownEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

function unicodeEncoding(bytes: Buffer): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  // Java starts with an ASCII character, so in UTF-16 one of the first two bytes is zero.
  if (bytes.length >= 2 && (bytes[0] === 0) !== (bytes[1] === 0)) return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';
  return isUtf8(bytes) ? 'utf-8' : undefined;
}

/**
 * Mistaking one single-byte code page for another moves no finding, so only double-byte ones are told apart: their
 * second byte can look like a backslash, and they shift columns. Accented Latin letters stand alone among ASCII ones,
 * and East Asian characters come in runs.
 */
function inferCodePage(bytes: Buffer): string {
  if (isMostlyUtf8(bytes)) return 'utf-8';
  const runs = bytes.toString('latin1').match(/(?:[\x80-\xff][\x40-\x7e]?)+ ?/g) ?? [];
  const sample = Buffer.from(runs.join(''), 'latin1');
  const highBytes = sample.filter((byte) => byte >= 0x80).length;
  if (highBytes < runs.length * 2) return 'windows-1252';
  const best = analyse(sample).find(({ name }) => iconv.encodingExists(name) && decodesCleanly(bytes, name));
  return best?.name && (DOUBLE_BYTE_CODE_PAGES.has(best.name) || best.confidence > 30) ? best.name : 'windows-1252';
}

/** As when a line from a legacy editor was pasted into a UTF-8 file. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const foreign = bytes.toString('utf8').match(/[^\p{ASCII}]/gu) ?? [];
  return foreign.filter((character) => character === '\ufffd').length * 4 <= foreign.length;
}

function decodesCleanly(bytes: Buffer, encoding: string): boolean {
  return !/^utf/i.test(encoding) && !iconv.decode(bytes, encoding).includes('\ufffd');
}
