/**
 * Bytes to characters and back, without loss. An encoding is chosen only if it gives the same bytes
 * again; Latin-1, which always does, stands in for every code page that is not recognised.
 */

import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'shift_jis' | 'latin1';

export interface Characters {
  readonly characters: string;
  readonly encoding: Encoding;
  /** The byte-order mark, or nothing. */
  readonly mark: Uint8Array;
}

const MARKS: readonly (readonly [Encoding, Buffer])[] = [
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];
const NO_MARK = new Uint8Array();
const KANA = /[\u3041-\u30ff]/;
const KANJI_WORD = /[\u4e00-\u9fff]{2}/;
const PRIVATE_OR_INVALID = /[\ue000-\uf8ff\ufffd]/;

/** Source code is mostly ASCII, so UTF-16 without a mark has a zero in most odd, or most even, bytes. */
function unmarkedUtf16(bytes: Buffer): Encoding | undefined {
  const pairs = Math.min(bytes.length >> 1, 512);
  let little = 0;
  let big = 0;
  for (let at = 0; at < 2 * pairs; at += 2) {
    if (bytes[at] !== 0 && bytes[at + 1] === 0) little++;
    if (bytes[at] === 0 && bytes[at + 1] !== 0) big++;
  }
  if (2 * little > pairs) return 'utf-16le';
  return 2 * big > pairs ? 'utf-16be' : undefined;
}

let shiftJisCodes: Map<string, string> | undefined;

/** For each character outside ASCII, its bytes as a Latin-1 string. Node has a decoder only. */
function shiftJisTable(): Map<string, string> {
  if (shiftJisCodes) return shiftJisCodes;
  const table = new Map<string, string>();
  const decoder = new TextDecoder('shift_jis');
  const add = (...bytes: number[]): void => {
    const character = decoder.decode(Uint8Array.from(bytes));
    const isIbmCopy = bytes[0] === 0xed || bytes[0] === 0xee;
    if (!table.has(character) && !isIbmCopy) table.set(character, String.fromCharCode(...bytes));
  };
  for (let lead = 0x81; lead <= 0xfc; lead++) {
    if (lead >= 0xa0 && lead <= 0xdf) add(lead);
    else for (let trail = 0x40; trail <= 0xfc; trail++) add(lead, trail);
  }
  return (shiftJisCodes = table);
}

/** Shift-JIS is told apart because its second bytes include the backslash, which would join lines. */
function asShiftJis(bytes: Buffer): string | undefined {
  const characters = new TextDecoder('shift_jis').decode(bytes);
  if (PRIVATE_OR_INVALID.test(characters)) return undefined;
  if (!KANA.test(characters) && !KANJI_WORD.test(characters)) return undefined;
  return bytes.equals(encode(characters, 'shift_jis')) ? characters : undefined;
}

function decodeUtf16(bytes: Buffer, encoding: Encoding): string {
  if (bytes.length % 2 !== 0) throw new Error('it is UTF-16 that ends in half a character');
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** Throws if the bytes are broken UTF-16. */
export function decode(bytes: Buffer): Characters {
  const [marked, mark = NO_MARK] =
    MARKS.find(([, m]) => m.equals(bytes.subarray(0, m.length))) ?? [];
  const body = bytes.subarray(mark.length);
  const encoding = marked ?? (body.includes(0) ? unmarkedUtf16(body) : undefined) ?? 'utf-8';
  if (encoding !== 'utf-8') return { characters: decodeUtf16(body, encoding), encoding, mark };
  if (isUtf8(body)) return { characters: body.toString('utf8'), encoding, mark };
  const japanese = asShiftJis(body);
  if (japanese !== undefined) return { characters: japanese, encoding: 'shift_jis', mark };
  return { characters: body.toString('latin1'), encoding: 'latin1', mark };
}

/** Text from another file may hold characters that a code page lacks. They keep their UTF-8 bytes. */
function utf8Bytes(character: string): string {
  return Buffer.from(character).toString('latin1');
}

export function encode(characters: string, encoding: Encoding): Buffer {
  switch (encoding) {
    case 'utf-8':
      return Buffer.from(characters);
    case 'utf-16le':
      return Buffer.from(characters, 'utf16le');
    case 'utf-16be':
      return Buffer.from(characters, 'utf16le').swap16();
    case 'latin1':
      return Buffer.from(characters.replace(/[\u{100}-\u{10ffff}]/gu, utf8Bytes), 'latin1');
    case 'shift_jis': {
      const bytesOf = (character: string): string =>
        shiftJisTable().get(character) ?? utf8Bytes(character);
      return Buffer.from(characters.replace(/\P{ASCII}/gu, bytesOf), 'latin1');
    }
  }
}
