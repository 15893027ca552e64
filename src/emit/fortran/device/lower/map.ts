/** Rebuilds IR nodes with their direct parts replaced. */

import type { Expr, Range, Stmt } from '../../../../ir/code.js';
import type { Type, Variable } from '../../../../ir/types.js';
import { subexpressions } from '../../../../ir/walk.js';

export type ExprMap = (expr: Expr) => Expr;

function mapSubscript(subscript: Expr | Range, map: ExprMap): Expr | Range {
  if (subscript.kind !== 'range') return map(subscript);
  const { lower, upper, step } = subscript;
  return {
    kind: 'range',
    lower: lower && map(lower),
    upper: upper && map(upper),
    step: step && map(step),
  };
}

export function mapOperands(expr: Expr, map: ExprMap): Expr {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
      return expr;
    case 'element': {
      const base = map(expr.base);
      return { ...expr, base, subscripts: expr.subscripts.map((each) => mapSubscript(each, map)) };
    }
    case 'member':
      return { ...expr, base: map(expr.base) };
    case 'unary':
    case 'cast':
      return { ...expr, operand: map(expr.operand) };
    case 'binary':
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case 'assign':
      return { ...expr, target: map(expr.target), value: map(expr.value) };
    case 'conditional': {
      const { condition, then, otherwise } = expr;
      return { ...expr, condition: map(condition), then: map(then), otherwise: map(otherwise) };
    }
    case 'call':
      return { ...expr, arguments: expr.arguments.map((each) => each && map(each)) };
    case 'other':
      return { ...expr, operands: expr.operands.map((each) => map(each)) };
  }
}

/** Maps the subscripts of a designator, at every level. */
export function mapSubscriptsOf(designator: Expr, map: (subscript: Expr) => Expr): Expr {
  const base = 'base' in designator ? designator.base : undefined;
  return mapOperands(designator, (each) =>
    each === base ? mapSubscriptsOf(each, map) : map(each),
  );
}

/** Maps the statement's own expressions, and the statements directly inside it. */
export function mapParts(stmt: Stmt, map: ExprMap, inner: (stmt: Stmt) => Stmt): Stmt {
  const all = (stmts: readonly Stmt[]): Stmt[] => stmts.map((each) => inner(each));
  switch (stmt.kind) {
    case 'block':
      return { ...stmt, body: all(stmt.body) };
    case 'expression':
      return { ...stmt, expr: map(stmt.expr) };
    case 'if': {
      const condition = map(stmt.condition);
      const then = inner(stmt.then);
      return { ...stmt, condition, then, otherwise: stmt.otherwise && inner(stmt.otherwise) };
    }
    case 'counted': {
      const [first, bound, step] = [map(stmt.first), map(stmt.bound), stmt.step && map(stmt.step)];
      return { ...stmt, first, bound, step, body: inner(stmt.body) };
    }
    case 'loop':
      return { ...stmt, condition: stmt.condition && map(stmt.condition), body: inner(stmt.body) };
    case 'switch': {
      const subject = map(stmt.subject);
      return {
        ...stmt,
        subject,
        cases: stmt.cases.map((arm) => ({ ...arm, body: all(arm.body) })),
      };
    }
    case 'jump':
      return { ...stmt, value: stmt.value && map(stmt.value) };
    case 'construct':
      return { ...stmt, body: inner(stmt.body) };
    case 'other': {
      const [reads, writes] = [stmt.reads.map((e) => map(e)), stmt.writes.map((e) => map(e))];
      return { ...stmt, reads, writes, body: all(stmt.body) };
    }
    case 'declaration':
    case 'label':
    case 'directive':
      return stmt;
  }
}

/** `expr` with other variables in place of the keys of `replacements`. */
export function substitute(expr: Expr, replacements: ReadonlyMap<Variable, Variable>): Expr {
  if (expr.kind !== 'variable') return mapOperands(expr, (each) => substitute(each, replacements));
  const variable = replacements.get(expr.variable);
  return variable ? { ...expr, variable, type: variable.type } : expr;
}

export function variablesOf(expr: Expr): Variable[] {
  return subexpressions(expr).flatMap((each) => (each.kind === 'variable' ? [each.variable] : []));
}

/** The expressions in an array's declared bounds. */
export function boundsOf(type: Type): Expr[] {
  if (type.kind !== 'array') return [];
  return type.dimensions.flatMap(({ lower, upper }) => [lower ?? [], upper ?? []].flat());
}
