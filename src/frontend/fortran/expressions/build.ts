/** Small makers of expressions and types. */

import type { BinaryOperator, Expr, Literal, OtherExpr } from '../../../ir/code.js';
import { constantValue, fixedValue } from '../../../ir/constant.js';
import type { Span } from '../../../ir/source.js';
import {
  INT,
  LONG,
  UNKNOWN,
  type Dimension,
  type ScalarType,
  type Type,
  type Variable,
} from '../../../ir/types.js';
import { rankOf } from '../forms.js';

export const REAL: ScalarType = { kind: 'real', bytes: 4 };
export const DOUBLE: ScalarType = { kind: 'real', bytes: 8 };
export const LOGICAL: ScalarType = { kind: 'logical', bytes: 4 };

export function integerLiteral(value: number, { file, start, end }: Span, type?: Type): Literal {
  const fits = Math.abs(value) < 2 ** 31;
  const span = { file, start, end };
  return { kind: 'literal', text: String(value), value, type: type ?? (fits ? INT : LONG), span };
}

/** The result of folding `sources`, which another `-D` changes if it changes them. */
export function foldedLiteral(
  value: number,
  span: Span,
  type: Type,
  sources: readonly Expr[],
): Literal {
  const configurable = sources.some((source) => fixedValue(source) === undefined);
  return { ...integerLiteral(value, span, type), configurable };
}

export function reference(variable: Variable, span: Span): Expr {
  return { kind: 'variable', variable, type: variable.type, span };
}

export function opaque(
  why: string,
  span: Span,
  operands: readonly Expr[] = [],
  type: Type = UNKNOWN,
): OtherExpr {
  return { kind: 'other', form: 'opaque', operands, type, span, hostOnly: why };
}

/** The element type of an array, or the type itself. */
export function scalarOf(type: Type): Type {
  return type.kind === 'array' ? type.element : type;
}

export function ofRank(element: Type, rank: number): Type {
  if (rank <= 0) return element;
  const dimensions = Array.from({ length: rank }, (): Dimension => ({}));
  return { kind: 'array', element, dimensions, shape: 'explicit' };
}

export function vectorOf(element: Type, length: number | undefined, span: Span): Type {
  const upper = length === undefined ? undefined : integerLiteral(length, span);
  return {
    kind: 'array',
    element,
    dimensions: [{ lower: integerLiteral(1, span), upper }],
    shape: 'explicit',
  };
}

/** The type of an elemental operation on `operands`. */
export function elementwise(element: Type, operands: readonly (Expr | undefined)[]): Type {
  let rank = 0;
  for (const operand of operands) if (operand) rank = Math.max(rank, rankOf(operand.type));
  return ofRank(element, rank);
}

export function extentOf({ lower, upper }: Dimension): number | undefined {
  const [first, last] = [lower && constantValue(lower), upper && constantValue(upper)];
  return first === undefined || last === undefined ? undefined : Math.max(0, last - first + 1);
}

/** The number of elements, where it is constant. */
export function sizeOf(type: Type): number | undefined {
  const dimensions = type.kind === 'array' ? type.dimensions : [];
  const size = dimensions.reduce((product, dimension) => product * (extentOf(dimension) ?? NaN), 1);
  return Number.isNaN(size) ? undefined : size;
}

export function sameScalar(a: Type, b: Type): boolean {
  if (a.kind === 'record') return b.kind === 'record' && a.definition === b.definition;
  return (
    'bytes' in a &&
    'bytes' in b &&
    a.kind === b.kind &&
    (a.bytes === b.bytes || a.kind === 'character')
  );
}

export function converted(operand: Expr, element: Type, span = operand.span): Expr {
  if (sameScalar(scalarOf(operand.type), element) || !('bytes' in element)) return operand;
  const plain = { kind: element.kind, bytes: element.bytes };
  return { kind: 'cast', operand, type: elementwise(plain, [operand]), span };
}

export function parenthesised(operand: Expr, span = operand.span): Expr {
  return {
    kind: 'unary',
    operator: '()',
    operand,
    type: elementwise(scalarOf(operand.type), [operand]),
    span,
  };
}

export function integerOperation(left: Expr, operator: BinaryOperator, right: Expr): Expr {
  const isLong = [left.type, right.type].some(
    (type) => type.kind === 'integer' && type.bytes === 8,
  );
  return { kind: 'binary', operator, left, right, type: isLong ? LONG : INT, span: left.span };
}
