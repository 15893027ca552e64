/** The `private`, `firstprivate` and `reduction` clauses of directives, as variables. */

import type { Expr, Stmt } from '../ir/code.js';
import { clausesOf, type Directive, type Item, type ReductionOperator } from '../ir/directive.js';
import type { Variable } from '../ir/types.js';
import { childrenOf, declaredBounds, operandsOf, rootOf, statementsIn } from '../ir/walk.js';
import type { Access } from './accesses.js';
import { codes } from './codes.js';
import type { Effects } from './effects.js';

export interface Private {
  readonly variable: Variable;
  /** Absent if it was inferred. */
  readonly item?: Item;
  /** The copy starts with the outer value: some path reads it before it is assigned. */
  readonly initialised?: boolean;
}

export interface Reduction {
  readonly variable: Variable;
  readonly operator: ReductionOperator;
  /** Absent if it was inferred. */
  readonly item?: Item;
}

export function itemVariable({ expr, text }: Item): Variable {
  const variable = rootOf(expr);
  if (variable) return variable;
  throw codes.refusal(
    'bad-item',
    expr.span,
    `\`${text}\` is not a variable`,
    'name a variable, a member or a section',
  );
}

export function privatesOf(
  directive: Directive,
  name: 'private' | 'firstprivate' = 'private',
): Private[] {
  return clausesOf(directive, name).flatMap(({ items }) =>
    items.map((item) => ({
      variable: itemVariable(item),
      item,
      initialised: name === 'firstprivate',
    })),
  );
}

export function reductionsOf(directive: Directive): Reduction[] {
  return clausesOf(directive, 'reduction').flatMap(({ items, operator }) =>
    items.map((item) => ({ variable: itemVariable(item), operator, item })),
  );
}

/** Whether `stmt` uses the variable only inside constructs that make it private. */
export function isPrivateThroughout(stmt: Stmt, variable: Variable, effects: Effects): boolean {
  const uses = (accesses: readonly { variable?: Variable }[]): boolean =>
    accesses.some((each) => each.variable === variable);
  if (!uses(effects.of(stmt))) return true;
  if (
    stmt.kind === 'construct' &&
    privatesOf(stmt.directive).some((each) => each.variable === variable)
  )
    return true;
  return (
    !uses(effects.ofHeader(stmt)) &&
    childrenOf(stmt).every((child) => isPrivateThroughout(child, variable, effects))
  );
}

/** The expressions in the subscripts of a clause's item. */
export function sectionBounds(item: Expr): Expr[] {
  if (item.kind !== 'element' && item.kind !== 'member') return [];
  return [...sectionBounds(item.base), ...operandsOf(item).slice(1)];
}

/** The reads that sizing the private sections, reduced sections and local arrays of `stmt` takes. */
export function clauseAccesses(stmt: Stmt, effects: Effects): Access[] {
  const boundsOf = (each: Stmt): Expr[] => {
    if (each.kind === 'declaration')
      return each.declared.flatMap(({ variable }) => declaredBounds(variable));
    if (each.kind !== 'construct') return [];
    const clauses = clausesOf(each.directive, 'private', 'firstprivate', 'reduction');
    return clauses.flatMap(({ items }) => items).flatMap(({ expr }) => sectionBounds(expr));
  };
  return statementsIn(stmt)
    .flatMap(boundsOf)
    .flatMap((bound) => effects.ofExpression(bound));
}
