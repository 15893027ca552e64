/**
 * One element of an array expression, as a scalar expression. No intermediate array is made:
 * `transpose`, `cshift` and their kin move the position, and `matmul` or `sum(a, dim)` put a loop
 * before the statement that uses the element.
 */

import type { Call, Element, Expr } from '../../../../ir/code.js';
import { quotient, scaled, total } from './arithmetic.js';
import {
  argumentOf,
  atOrdinal,
  axesOf,
  countOf,
  dimensionOf,
  isArray,
  isWholeArray,
  ordinalOf,
  ownAxis,
  rangeAxis,
  rearranges,
  signedCount,
  type Axis,
  type Position,
} from './axes.js';
import { compare, element, intrinsic, isIntrinsic, literal, scalarOf } from './build.js';
import type { Context } from './context.js';
import { mapOperands } from './map.js';
import { productElement, reduceAlong } from './reductions.js';

function subscriptAt(axis: Axis, position: Position | undefined): Expr {
  const first = axis.start ?? axis.first;
  if (!position) return first;
  if (axis.step) return total([first, scaled(ordinalOf(position), axis.step)]);
  return total([position.index, first], [position.first]);
}

function sectionElement(section: Element, positions: readonly Position[], context: Context): Expr {
  const { base } = section;
  if (!section.subscripts.some(isArray) && base.kind === 'member') {
    // a(:)%b(3): the array is the parent.
    const parent = elementAt(base.base, positions, context);
    const field = fieldType(parent, base.field) ?? base.type;
    return {
      ...section,
      base: { ...base, base: parent, type: field },
      type: scalarOf(section.type),
    };
  }
  const rest = [...positions];
  const subscripts = section.subscripts.map((subscript, index) => {
    if (subscript.kind === 'range')
      return subscriptAt(rangeAxis(base, index, subscript), rest.shift());
    return isArray(subscript) ? elementAt(subscript, rest.splice(0, 1), context) : subscript;
  });
  return element(base, subscripts);
}

function fieldType({ type }: Expr, name: string): Expr['type'] | undefined {
  if (type.kind !== 'record') return undefined;
  return type.definition.fields.find((field) => field.name === name)?.type;
}

function shiftedElement(call: Call, positions: readonly Position[], context: Context): Expr {
  const source = argumentOf(call, 0);
  const circular = call.name === 'cshift';
  const dim = dimensionOf(call, call.arguments[circular ? 2 : 3], positions.length);
  const [axis, position] = [axesOf(source)[dim], positions[dim]];
  if (!axis || !position) return source;
  const across = (expr: Expr): Expr => elementAt(expr, positions.toSpliced(dim, 1), context);
  const moved = total([ordinalOf(position), across(argumentOf(call, 1))]);
  const count = signedCount(axis);
  const at = (ordinal: Expr, inner: Context): Expr =>
    elementAt(source, positions.with(dim, atOrdinal(ordinal)), inner);
  if (circular) {
    return at(intrinsic('modulo', total([moved, count]).type, call.span, moved, count), context);
  }
  const type = scalarOf(call.type);
  const boundary = call.arguments[2] ? across(call.arguments[2]) : literal(0, call.span, type);
  const inside = [compare('>=', moved, literal(0, call.span)), compare('<', moved, count)] as const;
  const result = context.hold('shifted', {
    kind: 'cast',
    operand: boundary,
    type,
    span: call.span,
  });
  context.branch(compare('&&', ...inside), (inner) => inner.assign(result, at(moved, inner)));
  return result;
}

function reshapedElement(call: Call, positions: readonly Position[], context: Context): Expr {
  const counts = axesOf(call).map(signedCount);
  let rest = positions.reduceRight<Expr>(
    (outer, position, dim) => total([ordinalOf(position), scaled(outer, counts[dim] ?? outer)]),
    literal(0, call.span),
  );
  const source = argumentOf(call, 0);
  const from = axesOf(source).map((axis, dim, all) => {
    if (dim === all.length - 1) return atOrdinal(rest);
    const count = countOf(axis);
    const ordinal = intrinsic('mod', total([rest, count]).type, call.span, rest, count);
    rest = quotient(rest, count);
    return atOrdinal(ordinal);
  });
  return elementAt(source, from, context);
}

function rearrangedElement(call: Call, positions: readonly Position[], context: Context): Expr {
  const source = argumentOf(call, 0);
  switch (call.name) {
    case 'transpose':
      return elementAt(source, positions.toReversed(), context);
    case 'spread': {
      const dim = dimensionOf(call, call.arguments[1], positions.length);
      return elementAt(source, positions.toSpliced(dim, 1), context);
    }
    case 'cshift':
    case 'eoshift':
      return shiftedElement(call, positions, context);
    case 'reshape':
      return reshapedElement(call, positions, context);
    case 'matmul':
      return productElement(call, positions, context);
    default:
      return reduceAlong(call, positions, context);
  }
}

/** A scalar is its own element. The expression has been through `simplify`. */
export function elementAt(expr: Expr, positions: readonly Position[], context: Context): Expr {
  if (!isArray(expr)) return expr;
  if (isWholeArray(expr)) {
    return element(
      expr,
      positions.map((position, dim) => subscriptAt(ownAxis(expr, dim), position)),
    );
  }
  if (expr.kind === 'element') return sectionElement(expr, positions, context);
  if (isIntrinsic(expr) && rearranges(expr)) return rearrangedElement(expr, positions, context);
  const scalar = mapOperands(expr, (operand) => elementAt(operand, positions, context));
  return { ...scalar, type: scalarOf(expr.type) };
}
