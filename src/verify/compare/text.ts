/** Compares one textual output of the translation with that of several runs of the original. */

import type { Difference, SetAsideLine } from '../result.js';
import {
  expectationOf,
  inCanonicalOrder,
  type Expectation,
  type ExpectedLine,
  type Line,
} from './expectation.js';
import { compareLines, fieldsOf } from './fields.js';
import type { Tolerance } from './numbers.js';

export interface TextRules {
  readonly tolerance: Tolerance;
  readonly ignore: readonly RegExp[];
  /** Several processes print, so the order of lines means nothing. */
  readonly anyOrder: boolean;
}

export interface TextComparison {
  readonly difference?: Difference;
  readonly comparedLines: number;
  readonly deviation: number;
  readonly setAside: readonly SetAsideLine[];
}

type Match = Omit<TextComparison, 'setAside'>;

/** Those that are not blank. */
function linesOf(text: string): Line[] {
  return text
    .split('\n')
    .map((line, index) => ({ number: index + 1, text: line.trimEnd() }))
    .filter((line) => line.text !== '');
}

/** A line whose every number varies, such as a timing, shows nothing about the results. */
function isEvidence({ text, varying }: ExpectedLine): boolean {
  return !varying || fieldsOf(text).some((field, index) => field.isNumber && !varying.has(index));
}

function match(
  output: string,
  expectation: Expectation,
  actual: readonly Line[],
  tolerance: Tolerance,
): Match {
  let at = 0;
  let inGap = false;
  let comparedLines = 0;
  let deviation = 0;
  for (const line of expectation.lines) {
    inGap ||= line.afterGap === true || line.isUnstable === true;
    if (line.isUnstable) continue;
    const against = (index: number): ReturnType<typeof compareLines> =>
      compareLines(line.text, actual[index]?.text ?? '', line.varying, tolerance);
    let found = at;
    while (inGap && found < actual.length && !against(found).agrees) found++;
    if (found < actual.length) at = found;
    const result = against(at);
    if (!result.agrees) {
      const { detail, deviation: relativeDifference } = result;
      const sides = {
        original: line.text,
        translation: actual[at]?.text,
        detail,
        relativeDifference,
      };
      return { difference: { output, line: line.number, ...sides }, comparedLines, deviation };
    }
    deviation = Math.max(deviation, result.deviation);
    if (isEvidence(line)) comparedLines++;
    at++;
    inGap = false;
  }
  const extra = inGap || expectation.endsInGap ? undefined : actual[at];
  const difference = extra && { output, line: extra.number, translation: extra.text };
  return { difference, comparedLines, deviation };
}

function isShuffled(first: readonly Line[], other: readonly Line[]): boolean {
  if (first.length !== other.length) return false;
  if (first.every((line, index) => line.text === other[index]?.text)) return false;
  const sorted = (lines: readonly Line[]): string =>
    lines
      .map((line) => line.text)
      .sort()
      .join('\n');
  return sorted(first) === sorted(other);
}

export function compareText(
  output: string,
  originals: readonly string[],
  translation: string,
  rules: TextRules,
): TextComparison {
  const isIgnored = (line: Line): boolean => rules.ignore.some((rule) => rule.test(line.text));
  const kept = (text: string): Line[] => linesOf(text).filter((line) => !isIgnored(line));
  const [first = [], ...others] = originals.map(kept);
  const anyOrder = rules.anyOrder || others.some((other) => isShuffled(first, other));
  const ordered = (lines: Line[]): Line[] => (anyOrder ? inCanonicalOrder(lines) : lines);
  const expectation = expectationOf(ordered(first), others.map(ordered));

  const listed = (lines: readonly Line[], cause: SetAsideLine['cause']): SetAsideLine[] =>
    lines.map(({ number, text }) => ({ output, line: number, text, cause }));
  const unstable = expectation.lines.filter((line) => line.isUnstable ?? line.varying);
  const ignored = rules.ignore.length > 0 ? linesOf(originals[0] ?? '').filter(isIgnored) : [];
  return {
    ...match(output, expectation, ordered(kept(translation)), rules.tolerance),
    setAside: [...listed(unstable, 'unstable'), ...listed(ignored, 'ignored')].sort(
      (a, b) => a.line - b.line,
    ),
  };
}
