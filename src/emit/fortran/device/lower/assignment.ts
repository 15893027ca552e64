/** Array assignment and `where`, as loops whose iterations are independent. */

import { isStmtForm } from '../../../../frontend/fortran/forms.js';
import type { Assign, Expr, OtherStmt, Stmt } from '../../../../ir/code.js';
import {
  expressionsOf,
  listOf,
  rootOf,
  statementsIn,
  subexpressions,
} from '../../../../ir/walk.js';
import { codes } from '../codes.js';
import { axesOf, isArray, type Position } from './axes.js';
import { compare, isIntrinsic, LOGICAL, scalarOf, unary } from './build.js';
import type { Context } from './context.js';
import { elementAt } from './elements.js';
import { mapOperands, mapParts, mapSubscriptsOf } from './map.js';
import { disturbs, INQUIRIES, readsOf, relationOf } from './overlap.js';
import { simplify } from './simplify.js';

function callsProcedure(expr: Expr): boolean {
  return subexpressions(expr).some((each) => each.kind === 'call' && !isIntrinsic(each));
}

/** Computes once, before the loops, the scalars of `expr` that call a procedure or that storing to `targets` may change. */
function holdScalars(expr: Expr, targets: readonly Expr[], context: Context): Expr {
  if (isIntrinsic(expr) && INQUIRIES.has(expr.name)) return expr;
  if (isArray(expr)) {
    const inner = (operand: Expr): Expr =>
      expr.kind === 'member' && !isArray(operand)
        ? mapSubscriptsOf(operand, (each) => holdScalars(each, targets, context))
        : holdScalars(operand, targets, context);
    return mapOperands(expr, inner);
  }
  const changes = callsProcedure(expr) || targets.some((target) => disturbs(target, expr));
  return changes ? context.hold('value', expr) : expr;
}

/** Copies the elements of `value`, which storing to `target` leaves as they are. */
export function copyElements(target: Expr, value: Expr, context: Context, mask?: Expr): void {
  context.loops(axesOf(target), true, (positions, inner) => {
    inner.branch(mask && elementAt(mask, positions, inner), (masked) => {
      storeElement(target, value, positions, masked);
    });
  });
}

function storeElement(
  target: Expr,
  value: Expr,
  positions: readonly Position[],
  context: Context,
): void {
  const source = elementAt(value, positions, context);
  context.assign(elementAt(target, positions, context), source);
}

/** A new array with the elements of `value`. */
export function materialise(name: string, value: Expr, context: Context, mask?: Expr): Expr {
  const copy = context.declareArray(name, scalarOf(value.type), axesOf(value));
  copyElements(copy, value, context, mask);
  return copy;
}

/** Both sides have been through `simplify`. */
export function assignArray(target: Expr, value: Expr, context: Context, mask?: Expr): void {
  const place = mapSubscriptsOf(target, (subscript) => {
    const held = holdScalars(subscript, [target], context);
    return readsItself(target, held) ? materialise('indices', held, context) : held;
  });
  const source = holdScalars(value, [target], context);
  const safe = disturbs(target, source) ? materialise('values', source, context, mask) : source;
  copyElements(place, safe, context, mask);
}

function readsItself(target: Expr, subscript: Expr): boolean {
  return readsOf(subscript).some(({ designator }) => relationOf(target, designator) !== 'disjoint');
}

function assignmentOf(stmt: Stmt): Assign {
  if (stmt.kind === 'expression' && stmt.expr.kind === 'assign') return stmt.expr;
  throw codes.refusal(
    'fortran-device-statement',
    stmt.span,
    'this statement inside where is not an intrinsic assignment',
    'write the where construct as do loops around an if',
  );
}

function partsOf(where: OtherStmt): {
  mask: Expr;
  then: readonly Stmt[];
  otherwise: readonly Stmt[];
} {
  const [[mask], [then, otherwise]] = [where.reads, where.body];
  if (!mask) throw new Error('a where has a mask');
  return { mask, then: then ? listOf(then) : [], otherwise: otherwise ? listOf(otherwise) : [] };
}

/** One pass can do all of a `where` if no element depends on another that it stores. */
function runsInOnePass(where: Stmt): boolean {
  const expressions = statementsIn(where).flatMap(expressionsOf);
  const targets = expressions.flatMap((each) => (each.kind === 'assign' ? [each.target] : []));
  const values = expressions.flatMap((each) =>
    each.kind === 'assign' ? [each.target, each.value] : [each],
  );
  const global = targets.some((target) => rootOf(target)?.storage === 'global');
  if (global && values.some(callsProcedure)) return false;
  return !targets.some((target) => values.some((value) => disturbs(target, value)));
}

function whereElement(
  stmts: readonly Stmt[],
  positions: readonly Position[],
  context: Context,
): void {
  for (const stmt of stmts) {
    if (isStmtForm(stmt, 'where')) {
      const { mask, then, otherwise } = partsOf(stmt);
      context.branch(
        elementAt(mask, positions, context),
        (inner) => whereElement(then, positions, inner),
        otherwise.length > 0 ? (inner) => whereElement(otherwise, positions, inner) : undefined,
      );
    } else {
      const { target, value } = assignmentOf(stmt);
      storeElement(target, value, positions, context);
    }
  }
}

/** Statement by statement, under masks that are kept in arrays. */
function whereInPasses(stmts: readonly Stmt[], control: Expr | undefined, context: Context): void {
  const within = (mask: Expr): Expr =>
    control ? { ...compare('&&', control, mask), type: mask.type } : mask;
  for (const stmt of stmts) {
    if (isStmtForm(stmt, 'where')) {
      const { mask, then, otherwise } = partsOf(stmt);
      const value = holdScalars(simplify(mask, context), [], context);
      const held = context.declareArray('mask', { ...LOGICAL, bytes: 1 }, axesOf(value));
      copyElements(held, within(value), context);
      whereInPasses(then, held, context);
      whereInPasses(otherwise, within(unary('!', held)), context);
    } else {
      const { target, value } = assignmentOf(stmt);
      assignArray(simplify(target, context), simplify(value, context), context, control);
    }
  }
}

export function lowerWhere(where: OtherStmt, context: Context): void {
  if (!runsInOnePass(where)) return whereInPasses([where], undefined, context);
  const ready = (expr: Expr): Expr =>
    expr.kind === 'assign'
      ? mapOperands(expr, ready)
      : holdScalars(simplify(expr, context), [], context);
  const simplified = (stmt: Stmt): Stmt => mapParts(stmt, ready, simplified);
  const whole = simplified(where);
  const [mask] = expressionsOf(whole);
  context.loops(mask ? axesOf(mask) : [], true, (positions, inner) =>
    whereElement([whole], positions, inner),
  );
}
