/** Edits of Fortran text that keep its lines, labels and conditionals sound. */

import { indentAt, statementAround, type Style } from '../../../frontend/fortran/layout.js';
import type { Construct, Stmt } from '../../../ir/code.js';
import { lineEnd, lineStart, pointAt, textOf, type Edit, type Span } from '../../../ir/source.js';
import type { Procedure } from '../../../ir/unit.js';
import { codes } from './codes.js';
import { layOut } from './lines.js';

const SENTINEL = /^([ \t]*!|[c*])\$(?=acc|omp)/gim;
/** A line that is code, or starts a comment. */
const CODE_LINE = { free: /^[ \t]*[^\s!#]/gm, fixed: /^(?:[\d ]{5}[ 0]|\t) *[^\s!#]/gm };

/** Directive lines as comments. Columns stay as they are. */
export function asComment(text: string): string {
  const commented = text.replace(SENTINEL, '$1 ');
  // A macro stands for the sentinel.
  return commented === text ? text.replace(/^(?![ \t]*#)/gm, '! ') : commented;
}

/** `span` up to the end of its last line, or to a `;` after it. */
export function toLineEnd(span: Span): Span {
  const end = lineEnd(span.file, span.end);
  return /^\s*;/.test(span.file.text.slice(span.end, end)) ? span : { ...span, end };
}

/** Whether its conditionals open and close inside it. */
export function isBalanced(text: string): boolean {
  let depth = 0;
  for (const [, word] of text.matchAll(/^[ \t]*#[ \t]*(if|el|endif)/gm)) {
    if (word === 'if') depth++;
    else if (depth === 0) return false;
    else if (word === 'endif') depth--;
  }
  return depth === 0;
}

/** A directive in the first column says nothing about the indentation; the code after it does. */
export function indentFor({ file, start, end }: Span, { fixed }: Style): string {
  const own = file.text.slice(lineStart(file, start), start);
  if (!fixed && own !== '' && own.trim() === '') return own;
  const code = fixed ? CODE_LINE.fixed : CODE_LINE.free;
  code.lastIndex = end;
  return indentAt(pointAt(file, code.exec(file.text)?.index ?? start), fixed);
}

/** The directive as a comment, then `lines`. */
export function commentOut(directive: Span, lines = ''): Edit {
  const span = toLineEnd(directive);
  return { span, text: asComment(textOf(span)) + (lines && `\n${lines}`) };
}

/** OpenMP directives for the same loop as a compute construct, which have no loop once it is a kernel. */
export function rivalDirectives({ span }: Construct): Span[] {
  const { file } = span;
  const from = lineStart(file, span.start);
  let start = from;
  while (
    start > 0 &&
    /^(?:[ \t]*!|[c*])\$omp/i.test(file.text.slice(lineStart(file, start - 1), start))
  )
    start = lineStart(file, start - 1);
  const opening =
    /^(?:[ \t]*!|[c*])\$omp\s+(?:(?:parallel|target|teams|distribute)\s*)*(?:do|simd|loop|workshare)\b/im.exec(
      file.text.slice(start, from),
    );
  if (!opening) return [];
  const after = lineEnd(file, span.end) + 1;
  const closing =
    /^(?:[ \t]*!|[c*])\$omp\s+end\s*(?:(?:parallel|target|teams|distribute)\s*)*(?:do|simd|loop|workshare)\b/i.test(
      file.text.slice(after, lineEnd(file, after)),
    );
  return [
    { file, start: start + opening.index, end: from - 1 },
    ...(closing ? [{ file, start: after, end: lineEnd(file, after) }] : []),
  ];
}

/**
 * Makes a block of the logical `if` whose action is `span`. The edits replace the characters beside
 * the action, so that they count once however many directives ask for them.
 */
function asBlockIf(span: Span, outer: string, indent: string, style: Style): Edit[] {
  const { file, start } = span;
  const end = toLineEnd(span).end;
  const opening = `${file.text.charAt(start - 1)}${style.upperCase ? 'THEN' : 'then'}\n${indent}`;
  const closing = `\n${layOut('end if', outer, style)}${file.text.charAt(end)}`;
  return [
    { span: { file, start: start - 1, end: start }, text: opening },
    { span: { file, start: end, end: Math.min(end + 1, file.text.length) }, text: closing },
  ];
}

/** Its line has text past the last column, which must stay there. */
export function isPinned({ file, start }: Span, { fixed, lineLength }: Style): boolean {
  return fixed && lineEnd(file, start) - lineStart(file, start) > lineLength;
}

export function withoutLabel(span: Span): Span {
  return { ...span, start: span.start + (/^\d[\d\s]*/.exec(textOf(span))?.[0].length ?? 0) };
}

/** Runs `before` and `after` around a simple statement. Its label stays in front. */
export function aroundStatement(
  { span }: Stmt,
  procedure: Procedure,
  before: string,
  after: string,
  style: Style,
): Edit[] {
  const { file } = span;
  const whole = statementAround(procedure, span)?.span ?? span;
  const isAction = whole.start < span.start;
  const outer = indentAt(whole, style.fixed);
  const { start } = withoutLabel(span);
  const column = start - lineStart(file, start);
  const pinned = isPinned(span, style);
  const indent = isAction ? `${outer}  ` : outer;
  const resumed = pinned ? ' '.repeat(column) : indent;
  const edits = isAction ? asBlockIf(span, outer, before ? indent : resumed, style) : [];
  if (before) {
    const text = `${layOut(before, indent, style).trimStart()}\n${resumed}`;
    edits.push({ span: pointAt(file, start), text });
  }
  if (after)
    edits.push({
      span: pointAt(file, toLineEnd(span).end),
      text: `\n${layOut(after, indent, style)}`,
    });
  return edits;
}

/** The same before a jump, which must be a statement of its own. */
export function beforeJump(jump: Stmt, procedure: Procedure, lines: string, style: Style): Edit[] {
  if (
    /^\d*(?:return|goto\d|exit|cycle|(?:error)?stop)/i.test(textOf(jump.span).replace(/\s/g, ''))
  ) {
    return aroundStatement(jump, procedure, lines, '', style);
  }
  const help = 'test the condition with an `if`, and leave with a plain `go to`';
  throw codes.refusal(
    'no-place-for-calls',
    jump.span,
    'this statement may jump out of a data region',
    help,
  );
}
