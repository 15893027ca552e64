/**
 * A file as front ends see it, with an LF after every line, and all that it takes to get the saved
 * bytes back. Untouched lines keep their own ends; new lines end like the line that they are put in.
 */

import { decode, encode, type Encoding } from './encoding.js';
import type { TextEdit } from './translation.js';

export interface TextFile {
  readonly text: string;
  readonly encoding: Encoding;
  readonly mark: Uint8Array;
  /** The end of each line, or a single one that all lines have. */
  readonly lineEnds: readonly string[];
  readonly lacksFinalNewline: boolean;
  /** The end-of-file character that DOS editors append, or nothing. */
  readonly trailer: string;
}

const LINE_END = /\r\n?|\n/g;
const DOS_END_OF_FILE = '\x1a';

function lineEndsOf(characters: string): string[] {
  const ends = characters.includes('\r') ? characters.match(LINE_END) : null;
  if (!ends) return ['\n'];
  return ends.every((end) => end === ends[0]) ? [ends[0]] : ends;
}

/** Throws if the bytes are not text. */
export function readText(bytes: Buffer): TextFile {
  const { characters, encoding, mark } = decode(bytes);
  if (characters.includes('\0')) throw new Error('it holds NUL bytes, so it is not source text');
  const trailer = characters.endsWith(DOS_END_OF_FILE) ? DOS_END_OF_FILE : '';
  const body = characters.slice(0, characters.length - trailer.length);
  const lines = body.includes('\r') ? body.replace(LINE_END, '\n') : body;
  const lacksFinalNewline = lines !== '' && !lines.endsWith('\n');
  const text = lacksFinalNewline ? `${lines}\n` : lines;
  return { text, encoding, mark, lineEnds: lineEndsOf(body), lacksFinalNewline, trailer };
}

function withEnd(text: string, end: string): string {
  return end === '\n' ? text : text.replaceAll('\n', end);
}

/** `edits` are in order and do not overlap. */
export function writeText(file: TextFile, edits: readonly TextEdit[]): Buffer {
  const { text, lineEnds } = file;
  let line = 0;
  const currentEnd = (): string => lineEnds[Math.min(line, lineEnds.length - 1)] ?? '\n';
  const asSaved = (start: number, end: number): string => {
    const piece = text.slice(start, end);
    if (lineEnds.length === 1) return withEnd(piece, currentEnd());
    return piece.replaceAll('\n', () => lineEnds[line++] ?? currentEnd());
  };
  let result = '';
  let at = 0;
  for (const edit of edits) {
    result += asSaved(at, edit.start) + withEnd(edit.text, currentEnd());
    asSaved(edit.start, edit.end);
    at = edit.end;
  }
  result += asSaved(at, text.length);
  if (file.lacksFinalNewline && result.endsWith(currentEnd())) {
    result = result.slice(0, -currentEnd().length);
  }
  return Buffer.concat([file.mark, encode(result + file.trailer, file.encoding)]);
}

/**
 * A new file that stands beside `model` and has its line ends. Latin-1 passes the bytes of strings
 * through; all else becomes UTF-8, since GPU compilers read neither UTF-16 nor Shift-JIS.
 */
export function writeSibling(model: TextFile, text: string): Buffer {
  const lines = model.lineEnds[0] === '\r\n' ? withEnd(text, '\r\n') : text;
  return encode(lines, model.encoding === 'latin1' ? 'latin1' : 'utf-8');
}
