/** The shape of an array expression, as the subscripts that each of its dimensions runs through. */

import { rankOf } from '../../../../frontend/fortran/forms.js';
import type { Call, Expr, Range } from '../../../../ir/code.js';
import { constantValue, fixedValue } from '../../../../ir/constant.js';
import type { ScalarType, Type } from '../../../../ir/types.js';
import { operandsOf, rootOf } from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { plus, quotient, total } from './arithmetic.js';
import { intrinsic, isIntrinsic, literal, roleOf } from './build.js';

export interface Axis {
  readonly first: Expr;
  readonly last: Expr;
  /** Absent for 1. */
  readonly step?: Expr;
  /** A simpler spelling of `first`, which holds unless the axis is empty. */
  readonly start?: Expr;
}

/** The types in which array views give their bounds: only an array of rank one can pass 2**31. */
const LONG_BOUND: ScalarType = { kind: 'integer', bytes: 8 };
const BOUND: ScalarType = { kind: 'integer', bytes: 4 };

export function isViewBound(type: Type): boolean {
  return type === BOUND || type === LONG_BOUND;
}

export function isArray(expr: Expr | Range | undefined): boolean {
  return expr !== undefined && (expr.kind === 'range' || rankOf(expr.type) > 0);
}

/** A variable or component that is an array by itself, and so has bounds of its own. */
export function isWholeArray(expr: Expr): boolean {
  if (!isArray(expr)) return false;
  return expr.kind === 'variable' || (expr.kind === 'member' && !isArray(expr.base));
}

export function fromOne(count: Expr): Axis {
  return { first: literal(1, count.span), last: count };
}

/** The number of elements, or a negative number for some empty axes. */
export function signedCount({ first, last, step = literal(1, first.span) }: Axis): Expr {
  if ((fixedValue(step) ?? 0) >= 0) return quotient(total([last, step], [first]), step);
  const size = total([literal(0, step.span)], [step]);
  return quotient(total([first, size], [last]), size);
}

export function countOf(axis: Axis): Expr {
  const count = signedCount(axis);
  const value = fixedValue(count);
  if (value !== undefined) return literal(Math.max(0, value), count.span);

  return intrinsic('max', count.type, count.span, count, literal(0, count.span));
}

/** Dimension `index`, from 0, of a whole array. */
export function ownAxis(array: Expr, index: number): Axis {
  const { type, span } = array;
  const declared = type.kind === 'array' ? type.dimensions[index] : undefined;
  const fixed = (bound?: Expr): Expr | undefined =>
    bound && fixedValue(bound) !== undefined ? bound : undefined;
  const [lower, upper] = [fixed(declared?.lower), fixed(declared?.upper)];
  if (lower && upper) return { first: lower, last: upper };
  // Nothing changes what a temporary's bounds were computed from while it lives.
  if (array.kind === 'variable' && roleOf(array.variable) && declared?.lower && declared.upper) {
    return { first: declared.lower, last: declared.upper };
  }
  const ask = (name: string): Expr =>
    intrinsic(name, rankOf(type) === 1 ? LONG_BOUND : BOUND, span, array, literal(index + 1, span));
  const deferred = type.kind === 'array' && ['allocatable', 'pointer'].includes(type.shape);
  const start = deferred ? undefined : lower;
  const first = start && fixedValue(start) === 1 ? start : ask('lbound');
  return { first, last: ask('ubound'), start };
}

export function rangeAxis(array: Expr, index: number, { lower, upper, step }: Range): Axis {
  const own = ownAxis(array, index);
  return {
    first: lower ?? own.first,
    last: upper ?? own.last,
    step: step && fixedValue(step) !== 1 ? step : undefined,
    start: lower ? undefined : own.start,
  };
}

/** The `dim` argument, from 0. Loops are nested by it, so it must be a constant. */
export function dimensionOf(call: Call, dim: Expr | undefined, rank: number): number {
  const value = dim && rank > 1 ? constantValue(dim) : 1;
  if (value !== undefined && value >= 1 && value <= rank) return value - 1;
  throw codes.refusal(
    'fortran-device-intrinsic',
    (dim ?? call).span,
    `the dim argument of ${call.name} is not a constant from 1 to ${String(rank)}`,
    'branch on the dimension, and give each call a constant',
  );
}

export function argumentOf(call: Call, index: number): Expr {
  const argument = call.arguments[index];
  if (argument) return argument;
  throw codes.refusal(
    'fortran-device-intrinsic',
    call.span,
    `argument ${String(index + 1)} of ${call.name} is missing`,
    'give the intrinsic the arguments that the standard requires',
  );
}

/** Those that combine the elements along a dimension, and where they take `dim`. */
// prettier-ignore
export const ALONG_DIMENSION: ReadonlyMap<string, number> = new Map([
  ...['sum', 'product', 'maxval', 'minval', 'iall', 'iany', 'iparity', 'any', 'all', 'parity',
    'count', 'norm2', 'maxloc', 'minloc'].map((name): [string, number] => [name, 1]),
  ['findloc', 2],
]);

/** Intrinsics whose element at one position reads their arguments at others. */
export function rearranges(call: Call): boolean {
  const names = ['transpose', 'matmul', 'spread', 'reshape', 'cshift', 'eoshift'];
  return ALONG_DIMENSION.has(call.name) || names.includes(call.name);
}

function rearrangedAxes(call: Call): Axis[] {
  const source = axesOf(argumentOf(call, 0));
  switch (call.name) {
    case 'cshift':
    case 'eoshift':
      return source;
    case 'transpose':
      return source.toReversed();
    case 'matmul':
      return [...source.slice(0, -1), ...axesOf(argumentOf(call, 1)).slice(1)];
    case 'spread': {
      const dim = dimensionOf(call, call.arguments[1], source.length + 1);
      return source.toSpliced(dim, 0, fromOne(argumentOf(call, 2)));
    }
    case 'reshape':
      return operandsOf(argumentOf(call, 1)).map(fromOne);
    default: {
      const dim = call.arguments[ALONG_DIMENSION.get(call.name) ?? 1];
      return source.toSpliced(dimensionOf(call, dim, source.length), 1);
    }
  }
}

/** Empty for a scalar. The expression has been through `simplify`. */
export function axesOf(expr: Expr): Axis[] {
  if (!isArray(expr)) return [];
  if (isWholeArray(expr)) {
    return Array.from({ length: rankOf(expr.type) }, (_, index) => ownAxis(expr, index));
  }
  if (expr.kind === 'element' && expr.subscripts.some(isArray)) {
    return expr.subscripts.flatMap((subscript, index) =>
      subscript.kind === 'range' ? [rangeAxis(expr.base, index, subscript)] : axesOf(subscript),
    );
  }
  if (isIntrinsic(expr) && rearranges(expr)) return rearrangedAxes(expr);
  const arrays = operandsOf(expr).filter(isArray);
  const source = arrays.find((each) => !rootOf(each)?.optional) ?? arrays[0];
  return source ? axesOf(source) : [];
}

/** A place along an axis: `index`, in a numbering that starts at `first`. */
export interface Position {
  readonly index: Expr;
  readonly first: Expr;
}

/** Counted from 0. */
export function ordinalOf({ index, first }: Position): Expr {
  return total([index], [first]);
}

export function atOrdinal(ordinal: Expr): Position {
  return { index: ordinal, first: literal(0, ordinal.span) };
}

/** Counted from 1. */
export function placeOf(position: Position): Expr {
  return plus(ordinalOf(position), 1);
}
