/**
 * Takes out of an expression whatever needs statements of its own: reductions, constructors, calls
 * with copied arguments. In what is left, scalars hold no array operation, and arrays can be read
 * element by element.
 */

import { isExprForm, rankOf } from '../../../../frontend/fortran/forms.js';
import type { Call, Expr } from '../../../../ir/code.js';
import { codes } from '../codes.js';
import { lowerCall } from './arguments.js';
import {
  ALONG_DIMENSION,
  argumentOf,
  atOrdinal,
  axesOf,
  countOf,
  dimensionOf,
  isArray,
  isWholeArray,
} from './axes.js';
import { cast, intrinsic, literal, sameType, scalarOf } from './build.js';
import { constructArray, constructRecord, isScalarItem, sizeOf } from './constructors.js';
import type { Context } from './context.js';
import { elementAt } from './elements.js';
import { mapOperands } from './map.js';
import { locateAll, productElement, reduceAlong } from './reductions.js';

function unsupported(call: Call, what: string): Error {
  const message = `${what} is not translated in kernels`;
  return codes.refusal('fortran-device-intrinsic', call.span, message, 'write it as a do loop');
}

function listed(items: readonly Expr[], like: Expr): Expr {
  return {
    kind: 'other',
    form: 'array-constructor',
    operands: items,
    type: like.type,
    span: like.span,
  };
}

/** `size`, `lbound`, `ubound` and `shape`. Only whole arrays keep such calls, and only for scalars. */
function measure(call: Call, context: Context): Expr {
  const array = argumentOf(call, 0);
  const type = scalarOf(call.type);
  const rank = rankOf(array.type);
  const along = (name: string, dim: Expr): Expr => {
    if (isWholeArray(array)) return intrinsic(name, type, call.span, array, dim);
    const axis = axesOf(array)[dimensionOf(call, dim, rank)];
    return typed(name === 'lbound' || !axis ? literal(1, call.span) : countOf(axis));
  };
  const typed = (value: Expr): Expr => (sameType(value.type, type) ? value : cast(value, type));
  if (isArray(call)) {
    const name = call.name === 'shape' ? 'size' : call.name;
    const items = Array.from({ length: rank }, (_, dim) =>
      along(name, literal(dim + 1, call.span)),
    );
    return simplify(listed(items, call), context);
  }
  const dim = call.arguments[1];
  if (dim) return along(call.name, dim);
  return isWholeArray(array) ? call : typed(sizeOf(axesOf(array), call));
}

/** Spells the shape as a list of scalars, which is where `axesOf` looks for it. */
function reshape(call: Call, context: Context): Expr {
  if (call.arguments[2] ?? call.arguments[3]) throw unsupported(call, 'reshape with pad or order');
  const given = argumentOf(call, 1);
  const rank = rankOf(call.type);
  const source = simplify(argumentOf(call, 0), context);
  if (isExprForm(given, 'array-constructor') && given.operands.every(isScalarItem)) {
    return { ...call, arguments: [source, mapOperands(given, (each) => simplify(each, context))] };
  }
  const shape = simplify(given, context);
  const extents = Array.from({ length: rank }, (_, dim) =>
    elementAt(shape, [atOrdinal(literal(dim, call.span))], context),
  );
  return { ...call, arguments: [source, listed(extents, given)] };
}

function simplifyIntrinsic(whole: Call, context: Context, into?: Expr): Expr {
  if (whole.name === 'reshape') return reshape(whole, context);
  const call = {
    ...whole,
    arguments: whole.arguments.map((each) => each && simplify(each, context)),
  };
  const { name } = call;
  if (['size', 'lbound', 'ubound', 'shape'].includes(name)) return measure(call, context);
  if (name === 'dot_product') return productElement(call, [], context, into);
  if (name === 'pack' || name === 'unpack') throw unsupported(call, name);
  if (name === 'transfer' && [call, ...call.arguments].some(isArray)) {
    throw unsupported(call, 'transfer of arrays');
  }
  const dimAt = ALONG_DIMENSION.get(name);
  if (dimAt === undefined) return call;
  if (name.endsWith('loc') && !call.arguments[dimAt]) return locateAll(call, context);
  return isArray(call) ? call : reduceAlong(call, [], context, into);
}

/** Where `expr` is itself a reduction, `into` may serve as its accumulator. */
export function simplify(expr: Expr, context: Context, into?: Expr): Expr {
  if (isExprForm(expr, 'array-constructor')) return constructArray(expr, context);
  if (isExprForm(expr, 'structure-constructor')) return constructRecord(expr, context);
  if (expr.kind !== 'call') return mapOperands(expr, (operand) => simplify(operand, context));
  return expr.callee.kind === 'intrinsic'
    ? simplifyIntrinsic(expr, context, into)
    : lowerCall(expr, context);
}
