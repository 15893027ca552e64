/** Loops, and the recognition of OpenACC's canonical form. */

import type { CountedLoop, Expr, Stmt } from '../../ir/code.js';
import { constantValue } from '../../ir/constant.js';
import type { Variable } from '../../ir/types.js';
import { subexpressions } from '../../ir/walk.js';
import type { CType } from './c-types.js';
import { inNewScope, type Context } from './context.js';
import { lowerHeadExpression } from './expressions.js';
import { lowerRangeFor } from './range-for.js';
import { lowerCondition, lowerSimple, lowerSubstatement, withCondition } from './statements.js';
import type { Lowered } from './statements.js';
import type { TokenSpan } from './token-list.js';

/** The body of the loop whose span is `span`, which is then extended over it. */
function lowerLoopBody(context: Context, span: TokenSpan, at: number, limit: number): Stmt {
  const { stmt, to } = lowerSubstatement({ ...context, breaks: span, continues: span }, at, limit);
  span.extendTo(to);
  return stmt;
}

export function lowerWhile(context: Context, at: number, limit: number): Lowered {
  const condition = lowerCondition(context, at + 1);
  const span = context.list.span(at, condition.to);
  const body = lowerLoopBody(condition.context, span, condition.to, limit);
  return withCondition(condition, { kind: 'loop', condition: condition.value, body, span }, span);
}

export function lowerDo(context: Context, at: number, limit: number): Lowered {
  const { list } = context;
  const span = list.span(at, at + 1);
  const body = lowerLoopBody(context, span, at + 1, limit);
  const { value, to } = lowerCondition(context, list.expect(span.to, 'while'));
  span.extendTo(list.expect(to, ';'));
  return { stmt: { kind: 'loop', condition: value, testsLast: true, body, span }, to: span.to };
}

export function lowerFor(outer: Context, at: number, limit: number): Lowered {
  const { list } = outer;
  const context = inNewScope(outer);
  const header = list.inside(at + 1, '(');
  const span = list.span(at, header.to + 1);
  const first = list.find(';', header.from, header.to);
  if (first === header.to) {
    const stmt = lowerRangeFor(context, header, span, () =>
      lowerLoopBody(context, span, header.to + 1, limit),
    );
    return { stmt, to: span.to };
  }
  const second = list.find(';', first + 1, header.to);
  const optional = (from: number, to: number): Expr | undefined =>
    from < to ? lowerHeadExpression(context, { from, to }) : undefined;
  const initial =
    first > header.from ? lowerSimple(context, header.from, header.to).stmt : undefined;
  const condition = optional(first + 1, second);
  const next = optional(list.expect(second, ';'), header.to);
  const control = loopControl(initial, condition, next);
  const writesToIndex = (): number | undefined =>
    control && context.body?.writes.get(control.index);
  const before = writesToIndex();
  const body = lowerLoopBody(context, span, header.to + 1, limit);
  const stmt: Stmt =
    control && writesToIndex() === before
      ? { kind: 'counted', ...control, body, span }
      : { kind: 'loop', initial, condition, next, body, span };
  return { stmt, to: span.to };
}

type Control = Omit<CountedLoop, 'kind' | 'body' | 'span'>;
type Test = '<' | '<=' | '>' | '>=' | '!=';

const MIRRORED: Readonly<Record<Test, Test>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  '!=': '!=',
};

function loopControl(initial?: Stmt, condition?: Expr, next?: Expr): Control | undefined {
  const start = initial && startOf(initial);
  if (!start || !condition || !next) return undefined;
  const { index } = start;
  const { kind, isEnum }: CType = index.type;
  if ((kind !== 'integer' && kind !== 'deduced') || isEnum) return undefined;
  const comparison = comparisonOf(condition, index);
  const change = changeOf(next, index);
  if (!comparison || !change) return undefined;
  const { bound } = comparison;
  if (!isInvariant(bound, index) || !isInvariant(change.amount, index)) return undefined;
  const isUnit =
    change.amount.kind === 'literal' && change.amount.text === '1' && !change.amount.configurable;
  if (comparison.test === '!=' && !isUnit) return undefined;
  const test = comparison.test === '!=' ? (change.adds ? '<' : '>') : comparison.test;
  if (change.adds === test.startsWith('<')) {
    return { ...start, test, bound, step: isUnit ? undefined : change.amount };
  }
  const { amount: operand } = change;
  if ((constantValue(operand) ?? -1) >= 0) return undefined;
  const step: Expr = {
    kind: 'unary',
    operator: '-',
    operand,
    type: operand.type,
    span: operand.span,
  };
  return { ...start, test, bound, step };
}

function is(expr: Expr, variable: Variable): boolean {
  return expr.kind === 'variable' && expr.variable === variable;
}

function isInvariant(expr: Expr, index: Variable): boolean {
  return !subexpressions(expr).some((each) => each.kind === 'assign' || is(each, index));
}

function startOf(initial: Stmt): Pick<Control, 'index' | 'declaresIndex' | 'first'> | undefined {
  if (initial.kind === 'declaration') {
    const [only, second] = initial.declared;
    if (!only?.initial || second) return undefined;
    const first =
      only.initial.kind === 'cast' && isBraced(only.initial) ? only.initial.operand : only.initial;
    return { index: only.variable, declaresIndex: true, first };
  }
  const expr = initial.kind === 'expression' ? initial.expr : undefined;
  if (expr?.kind !== 'assign' || expr.operator || expr.target.kind !== 'variable') return undefined;
  return { index: expr.target.variable, declaresIndex: false, first: expr.value };
}

/** As in `int i{0}`. */
function isBraced({ span }: Expr): boolean {
  return span.file.text[span.start] === '{';
}

function comparisonOf(expr: Expr, index: Variable): { test: Test; bound: Expr } | undefined {
  if (expr.kind !== 'binary' || !Object.hasOwn(MIRRORED, expr.operator)) return undefined;
  const test = expr.operator as Test;
  if (is(expr.left, index)) return { test, bound: expr.right };
  return is(expr.right, index) ? { test: MIRRORED[test], bound: expr.left } : undefined;
}

/** `i += s`, `i -= s`, `i = i + s`, `i = s + i` or `i = i - s`. */
function changeOf(expr: Expr, index: Variable): { adds: boolean; amount: Expr } | undefined {
  if (expr.kind !== 'assign' || !is(expr.target, index)) return undefined;
  const { operator, value } = expr;
  if (operator === '+' || operator === '-') return { adds: operator === '+', amount: value };
  if (operator || value.kind !== 'binary') return undefined;
  const adds = value.operator === '+';
  if (is(value.left, index) && (adds || value.operator === '-'))
    return { adds, amount: value.right };
  return adds && is(value.right, index) ? { adds, amount: value.left } : undefined;
}
