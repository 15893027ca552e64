/**
 * Whether an assignment can run element by element. Fortran evaluates the whole right side first, so
 * it cannot when storing one element may change what another element reads.
 */

import { attributesOf } from '../../../../frontend/fortran/forms.js';
import type { Element, Expr, Member, Range } from '../../../../ir/code.js';
import type { Field, Variable } from '../../../../ir/types.js';
import { operandsOf, present, rootOf } from '../../../../ir/walk.js';
import { distance, keyOf } from './arithmetic.js';
import { isArray, rearranges } from './axes.js';
import { isIntrinsic, scalarOf } from './build.js';
import { variablesOf } from './map.js';

export const INQUIRIES: ReadonlySet<string> = new Set(
  'size lbound ubound shape allocated associated present is_contiguous'.split(' '),
);

/** The subscripts and components of a designator, from its root outwards. */
export function stepsOf(expr: Expr): (Element | Member)[] {
  return expr.kind === 'element' || expr.kind === 'member' ? [...stepsOf(expr.base), expr] : [];
}

export function fieldOf({ base, field }: Member): Field | undefined {
  const type = scalarOf(base.type);
  return type.kind === 'record' ? type.definition.fields.find((f) => f.name === field) : undefined;
}

export function isPointer(entity: Variable | Field): boolean {
  const { type } = entity;
  return attributesOf(entity).pointer ?? (type.kind === 'array' && type.shape === 'pointer');
}

function followsPointer(expr: Expr): boolean {
  if (expr.kind === 'variable') return isPointer(expr.variable);
  const field = expr.kind === 'member' ? fieldOf(expr) : undefined;
  if (field && isPointer(field)) return true;
  return (expr.kind === 'element' || expr.kind === 'member') && followsPointer(expr.base);
}

/** Through a pointer or an `equivalence`, though they are spelled differently. */
function mayAlias(a: Expr, b: Expr): boolean {
  const exposed = (expr: Expr): boolean => followsPointer(expr) || rootOf(expr)?.aliased === true;
  if (!exposed(a) || !exposed(b)) return false;
  if (followsPointer(a) || followsPointer(b))
    return scalarOf(a.type).kind === scalarOf(b.type).kind;
  const [fieldA, fieldB] = [a, b].map((each) => rootOf(each)?.designator?.split('%').at(-1));
  // Lifted components: t(i)%x may be t(j)%x.
  if (fieldA !== undefined && fieldA === fieldB) return rootOf(a) !== rootOf(b);
  const mayBeEquivalenced = (root?: Variable): boolean =>
    root?.storage !== 'parameter' &&
    (root?.type.kind !== 'array' || root.type.shape === 'explicit');
  return rootOf(a) !== rootOf(b) && [a, b].map(rootOf).every(mayBeEquivalenced);
}

function partsOf(subscript: Expr | Range): Expr[] {
  if (subscript.kind !== 'range') return [subscript];
  return present([subscript.lower, subscript.upper, subscript.step]);
}

function apart(a: Expr | Range, b: Expr | Range): boolean {
  const ends = (each: Expr | Range): (Expr | undefined)[] => {
    if (each.kind !== 'range') return isArray(each) ? [] : [each, each];
    return each.step ? [] : [each.lower, each.upper];
  };
  const below = (high?: Expr, low?: Expr): boolean =>
    !!high && !!low && (distance(low, high) ?? 0) > 0;
  const [[lowA, highA], [lowB, highB]] = [ends(a), ends(b)];
  return below(highA, lowB) || below(highB, lowA);
}

/** `aligned` designators share an element only at the same position. */
export type Relation = 'disjoint' | 'aligned' | 'overlapping';

/** `indices` are those of the enclosing `forall`, whose values are positions too. */
export function relationOf(a: Expr, b: Expr, indices: readonly Variable[] = []): Relation {
  const moves = (subscript: Expr | Range): boolean =>
    partsOf(subscript)
      .flatMap(variablesOf)
      .some((variable) => indices.includes(variable));
  const varies = (subscript: Expr | Range): boolean => isArray(subscript) || moves(subscript);
  const unrelated = (): Relation => (mayAlias(a, b) ? 'overlapping' : 'disjoint');
  if (rootOf(a) !== rootOf(b)) return unrelated();
  const isAll = (step: Element | Member): boolean =>
    step.kind === 'element' && step.subscripts.every((each) => keyOf(each) === ':(,,)');
  const [stepsA, stepsB] = [
    stepsOf(a).filter((s) => !isAll(s)),
    stepsOf(b).filter((s) => !isAll(s)),
  ];
  let aligned = stepsA.length === stepsB.length;
  for (const [depth, stepA] of stepsA.entries()) {
    const stepB = stepsB[depth];
    if (stepA.kind === 'member' && stepB?.kind === 'member') {
      if (stepA.field !== stepB.field) return unrelated();
    } else if (stepA.kind === 'element' && stepB?.kind === 'element') {
      for (const [dim, one] of stepA.subscripts.entries()) {
        const other = stepB.subscripts[dim] ?? one;
        if (!moves(one) && !moves(other) && apart(one, other)) return unrelated();
        if ((varies(one) || varies(other)) && keyOf(one) !== keyOf(other)) aligned = false;
      }
    } else {
      return 'overlapping';
    }
  }
  return aligned ? 'aligned' : 'overlapping';
}

export interface Read {
  readonly designator: Expr;
  /** Each element of the result reads the element of this at the same position, and no other. */
  readonly inStep: boolean;
}

/** The subscripts of a designator. */
export function subscriptsOf(designator: Expr): Expr[] {
  return stepsOf(designator).flatMap((step) => operandsOf(step).slice(1));
}

/** The designators whose values `expr` uses. */
export function readsOf(expr: Expr, inStep = true): Read[] {
  const here = inStep && isArray(expr);
  if (isIntrinsic(expr) && INQUIRIES.has(expr.name)) return [];
  if (rootOf(expr)) {
    return [
      { designator: expr, inStep: here },
      ...subscriptsOf(expr).flatMap((e) => readsOf(e, false)),
    ];
  }
  const keeps = here && !(isIntrinsic(expr) && rearranges(expr));
  return operandsOf(expr).flatMap((operand) => readsOf(operand, keeps));
}

/** Storing one element of `target` may change what `value` gives for another. */
export function disturbs(target: Expr, value: Expr): boolean {
  return readsOf(value).some(({ designator, inStep }) => {
    const relation = relationOf(target, designator);
    return relation === 'overlapping' || (relation === 'aligned' && !inStep);
  });
}
