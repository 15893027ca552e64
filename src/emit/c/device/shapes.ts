/** The shapes of C arrays and pointers. */

import { targetOf, type CType } from '../../../frontend/c/c-types.js';
import type { Expr } from '../../../ir/code.js';
import type { ArrayType, Type } from '../../../ir/types.js';
import { subexpressions } from '../../../ir/walk.js';

export function lengthOf(type: ArrayType): Expr | undefined {
  return type.dimensions[0]?.length;
}

export function isCompileTime(length: Expr | undefined): boolean {
  if (!length) return false;
  return subexpressions(length).every((expr) => {
    if (expr.kind === 'variable') return expr.variable.constant !== undefined;
    return expr.kind !== 'other' || expr.hostOnly === undefined;
  });
}

/** The array dimensions of `type`, outermost first. */
export function dimensionsOf(type: Type): ArrayType[] {
  return type.kind === 'array' ? [type, ...dimensionsOf(type.element)] : [];
}

/** The dimensions of what a pointer points at, or of an array's rows, as far as the last that varies at run time. */
export function runTimeDimensions(type: Type): ArrayType[] {
  const target = targetOf(type);
  const inner = target ? dimensionsOf(target) : [];
  return inner.slice(0, inner.findLastIndex((array) => !isCompileTime(lengthOf(array))) + 1);
}

/** What is left of `type` without any pointer or array. */
export function leafOf(type: CType): CType {
  const target = targetOf(type);
  return target ? leafOf(target) : type;
}

/** How many subscripts reach the leaf. */
export function depthOf(type: CType): number {
  const target = targetOf(type);
  return target ? 1 + depthOf(target) : 0;
}

/** Device code has a type of the runtime's in place of this one. */
export function hasStandIn(type: CType): boolean {
  return type.kind === 'complex' || (type.kind === 'real' && type.bytes > 8);
}
