/** Where a directive stands in C text: its indentation, its braces, and the `#if` lines around it. */

import { pathTo } from '../../../analysis/liveness.js';
import type { Construct, Standalone, Stmt } from '../../../ir/code.js';
import { computeKind, type Directive } from '../../../ir/directive.js';
import {
  contains,
  indentOf,
  lineEnd,
  lineStart,
  pointAt,
  textOf,
  type Edit,
  type SourceFile,
  type Span,
} from '../../../ir/source.js';
import type { Procedure } from '../../../ir/unit.js';
import { childrenOf, statementsIn } from '../../../ir/walk.js';
import { codes } from './codes.js';

export function commentOn({ text }: Directive): string {
  return `/* acc ${text.replaceAll('*/', '* /').replaceAll('/*', '/ *')} */`;
}

export function startsLine({ file, start }: Span): boolean {
  return file.text.slice(lineStart(file, start), start).trim() === '';
}

/** Puts indented lines in place of `span`, and of the blanks before it. */
export function linesAt(span: Span, lines: string): Edit {
  return startsLine(span)
    ? {
        span: { file: span.file, start: lineStart(span.file, span.start), end: span.end },
        text: lines,
      }
    : { span, text: `\n${lines}` };
}

export function parentOf(stmt: Stmt, procedure: Procedure | undefined): Stmt | undefined {
  return procedure && pathTo(procedure.body, stmt)?.at(-2);
}

/** Whether no other construct in the same block could declare the same names, and no jump could pass them. */
export function isOnlyConstruct(construct: Construct, procedure: Procedure): boolean {
  const siblings = childrenOf(parentOf(construct, procedure) ?? construct);
  return siblings.every(
    (stmt) => stmt === construct || (stmt.kind !== 'construct' && stmt.kind !== 'label'),
  );
}

export function isLastRegion(stmt: Stmt, { body }: Procedure): boolean {
  return (
    statementsIn(body).findLast(
      (each) => each.kind === 'construct' && computeKind(each.directive),
    ) === stmt
  );
}

/** The end of a statement, past a comment that ends its line. */
export function afterStatement({ file, end }: Span): Span {
  const comment = /^[ \t]*(\/\/.*|\/\*.*\*\/[ \t]*)$/.exec(
    file.text.slice(end, lineEnd(file, end)),
  );
  return pointAt(file, end + (comment?.[0].length ?? 0));
}

/** Directives often stand in the first column, so the code around one tells its indentation. */
export function marginOf(stmt: Stmt, procedure: Procedure | undefined): string {
  if (stmt.kind === 'construct') return marginOf(stmt.body, procedure);
  if (stmt.kind !== 'directive') return indentOf(stmt.span);
  const parent = parentOf(stmt, procedure);
  const sibling =
    parent &&
    childrenOf(parent).find(
      (each) => each.kind !== 'directive' && each.kind !== 'label' && startsLine(each.span),
    );
  return sibling ? marginOf(sibling, procedure) : indentOf(stmt.span);
}

/** One level of the procedure's indentation. */
export function indentUnit(procedure: Procedure | undefined): string {
  const first = procedure?.body.body.find(
    ({ kind, span }) => kind !== 'directive' && startsLine(span),
  );
  const unit =
    first && procedure ? marginOf(first, procedure).slice(indentOf(procedure.span).length) : '';
  return unit === '' ? '  ' : unit;
}

/** The preprocessor lines of `text`, each with its offset. */
export function preprocessorLines(
  text: string,
): { name: string; rest: string; start: number; end: number }[] {
  const code = text.replace(/\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"/g, (match) =>
    match.startsWith('"') ? match : match.replace(/[^\n]/g, ' '),
  );
  return [...code.matchAll(/^[ \t]*#[ \t]*(\w+)((?:\\\n|.)*)/gm)].map((match) => ({
    name: match[1] ?? '',
    rest: (match[2] ?? '').trim(),
    start: match.index,
    end: match.index + match[0].length,
  }));
}

/** Whether every `#if` group that the text touches lies inside it. */
export function isBalanced(span: Span): boolean {
  let depth = 0;
  for (const { name } of preprocessorLines(textOf(span))) {
    if (name.startsWith('if')) depth++;
    else if (depth === 0 && (name === 'endif' || name.startsWith('el'))) return false;
    else if (name === 'endif') depth--;
  }
  return depth === 0;
}

/** Whether the directive's own branch is `#ifdef _OPENACC`, which is always on in the output. */
export function isUnderOpenAcc({ file, start }: Span): boolean {
  const open: string[] = [];
  for (const { name, rest } of preprocessorLines(file.text.slice(0, start))) {
    if (name === 'endif' || name.startsWith('el')) open.pop();
    if (name.startsWith('if') || name.startsWith('el')) open.push(`${name} ${rest}`);
  }
  return /^(ifdef _OPENACC|if (defined[ (]*)?_OPENACC[ )]*)$/.test(open.at(-1) ?? '');
}

/** The `#define` and `#undef` lines of a region, with their conditions: code after it may need them. */
export function keptLines(span: Span): string[] {
  const text = textOf(span);
  const lines = preprocessorLines(text).filter(
    ({ name }) => name !== 'pragma' && name !== 'include',
  );
  return lines.some(({ name }) => name === 'define' || name === 'undef')
    ? lines.map(({ start, end }) => text.slice(start, end).trim())
    : [];
}

/** After the first run of system includes, where none of the user's macros can disturb a header yet. */
export function includePoint(file: SourceFile): Span {
  let depth = 0;
  let end: number | undefined;
  for (const line of preprocessorLines(file.text)) {
    const isSystem = line.name === 'include' && line.rest.startsWith('<') && depth === 0;
    if (end !== undefined && (!isSystem || file.text.slice(end, line.start).trim() !== '')) break;
    if (isSystem && !/[{;]/.test(file.text.slice(topOf(file).start, line.start))) end = line.end;
    depth += line.name.startsWith('if') ? 1 : line.name === 'endif' ? -1 : 0;
  }
  return end === undefined || end >= file.text.length
    ? topOf(file)
    : pointAt(file, file.text.indexOf('\n', end) + 1);
}

/** After the comment that opens the file. */
export function topOf(file: SourceFile): Span {
  const opening = /^(?:\s*(?:\/\*[^]*?\*\/|\/\/.*)[ \t]*\n)*\n*/.exec(file.text);
  return pointAt(file, opening?.[0].length ?? 0);
}

/** Where a declaration can go before a procedure and the comment on it. */
export function beforeProcedure({ span }: Procedure): Span {
  const { file } = span;
  if (!startsLine(span)) return pointAt(file, span.start);
  let start = lineStart(file, span.start);
  for (;;) {
    const previous = file.text.slice(lineStart(file, Math.max(start - 1, 0)), start).trim();
    const opens = previous.endsWith('*/')
      ? file.text.lastIndexOf('/*', start)
      : previous.startsWith('//')
        ? start - 1
        : -1;
    if (
      start === 0 ||
      opens < 0 ||
      (previous.endsWith('*/') && !startsLine(pointAt(file, opens))) ||
      lineStart(file, opens) === 0
    )
      return pointAt(file, start);
    start = lineStart(file, opens);
  }
}
