import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toleranceFrom } from '../../src/verify/compare/numbers.js';
import { compareText, type TextRules } from '../../src/verify/compare/text.js';

const DEFAULTS: TextRules = { tolerance: toleranceFrom({}), ignore: [], anyOrder: false };

function compare(originals: string[], translation: string, rules: Partial<TextRules> = {}) {
  return compareText('stdout', originals, translation, { ...DEFAULTS, ...rules });
}

function agree(a: string, b: string, given: Parameters<typeof toleranceFrom>[0] = {}): boolean {
  return compare([a], b, { tolerance: toleranceFrom(given) }).difference === undefined;
}

describe('numbers', () => {
  test.each([
    ['sum=1.0000000', 'sum=1.0000040'],
    ['1.234', '1.235'],
    ['2', '2.0000001'],
    ['-0.0', '0.0'],
    ['1e-15', '-3e-14'],
    ['0.1000000D+03', '  100.0000001'],
    ['0.5000001+100', '0.5E+100'],
    ['.25', '0.250'],
    ['NaN', '-nan'],
    ['+Infinity', 'inf'],
    ['0x1.8p+1', '3.0'],
    ['(1.0000000,-2.0000000)', '(1.0000001,-2.0000001)'],
    ['1.000000-2.000000', '1.000000 -2.000001'],
  ])('%s agrees with %s', (a, b) => expect(agree(a, b)).toBe(true));

  test.each([
    ['1.00000', '1.00003'],
    ['0.1', '0.2'],
    ['1.234', '1.236'],
    ['10000000', '10000001'],
    ['9007199254740993', '9007199254740992'],
    ['nan', '0.0'],
    ['inf', '-inf'],
    ['inf', '1e308'],
    ['0.5+100', '0.5+101'],
    ['*****', '1.000'],
    ['PASSED', 'FAILED'],
    ['info', 'inf o'],
    ['1 2', '1 2 3'],
  ])('%s differs from %s', (a, b) => expect(agree(a, b)).toBe(false));

  test('each tolerance can be set', () => {
    expect(agree('1.234', '1.235', { relativeTolerance: 1e-6 })).toBe(false);
    expect(agree('100.0', '101.0', { relativeTolerance: 0.02 })).toBe(true);
    expect(agree('0.0', '0.4', { absoluteTolerance: 0.5 })).toBe(true);
    expect(agree('1e-15', '2e-15', { absoluteTolerance: 0 })).toBe(false);
    expect(agree('1.00000000', '1.00000024', { ulps: 3 })).toBe(true);
    expect(agree('1.00000000', '1.00000048', { ulps: 3 })).toBe(false);
    expect(
      agree('1.0000000000000000', '1.0000000000000004', { ulps: 2, absoluteTolerance: 0 }),
    ).toBe(true);
    expect(
      agree('1.0000000000000000', '1.0000000000000009', { ulps: 2, absoluteTolerance: 0 }),
    ).toBe(false);
  });

  test('a value agrees with itself in any format, and not with one a thousandth away', () => {
    const values = fc.double({ min: 1e-6, max: 1e200, noNaN: true });
    const fortran = (value: number) => value.toExponential(9).replace('e', 'D');
    fc.assert(
      fc.property(
        values,
        (value) =>
          agree(value.toExponential(12), fortran(value)) &&
          !agree(fortran(value), fortran(value * 1.001)),
      ),
      { seed: 1 },
    );
  });
});

describe('lines', () => {
  test('the first difference is given with its line', () => {
    expect(compare(['a 1\n\nb 2.0\nc 3\n'], 'a 1\nb 2.5\nc 4\n').difference).toMatchObject({
      line: 3,
      original: 'b 2.0',
      translation: 'b 2.5',
    });
    expect(compare(['a\nb\n'], 'a\n').difference).toMatchObject({
      original: 'b',
      translation: undefined,
    });
    expect(compare(['a\n'], 'a\nb\n').difference).toEqual({
      output: 'stdout',
      line: 2,
      translation: 'b',
    });
  });

  test('a timing is set aside, and the rest of its line is still compared', () => {
    const originals = ['norm 2.50 in 0.1 s\ntotal 3 s\n', 'norm 2.50 in 1.4 s\ntotal 5 s\n'];
    const result = compare(originals, 'norm 2.50 in 9.9 s\ntotal 70 s\n');
    expect(result).toMatchObject({ difference: undefined, comparedLines: 1 });
    expect(result.setAside.map(({ line, cause }) => [line, cause])).toEqual([
      [1, 'unstable'],
      [2, 'unstable'],
    ]);
    expect(compare(originals, 'norm 2.50 in **** s\ntotal 3 s\n').difference).toBeUndefined();
    expect(compare(originals, 'norm 2.60 in 0.1 s\ntotal 3 s\n').difference?.line).toBe(1);
  });

  test('lines that come and go do not hide those around them', () => {
    const originals = ['start\nsum 1.5\n', 'start\nstill working\nstill working\nsum 1.5\n'];
    expect(compare(originals, 'start\nstill working\nsum 1.5\n').difference).toBeUndefined();
    expect(compare(originals, 'start\nstill working\nsum 2.5\n').difference?.original).toBe(
      'sum 1.5',
    );
    expect(compare(originals, 'start\nsum 1.5\nmore\n').difference?.translation).toBe('more');
  });

  test('ignored lines are listed, on whichever side they stand', () => {
    const result = compare(['device: host\nx 1\n'], 'x 1\ndevice: gpu 0\n', {
      ignore: [/^device/],
    });
    expect(result).toMatchObject({
      difference: undefined,
      setAside: [{ line: 1, cause: 'ignored' }],
    });
  });

  test('the lines of several processes may come in any order', () => {
    const [first, second] = ['rank 0: 1.5\n', 'rank 1: 2.5\n'];
    expect(compare([first + second], second + first).difference).toBeDefined();
    expect(
      compare([first + second], second + first, { anyOrder: true }).difference,
    ).toBeUndefined();
    const shuffled = [first + second, second + first];
    expect(compare(shuffled, second + first).comparedLines).toBe(2);
    expect(compare(shuffled, 'rank 0: 2.5\nrank 1: 1.5\n').difference).toBeDefined();
  });
});
