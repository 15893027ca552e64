/**
 * What several runs of the original say about an output: the lines that any right run prints, the
 * fields in them that vary, and the places where lines come and go.
 */

import { diffArrays } from 'diff';
import { fieldsOf } from './fields.js';

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

export interface ExpectedLine extends Line {
  /** Positions of the fields that differ between runs. */
  varying?: Set<number>;
  /** Another run had nothing of its shape here. */
  isUnstable?: boolean;
  /** Another run had more lines before it. */
  afterGap?: boolean;
}

export interface Expectation {
  readonly lines: readonly ExpectedLine[];
  endsInGap: boolean;
}

/** Past this many changed lines, aligning two runs takes too long and would leave little to compare. */
const MOST_CHANGES = 2000;

/** The line without its numbers. */
function shapeOf(line: Line): string {
  return fieldsOf(line.text)
    .map((field) => (field.isNumber ? '#' : field.text))
    .join(' ');
}

/** Sorts by words and integers, so that the lines of several processes fall into one order. */
export function inCanonicalOrder(lines: readonly Line[]): Line[] {
  const keyOf = (line: Line): string =>
    fieldsOf(line.text)
      .map(({ text, isNumber }) => (isNumber && !/^[-+]?\d+$/.test(text) ? '#' : text))
      .join(' ');
  return lines
    .map((line) => ({ line, key: keyOf(line) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ line }) => line);
}

function markVariation(line: ExpectedLine, other: Line): void {
  if (line.text === other.text) return;
  const ours = fieldsOf(line.text);
  const theirs = fieldsOf(other.text);
  if (ours.length !== theirs.length) {
    line.isUnstable = true;
    return;
  }
  ours.forEach((field, index) => {
    if (field.text !== theirs[index]?.text) (line.varying ??= new Set()).add(index);
  });
}

function alignByShape(expectation: Expectation, run: readonly Line[]): void {
  const { lines } = expectation;
  const changes = diffArrays(lines.map(shapeOf), run.map(shapeOf), {
    maxEditLength: MOST_CHANGES,
  }) ?? [{ count: lines.length, added: false, removed: true }];
  let ours = 0;
  let theirs = 0;
  for (const { count, added, removed } of changes) {
    const next = lines[ours];
    if (added && next) next.afterGap = true;
    else if (added) expectation.endsInGap = true;
    for (const [offset, line] of lines.slice(ours, added ? ours : ours + count).entries()) {
      const other = run[theirs + offset];
      if (removed || !other) line.isUnstable = true;
      else markVariation(line, other);
    }
    if (!added) ours += count;
    if (!removed) theirs += count;
  }
}

export function expectationOf(
  first: readonly Line[],
  others: readonly (readonly Line[])[],
): Expectation {
  const expectation: Expectation = { lines: first.map((line) => ({ ...line })), endsInGap: false };
  for (const run of others) {
    if (run.length !== first.length) alignByShape(expectation, run);
    else expectation.lines.forEach((line, index) => markVariation(line, run[index] ?? line));
  }
  return expectation;
}
