/**
 * `forall`. Each assignment happens for all indices at once, so a variable that it both stores to and
 * reads elsewhere is read from a copy made beforehand. Without such a variable, it is one nest.
 */

import { isStmtForm } from '../../../../frontend/fortran/forms.js';
import type { Expr, OtherStmt, Stmt } from '../../../../ir/code.js';
import type { Variable } from '../../../../ir/types.js';
import { expressionsOf, present, rootOf, statementsIn } from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { copyElements } from './assignment.js';
import { axesOf } from './axes.js';
import { block, scalarOf, use } from './build.js';
import type { Context } from './context.js';
import { mapParts, mapSubscriptsOf, substitute } from './map.js';
import { readsOf, relationOf, subscriptsOf, type Relation } from './overlap.js';

function targetsIn(stmt: Stmt): Expr[] {
  const expressions = statementsIn(stmt).flatMap(expressionsOf);
  return expressions.flatMap((each) => (each.kind === 'assign' ? [each.target] : []));
}

function valuesOf(expr: Expr): Expr[] {
  return expr.kind === 'assign' ? [expr.value, ...subscriptsOf(expr.target)] : [expr];
}

/** The variables that `values` read where one of `targets` stands in a relation that `clashes`. */
function contested(
  targets: readonly Expr[],
  values: readonly Expr[],
  indices: readonly Variable[],
  clashes: readonly Relation[],
): Variable[] {
  const designators = values.flatMap((value) => readsOf(value)).map((read) => read.designator);
  const found = designators.filter((read) =>
    targets.some((target) => clashes.includes(relationOf(target, read, indices))),
  );
  return [...new Set(present(found.map(rootOf)))];
}

function snapshots(variables: readonly Variable[], context: Context): Map<Variable, Variable> {
  const copies = new Map<Variable, Variable>();
  for (const variable of variables) {
    const { name, type } = variable;
    if (type.kind !== 'array' || type.shape === 'open' || scalarOf(type).kind === 'record') {
      throw codes.refusal(
        'fortran-device-array',
        context.span,
        `this forall reads parts of '${name}' that it also assigns, and '${name}' cannot be copied first`,
        'compute the new values into an array of their own, then assign that',
      );
    }
    const array = use(variable, context.span);
    const copy = context.declareArray(`old_${name}`, type.element, axesOf(array));
    copyElements(copy, array, context);
    copies.set(variable, rootOf(copy) ?? variable);
  }
  return copies;
}

function concurrently(stmt: Stmt): Stmt {
  if (isStmtForm(stmt, 'forall')) return concurrently(block(stmt.body, stmt.span));
  const mapped = mapParts(stmt, (expr) => expr, concurrently);
  return mapped.kind === 'counted' ? { ...mapped, concurrent: true } : mapped;
}

interface Forall {
  readonly indices: readonly Variable[];
  readonly lower: (nest: Stmt) => void;
  readonly context: Context;
}

/** Gives each assignment a nest of its own. `around` rebuilds the headers that enclose `stmt`. */
function distribute(stmt: Stmt, around: (inner: Stmt) => Stmt, forall: Forall): void {
  if (stmt.kind === 'block' || isStmtForm(stmt, 'forall')) {
    for (const each of stmt.body) distribute(each, around, forall);
    return;
  }
  const isHeader = stmt.kind === 'counted' || stmt.kind === 'if';
  const values = (isHeader ? [stmt] : statementsIn(stmt)).flatMap(expressionsOf).flatMap(valuesOf);
  // A header is evaluated again for each assignment, so it must see none of them.
  const clashes: Relation[] = isHeader ? ['aligned', 'overlapping'] : ['overlapping'];
  const copies = snapshots(
    contested(targetsIn(stmt), values, forall.indices, clashes),
    forall.context,
  );
  const old = (expr: Expr): Expr =>
    expr.kind === 'assign'
      ? { ...expr, target: mapSubscriptsOf(expr.target, old), value: old(expr.value) }
      : substitute(expr, copies);
  const reading = (each: Stmt): Stmt => mapParts(each, old, isHeader ? (inner) => inner : reading);
  const changed = reading(stmt);
  if (changed.kind === 'counted') {
    distribute(changed.body, (body) => around({ ...changed, body }), forall);
  } else if (changed.kind === 'if') {
    distribute(changed.then, (then) => around({ ...changed, then }), forall);
  } else {
    forall.lower(concurrently(around(changed)));
  }
}

/** `lower` adds the lowering of an ordinary statement to the context. */
export function lowerForall(
  forall: OtherStmt,
  lower: (nest: Stmt) => void,
  context: Context,
): void {
  const stmts = statementsIn(forall);
  const indices = stmts.flatMap((each) => (each.kind === 'counted' ? [each.index] : []));
  const targets = targetsIn(forall);
  const values = [...stmts.flatMap(expressionsOf).flatMap(valuesOf), ...targets];
  if (contested(targets, values, indices, ['overlapping']).length === 0)
    lower(concurrently(forall));
  else distribute(forall, (inner) => inner, { indices, lower, context });
}
