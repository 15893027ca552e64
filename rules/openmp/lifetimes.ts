/** Ends a mapping that is made of statements wherever control leaves its extent. */

import { callsIn } from '../../src/analysis/calls.js';
import { BRACES, type Frame } from '../../src/emit/openmp/editor.js';
import type { Line } from '../../src/emit/openmp/lines.js';
import { statementAround, styleOf } from '../../src/frontend/fortran/layout.js';
import type { Jump, Stmt } from '../../src/ir/code.js';
import { lineStart, pointAt, textOf, type Edit } from '../../src/ir/source.js';
import type { Procedure } from '../../src/ir/unit.js';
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
  const { upperCase } = styleOf(unit);
  const start = span.start + (/^\d[\d\s]*/.exec(textOf(span))?.[0].length ?? 0);
  const isAction = /\)\s*&?\s*&?\s*$/.test(span.file.text.slice(whole.start, start));
  const word = isAction ? 'then' : 'continue';
  const resumed = ' '.repeat(start - lineStart(span.file, start));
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
