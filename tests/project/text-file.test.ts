import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readText, writeSibling, writeText } from '../../src/project/text-file.js';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
/** "// この表" in Shift-JIS. Its last byte is a backslash. */
const JAPANESE = '// \x82\xb1\x82\xcc\x95\x5c';

describe('reading', () => {
  test.each([
    ['UTF-8', Buffer.from('é\nb\n'), 'é\nb\n'],
    ['UTF-8 with a mark', Buffer.from('\ufeffé\n'), 'é\n'],
    ['UTF-16LE', utf16('\ufeffé\r\nb\r\n'), 'é\nb\n'],
    ['UTF-16BE', utf16('\ufeffé\n').swap16(), 'é\n'],
    ['UTF-16 without a mark', utf16('int a;\n'), 'int a;\n'],
    ['Latin-1', bytes('caf\xe9 d\xe9j\xe0\n'), 'café déjà\n'],
    ['Shift-JIS', bytes(`${JAPANESE}\nint a;\n`), '// この表\nint a;\n'],
    ['mixed line ends', bytes('a\r\nb\nc\rd'), 'a\nb\nc\nd\n'],
    ['a DOS end of file', bytes('a\r\n\x1a'), 'a\n'],
    ['nothing', bytes(''), ''],
  ])('%s', (_, saved, text) => {
    const file = readText(saved);
    expect(file.text).toBe(text);
    expect(writeText(file, [])).toEqual(saved);
  });

  test('refuses what is not text', () => {
    expect(() => readText(bytes('\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0'))).toThrow('NUL bytes');
    expect(() => readText(bytes('\xff\xfea\0b'))).toThrow('half a character');
  });

  test('gives any bytes back unchanged', () => {
    const byte = fc.oneof(
      fc.integer({ min: 1, max: 253 }),
      fc.constantFrom(10, 13, 0x1a, 0x5c, 0x82, 0xa0),
    );
    fc.assert(
      fc.property(fc.array(byte), (list) => {
        expect(writeText(readText(Buffer.from(list)), [])).toEqual(Buffer.from(list));
      }),
      { seed: 8, numRuns: 1000 },
    );
  });
});

describe('editing', () => {
  const edited = (saved: Buffer, from: string, text: string) => {
    const file = readText(saved);
    const start = file.text.indexOf(from);
    return writeText(file, [{ start, end: start + from.length, text }]).toString('latin1');
  };

  test('new lines end like the line that they replace, and the others as before', () => {
    expect(edited(bytes('a\nb\r\nc\r\nd\ne\r\n'), 'b\nc', 'x\ny\nz')).toBe(
      'a\nx\r\ny\r\nz\r\nd\ne\r\n',
    );
  });

  test('a missing final newline stays missing', () => {
    expect(edited(bytes('a\r\nb'), 'b\n', 'x\ny\n')).toBe('a\r\nx\r\ny');
  });

  test('new text takes the encoding of the file', () => {
    expect(edited(bytes(`${JAPANESE}\nb\n`), 'b', '表')).toBe(`${JAPANESE}\n\x95\x5c\n`);
    expect(edited(bytes('\xe9 b\n'), 'b', 'é')).toBe('\xe9 \xe9\n');
    expect(edited(utf16('\ufeffa b\n'), 'b', 'é')).toBe(utf16('\ufeffa é\n').toString('latin1'));
  });

  test('a kernel file has the line ends of its source, in an encoding that compilers read', () => {
    expect(writeSibling(readText(utf16('\ufeffa\r\n')), 'é\n')).toEqual(Buffer.from('é\r\n'));
    expect(writeSibling(readText(bytes('\xe9\n')), 'é\n')).toEqual(bytes('\xe9\n'));
  });
});
