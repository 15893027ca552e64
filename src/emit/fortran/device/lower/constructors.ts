/** Array and structure constructors, as assignments to a new variable. */

import { attributesOf, isExprForm } from '../../../../frontend/fortran/forms.js';
import type { Expr, OtherExpr } from '../../../../ir/code.js';
import { fixedValue } from '../../../../ir/constant.js';
import type { Field, Type, Variable } from '../../../../ir/types.js';
import { operandsOf, subexpressions } from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { plus, scaled, total } from './arithmetic.js';
import { assignArray } from './assignment.js';
import { atOrdinal, axesOf, countOf, fromOne, isArray, type Axis } from './axes.js';
import { block, cast, element, isIntrinsic, literal, sameType, scalarOf } from './build.js';
import type { Context } from './context.js';
import { elementAt } from './elements.js';
import { variablesOf } from './map.js';
import { disturbs, subscriptsOf } from './overlap.js';
import { simplify } from './simplify.js';

export function sizeOf(axes: readonly Axis[], like: Expr): Expr {
  return axes.map(countOf).reduce((size, count) => scaled(count, size), literal(1, like.span));
}

function isImpliedDo(item: Expr): boolean {
  return isExprForm(item, 'implied-do');
}

function impliedLoop(loop: Expr): { index: Variable; axis: Axis; items: Expr[] } {
  const [index, first, last, step, ...items] = operandsOf(loop);
  if (index?.kind !== 'variable' || !first || !last) throw new Error('an implied do has a header');
  const axis: Axis = { first, last, step: step && fixedValue(step) !== 1 ? step : undefined };
  return { index: index.variable, axis, items };
}

/** Calls `visit` for each scalar of `items` in order, within the loops that they take. */
export function forEachItem(
  items: readonly Expr[],
  context: Context,
  visit: (item: Expr, inner: Context) => void,
): void {
  for (const item of items) {
    if (isExprForm(item, 'array-constructor')) {
      forEachItem(item.operands, context, visit);
    } else if (isImpliedDo(item)) {
      const { index, axis, items: repeated } = impliedLoop(item);
      const inner = context.nested();
      forEachItem(repeated, inner, visit);
      const [first, bound] = [simplify(axis.first, context), simplify(axis.last, context)];
      const header = { index, declaresIndex: true, first, bound, step: axis.step };
      const { span } = context;
      context.out.push({
        kind: 'counted',
        ...header,
        test: 'through',
        body: block(inner.out, span),
        span,
      });
    } else {
      const value = simplify(item, context);
      if (!isArray(value)) visit(value, context);
      else
        context.loops(axesOf(value), false, (at, inner) =>
          visit(elementAt(value, at, inner), inner),
        );
    }
  }
}

function itemCount(item: Expr, context: Context): Expr {
  const sum = (items: readonly Expr[]): Expr =>
    total([literal(0, item.span), ...items.map((each) => itemCount(each, context))]);
  if (isExprForm(item, 'array-constructor')) return sum(item.operands);
  if (!isImpliedDo(item)) {
    return sizeOf(isArray(item) ? axesOf(simplify(item, context)) : [], item);
  }
  const { index, axis, items } = impliedLoop(item);
  const before = context.out.length;
  const each = sum(items);
  if (context.out.length === before && !variablesOf(each).includes(index))
    return scaled(countOf(axis), each);
  throw codes.refusal(
    'fortran-device-array',
    item.span,
    'the size of this constructor is not known before its implied do runs',
    'fill an array with a do loop instead',
  );
}

export function isScalarItem(item: Expr): boolean {
  return !isArray(item) && !isImpliedDo(item);
}

/** `v = [x, y, z]` without a temporary, where that is the same. Says whether it was. */
export function assignItems(target: Expr, value: Expr, context: Context): boolean {
  if (!isExprForm(value, 'array-constructor') || !value.operands.every(isScalarItem)) return false;
  if (!isArray(target) || [value, ...subscriptsOf(target)].some((each) => disturbs(target, each)))
    return false;
  if (subexpressions(value).some((each) => each.kind === 'call' && !isIntrinsic(each)))
    return false;
  const place = simplify(target, context);
  for (const [index, item] of value.operands.entries()) {
    const position = atOrdinal(literal(index, item.span));
    context.assign(
      elementAt(place, [position], context),
      converted(simplify(item, context), value),
    );
  }
  return true;
}

/** A constructor with a type converts its items. */
function converted(item: Expr, { type }: Expr): Expr {
  return sameType(item.type, scalarOf(type)) || item.type.kind === 'record'
    ? item
    : cast(item, scalarOf(type));
}

export function constructArray(constructor: OtherExpr, context: Context): Expr {
  const { operands, span, type } = constructor;
  const size = itemCount(constructor, context);
  const array = context.declareArray('items', scalarOf(type), [fromOne(size)]);
  const isPlain = operands.every(isScalarItem);
  const counter = isPlain ? undefined : context.hold('filled', literal(0, span));
  let filled = 0;
  forEachItem(operands, context, (item, inner) => {
    if (counter) inner.assign(counter, plus(counter, 1));
    inner.assign(element(array, [counter ?? literal(++filled, span)]), item);
  });
  return array;
}

/** Allocatable and pointer components are held through the host compiler's descriptors. */
export function isDescribed({ type, indirect }: Field): boolean {
  return indirect === true || (type.kind === 'array' && type.shape !== 'explicit');
}

function setField(record: Expr, field: Field, value: Expr, context: Context): void {
  const target: Expr = {
    kind: 'member',
    base: record,
    field: field.name,
    type: field.type,
    span: record.span,
  };
  if (isArray(target)) assignArray(target, simplify(value, context), context);
  else context.assign(target, simplify(value, context));
}

export function constructRecord({ type, operands, span }: OtherExpr, context: Context): Expr {
  const fields = type.kind === 'record' ? type.definition.fields : [];
  if (fields.some(isDescribed)) {
    throw codes.refusal(
      'fortran-device-statement',
      span,
      'a kernel cannot construct a value with allocatable or pointer components',
      'assign the other components one by one',
    );
  }
  const record = context.declare('value', type);
  for (const [index, field] of fields.entries()) {
    const value = operands[index];
    if (value) setField(record, field, value, context);
  }
  return record;
}

function hasDefaults(type: Type): boolean {
  const record = scalarOf(type);
  if (record.kind !== 'record') return false;
  const own = record.definition.fields.filter((field) => !isDescribed(field));
  return own.some((field) => attributesOf(field).initial !== undefined || hasDefaults(field.type));
}

/** Gives components their default values. */
export function initialise(target: Expr, context: Context): void {
  const { type, span } = target;
  if (!hasDefaults(type)) return;
  if (type.kind !== 'record') {
    context.loops(axesOf(target), true, (at, inner) =>
      initialise(elementAt(target, at, inner), inner),
    );
    return;
  }
  for (const field of type.definition.fields.filter((each) => !isDescribed(each))) {
    const { initial } = attributesOf(field);
    if (initial) setField(target, field, initial, context);
    else
      initialise(
        { kind: 'member', base: target, field: field.name, type: field.type, span },
        context,
      );
  }
}
