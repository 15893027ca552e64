/** Recognises the statements by which a loop reduces into a scalar. */

import type { BinaryOperator, Expr, If, Stmt } from '../ir/code.js';
import { clausesOf, type ReductionOperator } from '../ir/directive.js';
import type { Variable } from '../ir/types.js';
import { childrenOf, listOf, operandsOf, rootOf, subexpressions } from '../ir/walk.js';
import type { Effects } from './effects.js';

// prettier-ignore
const OPERATORS: Partial<Record<BinaryOperator, ReductionOperator>> = {
  '+': '+', '-': '+', '*': '*', '&': '&', '|': '|', '^': '^', '&&': '&&', '||': '||',
  eqv: 'eqv', neqv: 'neqv',
};

/** The operator that an intrinsic such as `fmax` or `ior` applies. */
export function operatorOfCall(expr: Expr): ReductionOperator | undefined {
  if (expr.kind !== 'call' || expr.callee.kind !== 'intrinsic') return undefined;
  const extremum = /^(?:f|a|d)?(max|min)[fl01]?$/.exec(expr.name)?.[1];
  if (extremum) return extremum === 'max' ? 'max' : 'min';
  return ({ iand: '&', ior: '|', ieor: '^' } as const)[expr.name];
}

/** Whether two expressions are written alike. */
export function sameExpr(a: Expr, b: Expr): boolean {
  const [x, y] = [bare(a), bare(b)];
  const [left, right] = [operandsOf(x), operandsOf(y)];
  return (
    x.kind === y.kind &&
    labelOf(x) === labelOf(y) &&
    left.length === right.length &&
    left.every((operand, index) => right[index] !== undefined && sameExpr(operand, right[index]))
  );
}

function labelOf(expr: Expr): unknown {
  switch (expr.kind) {
    case 'literal':
      return expr.value ?? expr.text;
    case 'variable':
      return expr.variable;
    case 'member':
      return expr.field;
    case 'unary':
    case 'binary':
    case 'assign':
      return expr.operator;
    case 'call':
      return expr.name;
    case 'other':
      return expr;
    default:
      return expr.type.kind;
  }
}

/** Without Fortran's parentheses. */
export function bare(expr: Expr): Expr {
  return expr.kind === 'unary' && expr.operator === '()' ? bare(expr.operand) : expr;
}

export function mentions(expr: Expr, variable: Variable): boolean {
  return subexpressions(expr).some(
    (each) => each.kind === 'variable' && each.variable === variable,
  );
}

/** The one operator by which `stmt` reduces into `variable`, if it does nothing else with it. */
export function reductionOver(
  stmt: Stmt,
  variable: Variable,
  effects: Effects,
): ReductionOperator | undefined {
  const found = new Set<ReductionOperator | undefined>();
  const visit = (each: Stmt): void => {
    if (!effects.of(each).some((access) => access.variable === variable)) return;
    const operator = declaredOperator(each, variable) ?? updateOperator(each, variable);
    if (operator) found.add(operator);
    else if (effects.ofHeader(each).some((access) => access.variable === variable))
      found.add(undefined);
    else if (each.kind === 'construct' && each.directive.name === 'atomic') found.add(undefined);
    else childrenOf(each).forEach(visit);
  };
  visit(stmt);
  return found.size === 1 ? [...found][0] : undefined;
}

function declaredOperator(stmt: Stmt, variable: Variable): ReductionOperator | undefined {
  if (stmt.kind !== 'construct') return undefined;
  return clausesOf(stmt.directive, 'reduction').find(({ items }) =>
    items.some(({ expr }) => rootOf(expr) === variable),
  )?.operator;
}

function updateOperator(stmt: Stmt, variable: Variable): ReductionOperator | undefined {
  if (stmt.kind === 'if') return guardedExtremum(stmt, variable);
  if (stmt.kind !== 'expression' || stmt.expr.kind !== 'assign') return undefined;
  const { target, operator, value } = stmt.expr;
  if (!isVariable(target, variable)) return undefined;
  const found = operator
    ? mentions(value, variable)
      ? undefined
      : OPERATORS[operator]
    : chainOperator(value, variable);
  // An integer that is truncated at every step does not add up in another order.
  const truncates =
    variable.type.kind !== 'real' && variable.type.kind !== 'complex' && value.type.kind === 'real';
  return truncates && variable.type.kind !== 'deduced' ? undefined : found;
}

function isVariable(expr: Expr, variable: Variable): boolean {
  const inner = bare(expr);
  return inner.kind === 'variable' && inner.variable === variable;
}

/** The operator of `x op a op b`, `a op x`, `max(x, a)` or `x > a ? x : a`. */
function chainOperator(value: Expr, variable: Variable): ReductionOperator | undefined {
  const expr = bare(value);
  if (expr.kind === 'conditional')
    return extremum(expr.condition, expr.then, expr.otherwise, variable);
  const operator = expr.kind === 'binary' ? OPERATORS[expr.operator] : operatorOfCall(expr);
  const [holder, ...others] = operandsOf(expr).filter((operand) => mentions(operand, variable));
  if (!operator || !holder || others.length > 0) return undefined;
  if (expr.kind === 'binary' && expr.operator === '-' && holder === expr.right) return undefined;
  return isVariable(holder, variable) || chainOperator(holder, variable) === operator
    ? operator
    : undefined;
}

/** `if (a > x) x = a` */
function guardedExtremum(stmt: If, variable: Variable): ReductionOperator | undefined {
  const [only, ...rest] = listOf(stmt.then);
  if (stmt.otherwise || rest.length > 0 || only?.kind !== 'expression') return undefined;
  const { expr } = only;
  if (expr.kind !== 'assign' || expr.operator || !isVariable(expr.target, variable))
    return undefined;
  return extremum(stmt.condition, expr.value, expr.target, variable);
}

/** Whether `condition ? then : otherwise` is the larger or the smaller of `variable` and something else. */
function extremum(
  condition: Expr,
  then: Expr,
  otherwise: Expr,
  variable: Variable,
): ReductionOperator | undefined {
  const test = bare(condition);
  if (test.kind !== 'binary' || !['<', '<=', '>', '>='].includes(test.operator)) return undefined;
  const [self, ...others] = [then, otherwise].filter((each) => mentions(each, variable));
  if (!self || others.length > 0 || !isVariable(self, variable)) return undefined;
  const greater = test.operator.startsWith('>');
  if (sameExpr(test.left, then) && sameExpr(test.right, otherwise)) return greater ? 'max' : 'min';
  if (sameExpr(test.left, otherwise) && sameExpr(test.right, then)) return greater ? 'min' : 'max';
  return undefined;
}
