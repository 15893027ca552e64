/** Calls of procedures. An array argument that the callee cannot take where it is goes through a copy. */

import { isElemental } from '../../../../frontend/fortran/forms.js';
import type { Call, Expr } from '../../../../ir/code.js';
import { constantValue } from '../../../../ir/constant.js';
import type { Type, Variable } from '../../../../ir/types.js';
import { rootOf } from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { keyOf } from './arithmetic.js';
import { copyElements, materialise } from './assignment.js';
import { isArray, isWholeArray } from './axes.js';
import type { Context } from './context.js';
import { boundsOf } from './map.js';
import { simplify } from './simplify.js';

/** A whole array, or a section of one by triplets: what a view can describe. */
function isView(expr: Expr): boolean {
  if (isWholeArray(expr)) return true;
  if (expr.kind !== 'element' || !isWholeArray(expr.base)) return false;
  return expr.subscripts.every((each) => each.kind === 'range' || !isArray(each));
}

/** Its subscripts leave gaps, whatever the strides of the array. */
function hasGaps(expr: Expr): boolean {
  if (expr.kind !== 'element') return false;
  const last = expr.subscripts.findLastIndex(isArray);
  return expr.subscripts.slice(0, last + 1).some((subscript, dim) => {
    if (subscript.kind !== 'range') return true;
    return dim < last ? keyOf(subscript) !== ':(,,)' : subscript.step !== undefined;
  });
}

export function takesSequence({ type }: Variable): boolean {
  return type.kind === 'array' && (type.shape === 'explicit' || type.shape === 'open');
}

function needsCopy(actual: Expr, dummy: Variable): boolean {
  if (!isArray(actual)) return false;
  return !isView(actual) || (takesSequence(dummy) && hasGaps(actual));
}

function isConstantSize(type: Type): boolean {
  if (type.kind !== 'array') return true;
  return (
    type.shape === 'explicit' && boundsOf(type).every((bound) => constantValue(bound) !== undefined)
  );
}

/** A subroutine's call is added to the context; a function's value is returned too. */
export function lowerCall(call: Call, context: Context): Expr {
  const callee = context.callees.of(call);
  const simplified = call.arguments.map((each) => each && simplify(each, context));
  if (!callee || isElemental(callee)) return { ...call, arguments: simplified };
  const copiesBack: [target: Expr, copy: Expr][] = [];
  const passed = simplified.map((actual, index) => {
    const dummy = callee.parameters[index];
    if (!actual || !dummy || !needsCopy(actual, dummy)) return actual;
    const copy = materialise(dummy.name, actual, context);
    if (rootOf(actual) && context.callees.writes(callee, dummy)) copiesBack.push([actual, copy]);
    return copy;
  });
  const result = callee.result?.type ?? call.type;
  if (!isConstantSize(result)) {
    throw codes.refusal(
      'fortran-device-array',
      call.span,
      `the result of '${call.name}' is an array whose size is known only at run time`,
      'give the result constant bounds, or return it through an argument of a subroutine',
    );
  }
  const made: Expr = { ...call, arguments: passed, type: result };
  if (result.kind === 'void')
    context.out.push({ kind: 'expression', expr: made, span: context.span });
  const isHeld = result.kind === 'array' || (result.kind !== 'void' && copiesBack.length > 0);
  const value = isHeld ? context.hold(`${call.name}_value`, made) : made;
  for (const [target, copy] of copiesBack) copyElements(target, copy, context);
  return value;
}
