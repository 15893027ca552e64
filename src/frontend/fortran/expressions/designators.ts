/** Elements, sections and components. */

import type { Expr, Range } from '../../../ir/code.js';
import { constantValue, fixedValue } from '../../../ir/constant.js';
import type { Span } from '../../../ir/source.js';
import type { Field } from '../../../ir/types.js';
import { present } from '../../../ir/walk.js';
import { attributesOf, rankOf } from '../forms.js';
import { derivedTypeOf, type DerivedType } from '../scopes/entities.js';
import { syntaxError } from '../source/cursor.js';
import {
  integerLiteral,
  integerOperation,
  ofRank,
  opaque,
  parenthesised,
  scalarOf,
} from './build.js';
import { elementsOf } from './constants.js';

export type Subscript = Expr | Range;

export function partsOf(subscripts: readonly Subscript[]): Expr[] {
  return subscripts.flatMap((each) =>
    each.kind === 'range' ? present([each.lower, each.upper, each.step]) : [each],
  );
}

/** The field that a `Member` names. */
export function fieldOf(expr: Expr): Field | undefined {
  if (expr.kind !== 'member') return undefined;
  return derivedTypeOf(expr.base.type)?.fields.find(({ name }) => name === expr.field);
}

/** Whether the object is declared with `class`. */
export function isPolymorphicObject(object: Expr): boolean {
  const whole = object.kind === 'element' ? object.base : object;
  const entity = whole.kind === 'variable' ? whole.variable : fieldOf(whole);
  return entity !== undefined && attributesOf(entity).polymorphic === true;
}

function declaresField(type: DerivedType | undefined, name: string): boolean {
  return (
    type !== undefined &&
    (type.fields.some((field) => field.name === name) || declaresField(type.parent, name))
  );
}

export function component(base: Expr, name: string, span: Span): Expr {
  const element = scalarOf(base.type);
  const rank = rankOf(base.type);
  if (element.kind === 'complex' && (name === 're' || name === 'im')) {
    const type = ofRank({ kind: 'real', bytes: element.bytes / 2 }, rank);
    return { kind: 'member', base, field: name, type, span };
  }
  const derived = derivedTypeOf(element);
  const field = derived?.fields.find((each) => each.name === name);
  if (field) {
    const type = rank > 0 && field.type.kind !== 'array' ? ofRank(field.type, rank) : field.type;
    return { kind: 'member', base, field: name, type, span };
  }
  const parent = derived?.fields[0];
  if (parent && declaresField(derived?.parent, name)) {
    return component(component(base, parent.name, base.span), name, span);
  }
  if (derived && parent?.type.kind !== 'unknown')
    throw syntaxError(span, `\`${derived.name}\` has no component \`${name}\``);
  return {
    kind: 'member',
    base,
    field: name,
    type: { kind: 'unknown', spelling: element.spelling },
    span,
  };
}

/** The rank of what stands before the last `%`: 1 in `cells(:)%flux`. */
function parentRank(base: Expr): number {
  return base.kind === 'member' ? rankOf(base.base.type) : 0;
}

/** The element of a constant vector, where that is an integer: kinds and bounds come from such tables. */
function constantElement(base: Expr, [subscript, ...more]: readonly Subscript[]): Expr | undefined {
  if (base.kind !== 'variable' || !base.variable.constant || base.type.kind !== 'array')
    return undefined;
  if (!subscript || subscript.kind === 'range' || more.length > 0) return undefined;
  const lower = base.type.dimensions[0]?.lower;
  const [index, first] = [fixedValue(subscript), lower && fixedValue(lower)];
  const value =
    index === undefined || first === undefined ? undefined : elementsOf(base)?.[index - first];
  return value && constantValue(value) !== undefined ? value : undefined;
}

export function element(base: Expr, subscripts: readonly Subscript[], span: Span): Expr {
  const { type } = base;
  if (type.kind === 'unknown') return { kind: 'element', base, subscripts, type, span };
  const isSubstring =
    type.kind === 'character' || (base.kind === 'element' && scalarOf(type).kind === 'character');
  if (isSubstring) {
    return opaque('it takes a substring', span, [base, ...partsOf(subscripts)], {
      kind: 'character',
      bytes: 0,
    });
  }
  if (type.kind !== 'array' || type.dimensions.length !== subscripts.length) {
    const given = `${String(subscripts.length)} subscript${subscripts.length === 1 ? '' : 's'}`;
    throw syntaxError(span, `${given} for a variable of rank ${String(rankOf(type))}`);
  }
  const folded = constantElement(base, subscripts);
  if (folded) return { ...folded, span };
  const rank = subscripts.filter(
    (each) => each.kind === 'range' || each.type.kind === 'array',
  ).length;
  return {
    kind: 'element',
    base,
    subscripts,
    type: ofRank(type.element, rank + parentRank(base)),
    span,
  };
}

function lowerBound(array: Expr, dimension: number): Expr {
  const { span, type } = array;
  const declared = type.kind === 'array' ? type.dimensions[dimension]?.lower : undefined;
  if (declared && constantValue(declared) !== undefined) return declared;
  const index = integerLiteral(dimension + 1, span);
  const callee = { kind: 'intrinsic', pure: true } as const;
  return {
    kind: 'call',
    name: 'lbound',
    callee,
    arguments: [array, index],
    type: index.type,
    span,
  };
}

/** The subscript of the whole array that `index` of the section `range` stands for. */
function through(range: Range, first: Expr, index: Expr): Expr {
  if (!range.step && fixedValue(first) === 1) return index;
  const one = integerLiteral(1, index.span);
  const distance = parenthesised(integerOperation(index, '-', one));
  return integerOperation(
    first,
    '+',
    range.step ? integerOperation(distance, '*', range.step) : distance,
  );
}

function composed(range: Range, first: Expr, inner: Subscript): Subscript {
  if (inner.kind !== 'range') return through(range, first, inner);
  const { step } = range;
  return {
    kind: 'range',
    lower: inner.lower ? through(range, first, inner.lower) : range.lower,
    upper: inner.upper ? through(range, first, inner.upper) : range.upper,
    step: step && inner.step ? integerOperation(step, '*', inner.step) : (step ?? inner.step),
  };
}

/** Subscripts an associate name that stands for `selector`, whose bounds start at 1 if it is a section. */
export function elementOfAlias(selector: Expr, subscripts: readonly Subscript[], span: Span): Expr {
  if (selector.kind === 'member' && parentRank(selector) > 0) {
    return component(elementOfAlias(selector.base, subscripts, span), selector.field, span);
  }
  if (selector.kind === 'variable' || selector.kind === 'member')
    return element(selector, subscripts, span);
  const outer = selector.kind === 'element' ? selector.subscripts : [];
  if (
    selector.kind !== 'element' ||
    outer.filter(({ kind }) => kind === 'range').length !== subscripts.length
  ) {
    return opaque('it subscripts an associate name that is no plain section', span, [
      selector,
      ...partsOf(subscripts),
    ]);
  }
  const left = [...subscripts];
  const all = outer.map((each, dimension) => {
    const inner = each.kind === 'range' ? left.shift() : undefined;
    if (each.kind !== 'range' || !inner) return each;
    return composed(each, each.lower ?? lowerBound(selector.base, dimension), inner);
  });
  return element(selector.base, all, span);
}
