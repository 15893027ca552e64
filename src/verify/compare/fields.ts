/** A line of output as fields: numbers, and the words between them. Blanks only separate. */

import {
  NUMBER,
  parseNumber,
  printedAgree,
  relativeDifference,
  type Tolerance,
} from './numbers.js';

export interface Field {
  readonly text: string;
  readonly isNumber: boolean;
}

/** An address is one word, and so are the asterisks of a number that overflows its Fortran field. */
const FIELD = new RegExp(`(0x[\\da-f]+\\b(?!\\.))|(${NUMBER.source})|[\\p{L}_]+|\\*+|\\S`, 'giu');

export function fieldsOf(line: string): Field[] {
  return Array.from(line.matchAll(FIELD), (match) => ({
    text: match[0],
    isNumber: match[2] !== undefined,
  }));
}

export type LineComparison =
  | { readonly agrees: true; readonly deviation: number }
  | { readonly agrees: false; readonly detail?: string; readonly deviation?: number };

/** Compares all fields but those at the `varying` positions. */
export function compareLines(
  expected: string,
  actual: string,
  varying: ReadonlySet<number> | undefined,
  limits: Tolerance,
): LineComparison {
  let deviation = 0;
  if (expected === actual) return { agrees: true, deviation };
  const ours = fieldsOf(expected);
  const theirs = fieldsOf(actual);
  if (ours.length !== theirs.length) return { agrees: false };
  for (const [index, a] of ours.entries()) {
    const b = theirs[index];
    if (!b || a.text === b.text || varying?.has(index)) continue;
    if (!a.isNumber || !b.isNumber) return { agrees: false };
    const [x, y] = [parseNumber(a.text), parseNumber(b.text)];
    const relative = relativeDifference(x.value, y.value);
    if (!printedAgree(x, y, limits)) {
      const size = Number.isNaN(relative)
        ? ''
        : `, a relative difference of ${relative.toExponential(1)}`;
      return {
        agrees: false,
        detail: `${a.text} against ${b.text}${size}`,
        deviation: relative || undefined,
      };
    }
    if (Math.abs(x.value - y.value) > limits.absolute) deviation = Math.max(deviation, relative);
  }
  return { agrees: true, deviation };
}
