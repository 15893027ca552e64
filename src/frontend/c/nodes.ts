/** Makers of IR expressions, and what the front end's own nodes carry for the device printer. */

import type { Call, Expr, OtherExpr } from '../../ir/code.js';
import type { Span } from '../../ir/source.js';
import { UNKNOWN } from '../../ir/types.js';
import { deduced, pointerTo, targetOf, type CType } from './c-types.js';
import type { Context } from './context.js';
import type { CProcedure } from './procedures.js';
import { TokenSpan, type TokenRange } from './token-list.js';

export interface CCall extends Call {
  /** The tokens before the parenthesis. Absent for an operator or a constructor. */
  readonly target?: TokenRange;
  /** Its template arguments. */
  readonly templateArguments?: TokenRange;
  /** Its first argument is the object. */
  readonly isMethod?: boolean;
  /** The object's type is not known, so any method of this name may be meant. */
  readonly dependent?: boolean;
}

/** One value of a braced list. */
export interface ListItem {
  /** `.x` and `[3]` before the `=`. */
  readonly designators: readonly (string | Expr)[];
  readonly value: Expr;
}

export interface COther extends OtherExpr {
  /** Of a `list` or a `compound-literal`. */
  readonly items?: readonly ListItem[];
  /** What a `sizeof` measures. */
  readonly measured?: Expr;
  readonly lambda?: CProcedure;
}

/** Marks `expr` as the one that its tokens spell. */
export function written<T extends Expr>(expr: T): T {
  if (expr.span instanceof TokenSpan) expr.span.owner = expr;
  return expr;
}

/** The type of what cannot be seen into: the C++ compiler will know it. */
export function opaque({ cpp }: Context): CType {
  return cpp ? deduced() : UNKNOWN;
}

export function other(
  form: string,
  type: CType,
  span: Span,
  operands: readonly Expr[] = [],
  hostOnly?: string,
): COther {
  return { kind: 'other', form, operands, type, span, hostOnly };
}

export function noteWrite({ body }: Context, target: Expr): void {
  if (target.kind !== 'variable' || !body) return;
  body.writes.set(target.variable, (body.writes.get(target.variable) ?? 0) + 1);
}

export function addressOf(context: Context, operand: Expr, span: Span): Expr {
  noteWrite(context, operand);
  return { kind: 'unary', operator: '&', operand, type: pointerTo(operand.type), span };
}

/** `*base`, or `base[subscript]`. */
export function elementOf(context: Context, base: Expr, span: Span, subscript?: Expr): Expr {
  const type = targetOf(base.type) ?? opaque(context);
  return { kind: 'element', base, subscripts: subscript ? [subscript] : [], type, span };
}

/** The variables that unparsed tokens name. */
export function variablesIn({ list, scope }: Context, { from, to }: TokenRange): Expr[] {
  const found: Expr[] = [];
  for (let at = from; at < to; at++) {
    const entity = list.isIdentifier(at) ? scope.lookup(list.text(at)) : undefined;
    if (entity?.kind !== 'variable' || /^(\.|->)$/.test(list.text(at - 1))) continue;
    const { variable } = entity;
    found.push(
      written({ kind: 'variable', variable, type: variable.type, span: list.span(at, at + 1) }),
    );
  }
  return found;
}
