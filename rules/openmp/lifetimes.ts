/** Ends a mapping that is made of statements wherever control leaves its extent. */

import { callsIn } from '../../src/analysis/calls.js';
import { BRACES, type Frame } from '../../src/emit/openmp/editor.js';
import type { Line } from '../../src/emit/openmp/lines.js';
import { indentAt, placesOf, statementAround, styleOf } from '../../src/frontend/fortran/layout.js';
import type { Jump, Stmt } from '../../src/ir/code.js';
import { lineStart, pointAt, textOf, type Edit } from '../../src/ir/source.js';
import type { Procedure } from '../../src/ir/unit.js';
import { listOf } from '../../src/ir/walk.js';
import { codes } from './codes.js';
import type { Context } from './context.js';
import { standsInBlock } from './placement.js';

/** Runs `lines` before a jump. */
export function beforeLeaving(
  jump: Jump,
  lines: readonly Line[],
  procedure: Procedure,
  context: Context,
): Edit[] {
  const { editor } = context;
  if (lines.length === 0) return [];
  if (callsIn(jump).some(({ callee }) => callee.kind !== 'intrinsic')) {
    const message = 'this statement calls a function while it leaves a data region';
    throw codes.refusal(
      'leaves-data',
      jump.span,
      message,
      'keep the result in a variable, and return that',
    );
  }
  if (context.isFortran)
    return aroundAction(jump, { before: lines, after: [] }, procedure, context);
  const braces = standsInBlock(jump, procedure) ? { before: [], after: [] } : BRACES;
  return [
    ...editor.before(jump.span, [...braces.before, ...lines]),
    ...editor.after(jump.span, braces.after),
  ];
}

/** Fortran: runs lines around a simple statement, which may be the action of a logical `if`. */
export function aroundAction(
  stmt: Stmt,
  { before, after }: Frame,
  procedure: Procedure,
  { editor, unit }: Context,
): Edit[] {
  const { span } = stmt;
  const whole = statementAround(procedure, span)?.span ?? span;
  const hasLabel = /^\s*\d/.test(
    span.file.text.slice(lineStart(span.file, whole.start), whole.end),
  );
  if (whole.start >= span.start && !hasLabel)
    return [...editor.before(span, before), ...editor.after(span, after)];
  const { upperCase, fixed } = styleOf(unit);
  const start = span.start + (/^\d[\d\s]*/.exec(textOf(span))?.[0].length ?? 0);
  const isAction = /\)\s*&?\s*&?\s*$/.test(span.file.text.slice(whole.start, start));
  const word = isAction ? 'then' : 'continue';
  // In fixed form, what lies past the last column must stay there.
  const resumed = fixed ? ' '.repeat(start - lineStart(span.file, start)) : indentAt(whole, false);
  const inserted = editor
    .before({ ...whole, end: whole.start }, before)
    .map(({ text }) => text.replace(/^\n/, ''));
  return [
    {
      span: pointAt(span.file, start),
      text: `${upperCase ? word.toUpperCase() : word}\n${inserted.join('')}${resumed}`,
    },
    ...editor.after(span, isAction ? [...after, { kind: 'code', text: 'end if' }] : after, whole),
  ];
}

/** Where control runs off the end of the block that holds the directive. */
export function atEnd(
  block: Stmt,
  lines: readonly Line[],
  procedure: Procedure,
  context: Context,
): Edit[] {
  const { editor } = context;
  const last = listOf(block).at(-1);
  if (!last || last.kind === 'jump') return [];
  if (!context.isFortran)
    return editor.before(pointAt(block.span.file, block.span.end - 1), lines, last.span);
  return block === procedure.body
    ? editor.at(placesOf(procedure).exit, lines)
    : editor.after(last.span, lines);
}
