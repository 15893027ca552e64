/**
 * The text between tokens: comments, `#` lines and branches that are off. An `#if` group is kept if
 * all of it is printed and it holds no directive. Any other is resolved as this reading resolved it.
 */

import {
  outlineOf,
  type ControlLine,
  type Group,
  type Part,
} from '../../../frontend/c/preprocessor/outline.js';
import type { Preprocessed } from '../../../frontend/c/preprocessor/result.js';
import { lineEnd, lineStart, type SourceFile, type Span } from '../../../ir/source.js';
import type { Cut } from './patches.js';

export interface Interval {
  readonly start: number;
  readonly end: number;
}

const within = (inner: Interval, outer: Interval): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;
const overlap = (a: Interval, b: Interval): boolean => a.start < b.end && b.start < a.end;

function isParallelPragma({ name, tokens }: ControlLine): boolean {
  return name === 'pragma' && /^(acc|omp)$/i.test(tokens[0]?.text ?? '');
}

function holdsDirective({ arms }: Group): boolean {
  const holds = (part: Part): boolean =>
    part.kind === 'group'
      ? holdsDirective(part)
      : part.kind === 'control' && isParallelPragma(part);
  return arms.some(({ parts }) => parts.some(holds));
}

function removal({ start, end }: Interval): Cut {
  return { start, end, text: '' };
}

/** What to leave out of the `gaps` of one file, which are printed together, given the `cuts` already made. */
export function removals(
  source: Preprocessed,
  file: SourceFile,
  gaps: readonly Interval[],
  cuts: readonly Cut[],
  keepsGroups = true,
): Cut[] {
  const whole = { start: gaps[0]?.start ?? 0, end: gaps.at(-1)?.end ?? 0 };
  if (!file.text.slice(whole.start, whole.end).includes('#')) return [];
  const isPrinted = (line: Interval): boolean =>
    gaps.some((gap) => within(line, gap)) && !cuts.some((cut) => overlap(cut, line));
  const isOff = (arm: Span): boolean =>
    !source.branches.some(
      ({ span, taken }) => taken && span.file === file && span.start === arm.start,
    );
  const found: Cut[] = [];
  const visit = (part: Part): void => {
    if (part.kind === 'control' && (isParallelPragma(part) || part.name === 'include')) {
      found.push(removal(part.span));
    }
    if (part.kind !== 'group') return;
    const lines = [
      ...part.arms.map(({ line }) => line.span),
      ...(part.endif ? [part.endif.span] : []),
    ];
    if (!overlap({ start: lines[0]?.start ?? 0, end: lines.at(-1)?.end ?? 0 }, whole)) return;
    if (keepsGroups && lines.every(isPrinted) && !holdsDirective(part)) return;
    found.push(...lines.map(removal));
    for (const arm of part.arms) {
      if (isOff(arm.span)) found.push(removal(arm.span));
      else arm.parts.forEach(visit);
    }
  };
  outlineOf(file).parts.forEach(visit);
  return found.filter((cut) => overlap(cut, whole));
}

/** Marks a place where something was left out, so that a line that held nothing else can go too. */
export const REMOVED = '\u0000';

/** The text of `gap` in pieces: the source's own, and that of the cuts that start in it. */
export function gapPieces(
  file: SourceFile,
  gap: Interval,
  cuts: readonly Cut[],
): { text: string; inserted: boolean }[] {
  const pieces: { text: string; inserted: boolean }[] = [];
  let at = gap.start;
  for (const cut of cuts) {
    if (!overlap(cut, gap) || (cut.end <= at && cut.text === '')) continue;
    if (cut.start > at) pieces.push({ text: file.text.slice(at, cut.start), inserted: false });
    pieces.push({
      text: cut.text === '' || cut.start < gap.start ? REMOVED : cut.text,
      inserted: true,
    });
    at = Math.max(at, cut.end);
  }
  if (at < gap.end) pieces.push({ text: file.text.slice(at, gap.end), inserted: false });
  return pieces;
}

export function commentsIn(file: SourceFile, interval: Interval): Span[] {
  if (!file.text.slice(interval.start, interval.end).includes('/')) return [];
  return outlineOf(file).comments.filter((comment) => within(comment, interval));
}

/** The end of the comments that follow `offset` on its line. */
export function afterTrailingComments(file: SourceFile, offset: number): number {
  const rest = file.text.slice(offset, lineEnd(file, offset));
  if (!/^\s*\/[/*]/.test(rest)) return offset;
  let end = offset;
  for (const comment of commentsIn(file, { start: offset, end: file.text.length })) {
    if (/[^ \t]/.test(file.text.slice(end, comment.start))) break;
    end = comment.end;
  }
  return end;
}

/** The blanks that open the line of `offset`, with tabs expanded. */
export function marginAt(file: SourceFile, offset: number): string {
  return /^ */.exec(expandLeadingTabs(file.text.slice(lineStart(file, offset), offset)))?.[0] ?? '';
}

export function expandLeadingTabs(text: string): string {
  return text.replace(/^[ \t]*\t/gm, (blanks) => {
    let width = 0;
    for (const blank of blanks) width += blank === '\t' ? 8 - (width % 8) : 1;
    return ' '.repeat(width);
  });
}
