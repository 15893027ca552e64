/** Numbers as C and Fortran print them, and when two of them count as equal. */

export interface Tolerance {
  readonly relative: number;
  readonly absolute: number;
  readonly ulps: number;
  /** Whether numbers of four or more digits may differ by one in the last: rounding can fall either way. */
  readonly lastDigit: boolean;
}

export interface PrintedNumber {
  readonly value: number;
  /** Digits alone: a count or an index, which no rounding explains. */
  readonly isInteger: boolean;
  readonly significantDigits: number;
  /** The worth of its last digit. */
  readonly unit: number;
}

export function toleranceFrom(given: {
  readonly relativeTolerance?: number;
  readonly absoluteTolerance?: number;
  readonly ulps?: number;
}): Tolerance {
  const isDefault = given.relativeTolerance === undefined && given.ulps === undefined;
  return {
    relative: given.relativeTolerance ?? (isDefault ? 1e-5 : 0),
    absolute: given.absoluteTolerance ?? 1e-12,
    ulps: given.ulps ?? 0,
    lastDigit: isDefault,
  };
}

/** Fortran drops the letter of a three-digit exponent: `0.5-100`. */
export const NUMBER =
  /[-+]?(?:0x[\da-f]+\.?[\da-f]*p[-+]?\d+|\d*\.\d+[-+]\d{3}(?![\d.])|(?:\d+\.?\d*|\.\d+)(?:[edq][-+]?\d+)?|\b(?:nan|inf(?:inity)?)\b)/i;

const DECIMAL = /^([-+]?)(\d*)(\.?)(\d*)[edq]?([-+]?\d+)?$/i;
const HEXADECIMAL = /^([-+]?)0x([\da-f]+)\.?([\da-f]*)p([-+]?\d+)$/i;

/** `text` matches `NUMBER`. */
export function parseNumber(text: string): PrintedNumber {
  const decimal = DECIMAL.exec(text);
  if (decimal) {
    const [, sign = '', whole = '', point, fraction = '', exponent] = decimal;
    return {
      value: Number(`${sign}${whole}.${fraction}0e${exponent ?? '0'}`),
      isInteger: point === '' && exponent === undefined,
      significantDigits: (whole + fraction).replace(/^0+/, '').length,
      unit: 10 ** (Number(exponent ?? 0) - fraction.length),
    };
  }
  const sign = text.startsWith('-') ? -1 : 1;
  const [, , whole, fraction = '', exponent] = HEXADECIMAL.exec(text) ?? [];
  const special = /nan/i.test(text) ? NaN : Infinity;
  const value = whole
    ? (parseInt(whole + fraction, 16) / 16 ** fraction.length) * 2 ** Number(exponent)
    : special;
  return {
    value: sign * value,
    isInteger: false,
    significantDigits: 1.5 * fraction.length,
    unit: 0,
  };
}

export function relativeDifference(a: number, b: number): number {
  return Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b));
}

/** NaN equals NaN, and an infinity only itself. */
export function valuesAgree(a: number, b: number, isSingle: boolean, limits: Tolerance): boolean {
  if (a === b || (Number.isNaN(a) && Number.isNaN(b))) return true;
  if (!Number.isFinite(a) || !Number.isFinite(b)) return false;
  const size = Math.max(Math.abs(a), Math.abs(b));
  const ulp = 2 ** (Math.floor(Math.log2(size)) - (isSingle ? 23 : 52));
  return Math.abs(a - b) <= Math.max(limits.absolute, limits.relative * size, limits.ulps * ulp);
}

/** Nine digits identify a single-precision value, so a longer number is taken for a double. */
const SINGLE_DIGITS = 9;

export function printedAgree(a: PrintedNumber, b: PrintedNumber, limits: Tolerance): boolean {
  if (a.isInteger && b.isInteger) return a.value === b.value && Number.isSafeInteger(a.value);
  const digits = Math.max(a.significantDigits, b.significantDigits);
  if (valuesAgree(a.value, b.value, digits <= SINGLE_DIGITS, limits)) return true;
  const unit = Math.min(a.unit, b.unit);
  return limits.lastDigit && digits >= 4 && Math.abs(a.value - b.value) < 1.001 * unit;
}
