/**
 * Prints tokens as the user wrote them, with patches applied. A macro stays as it is unless only part
 * of it is printed or a patch falls inside it; then its expansion is printed.
 */

import type { Preprocessed } from '../../../frontend/c/preprocessor/result.js';
import { aliasLength, joined } from '../../../frontend/c/spelling.js';
import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import { textOf, type SourceFile, type Span } from '../../../ir/source.js';
import {
  expandLeadingTabs,
  gapPieces,
  marginAt,
  removals,
  REMOVED,
  type Interval,
} from './gaps.js';
import { withPatchedArguments } from './macro-arguments.js';
import type { Patches } from './patches.js';

/** A run of tokens that is printed at once, and the source text from which it comes. */
interface Run extends TokenRange {
  readonly text: string;
  readonly isOriginal: boolean;
  readonly first: Span;
  readonly last: Span;
}

export interface Excerpt extends TokenRange {
  readonly list: TokenList;
  /** Source text around the tokens to print too. */
  readonly bounds?: Span;
}

export function printExcerpt(source: Preprocessed, excerpt: Excerpt, patches: Patches): string {
  const runs = runsOf(source, excerpt, patches);
  const { bounds } = excerpt;
  const origin = bounds ?? runs[0]?.first;
  if (!origin) return '';
  const { file } = origin;
  const gaps = gapsAround(runs, file, bounds);
  const present = gaps.filter((gap) => gap !== undefined);
  const cuts = [...patches.cuts, ...removals(source, file, present, patches.cuts)];
  cuts.sort((a, b) => a.start - b.start || b.text.length - a.text.length);
  const output = new Output(marginAt(file, origin.start));
  gaps.forEach((gap, index) => {
    for (const { text, inserted } of gap ? gapPieces(file, gap, cuts) : [])
      output.add(text, inserted);
    const run = runs[index];
    if (!run) return;
    if (!gap && index > 0)
      output.separate(run.text, excerpt.list.token(run.from).spaceBefore || isNewUnit(runs, index));
    output.add(patches.before.get(run.from) ?? '', true);
    output.add(run.text, !run.isOriginal);
    output.add(patches.after.get(run.to - 1) ?? '', true);
  });
  return output.finish();
}

function isNewUnit(runs: readonly Run[], index: number): boolean {
  return runs[index - 1]?.last !== runs[index]?.first;
}

/** The gap before each run and after the last. There is none inside a macro, or outside `file`. */
function gapsAround(
  runs: readonly Run[],
  file: SourceFile,
  bounds: Span | undefined,
): (Interval | undefined)[] {
  let end = bounds?.start;
  const gapTo = (start: number | undefined): Interval | undefined =>
    end !== undefined && start !== undefined && end <= start
      ? { start: end, end: start }
      : undefined;
  const gaps = runs.map(({ first, last }) => {
    const gap = first.file === file ? gapTo(first.start) : undefined;
    if (last.file === file) end = last.end;
    return gap;
  });
  return [...gaps, gapTo(bounds?.end)];
}

function runsOf(source: Preprocessed, { list, from, to }: Excerpt, patches: Patches): Run[] {
  const runs: Run[] = [];
  for (let at = from; at < to;) {
    const token = list.token(at);
    const plain = patches.replaced.get(at) ?? { to: at + 1, text: token.text };
    const run = (token.invocation && macroRun(source, { list, from: at, to }, patches)) ?? {
      ...plain,
      isOriginal: false,
    };
    runs.push({ ...run, from: at, first: token.outerSpan, last: list.token(run.to - 1).outerSpan });
    at = run.to;
  }
  return runs;
}

/** The macro whose expansion starts the excerpt, if it can be printed in place of that. */
function macroRun(
  source: Preprocessed,
  { list, from, to }: Excerpt,
  patches: Patches,
): Pick<Run, 'to' | 'text' | 'isOriginal'> | undefined {
  const { outerSpan, alias } = list.token(from);
  const end = wholeInvocationEnd(list, from);
  if (holdsDirective(source, outerSpan)) {
    if (alias?.name === textOf(outerSpan)) return undefined;
  } else if (end <= to) {
    const text = patches.changesInside(from, end)
      ? withPatchedArguments(list, { from, to: end }, outerSpan, patches)
      : textOf(outerSpan);
    if (text !== undefined) return { to: end, text, isOriginal: true };
  }
  const folded = from + aliasLength(list.tokens, from, to);
  if (!alias || folded === from || patches.changesInside(from, folded)) return undefined;
  return { to: folded, text: alias.name, isOriginal: false };
}

/** The position after the expansion that starts at `at`; infinity if it starts earlier. */
function wholeInvocationEnd({ tokens }: TokenList, at: number): number {
  const invocation = tokens[at]?.outerSpan;
  if (tokens[at - 1]?.outerSpan === invocation) return Infinity;
  let end = at + 1;
  while (tokens[end]?.outerSpan === invocation) end++;
  return end;
}

function holdsDirective({ directives }: Preprocessed, invocation: Span): boolean {
  return directives.some(
    ({ span, fromMacro }) =>
      fromMacro && span.file === invocation.file && span.start === invocation.start,
  );
}

/** Gathers text at the indentation of the source, and takes the margin off at the end. */
class Output {
  private text: string;

  constructor(margin: string) {
    this.text = margin;
  }

  /** Inserted text of several lines is indented like the line on which it starts. */
  add(text: string, inserted: boolean): void {
    if (!inserted || !text.includes('\n')) {
      this.text += text;
      return;
    }
    const line = this.text.slice(this.text.lastIndexOf('\n') + 1).replaceAll(REMOVED, '');
    const margin = /^[ \t]*/.exec(line)?.[0] ?? '';
    const opening = text.startsWith('#') && line !== margin ? `\n${margin}` : '';
    this.text += opening + text.replace(/\n(?=[^\n#])/g, `\n${margin}`);
  }

  separate(next: string, wanted: boolean): void {
    if (
      !/\s$/.test(this.text.slice(-1)) &&
      joined(this.text.slice(-1), next.slice(0, 1), wanted).includes(' ')
    )
      this.text += ' ';
  }

  finish(): string {
    const lines = this.text
      .split('\n')
      .filter((line) => !line.includes(REMOVED) || line.replaceAll(REMOVED, '').trim() !== '')
      .map((line) => expandLeadingTabs(line.replaceAll(REMOVED, '')).trimEnd());
    while (lines[0] === '') lines.shift();
    while (lines.at(-1) === '') lines.pop();
    const isControl = (line: string): boolean => line.trimStart().startsWith('#');
    const isCode = (line: string): boolean =>
      line !== '' && !isControl(line) && !/^\s*(\/[/*]|\*[\s/]|\*$)/.test(line);
    const blanks = new RegExp(`^ {0,${String(lines.find(isCode)?.search(/\S/) ?? 0)}}`);
    return lines
      .map((line) => (isControl(line) ? line.trimStart() : line.replace(blanks, '')))
      .join('\n')
      .trimStart();
  }
}
