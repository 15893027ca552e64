/** The values of named constants, in the form that `forms.ts` describes. */

import type { Expr } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import type { Type } from '../../../ir/types.js';
import { subexpressions } from '../../../ir/walk.js';
import { isExprForm } from '../forms.js';
import { converted, foldedLiteral, scalarOf, sizeOf } from './build.js';

/** A larger array is passed to kernels as data. */
export const MAX_CONSTANT_ELEMENTS = 4096;

/** Applies an elemental operation to the elements of its operands. */
function zipped(operands: readonly Expr[], make: (parts: Expr[]) => Expr): Expr[] | undefined {
  const lists = operands.map((operand) =>
    operand.type.kind === 'array' ? elementsOf(operand) : [operand],
  );
  if (!lists.every((list) => list !== undefined)) return undefined;
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) =>
    make(lists.flatMap((list) => list[index] ?? list[0] ?? [])),
  );
}

function filled(value: Expr, type: Type): Expr[] | undefined {
  const size = sizeOf(type);
  return size === undefined || size > MAX_CONSTANT_ELEMENTS
    ? undefined
    : Array<Expr>(size).fill(value);
}

/** The elements of a constant array in array element order, or a scalar alone. */
export function elementsOf(expr: Expr): Expr[] | undefined {
  if (isExprForm(expr, 'implied-do')) return undefined;
  if (expr.type.kind !== 'array') return [expr];
  const type = expr.type.element;
  switch (expr.kind) {
    case 'variable': {
      const { constant } = expr.variable;
      if (!constant) return undefined;
      return constant.type.kind === 'array' ? elementsOf(constant) : filled(constant, expr.type);
    }
    case 'other': {
      if (expr.form !== 'array-constructor') return undefined;
      const parts = expr.operands.map(elementsOf);
      const all = parts.every((part) => part !== undefined) ? parts.flat() : undefined;
      return all && all.length <= MAX_CONSTANT_ELEMENTS ? all : undefined;
    }
    case 'unary':
    case 'cast':
      return zipped([expr.operand], ([operand = expr]) => ({ ...expr, operand, type }));
    case 'binary':
      return zipped([expr.left, expr.right], ([left = expr, right = expr]) => ({
        ...expr,
        left,
        right,
        type,
      }));
    case 'call': {
      const [source, , pad, order] = expr.arguments;
      return expr.name === 'reshape' && source && !pad && !order ? elementsOf(source) : undefined;
    }
    default:
      return undefined;
  }
}

/** Whether device code can compute it with nothing from the host. */
function standsAlone(value: Expr): boolean {
  return subexpressions(value).every((part) => {
    if (part.kind === 'variable') return part.variable.constant !== undefined;
    if (part.kind === 'call') return part.callee.kind === 'intrinsic';
    return part.kind !== 'other' || part.hostOnly === undefined;
  });
}

function scalarConstant(value: Expr, type: Type): Expr {
  const folded = type.kind === 'integer' ? constantValue(value) : undefined;
  return folded === undefined
    ? converted(value, type)
    : foldedLiteral(folded, value.span, type, [value]);
}

/** Undefined if the value must come from the host. */
export function constantOf(value: Expr, type: Type): Expr | undefined {
  if (!standsAlone(value)) return undefined;
  const element = scalarOf(type);
  if (value.type.kind !== 'array') return scalarConstant(value, element);
  const operands = elementsOf(value)?.map((each) => scalarConstant(each, element));
  if (!operands || operands.length !== sizeOf(type)) return undefined;
  return { kind: 'other', form: 'array-constructor', operands, type, span: value.span };
}
