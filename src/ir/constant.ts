/** Integer constant folding. */

import type { BinaryOperator, Expr } from './code.js';

const ARITHMETIC: Partial<Record<BinaryOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => Math.trunc(a / b),
  '%': (a, b) => a % b,
  '**': (a, b) => Math.trunc(a ** b),
  '<<': (a, b) => a * 2 ** b,
  '>>': (a, b) => Math.floor(a / 2 ** b),
};

function fold(expr: Expr, trustMacros: boolean): number | undefined {
  if (expr.type.kind === 'real' || expr.type.kind === 'complex') return undefined;
  switch (expr.kind) {
    case 'literal':
      return expr.configurable && !trustMacros ? undefined : expr.value;
    case 'variable':
      return expr.variable.constant && fold(expr.variable.constant, trustMacros);
    case 'cast':
      return fold(expr.operand, trustMacros);
    case 'unary': {
      const value = fold(expr.operand, trustMacros);
      if (value === undefined) return undefined;
      if (expr.operator === '-') return 0 - value;
      return expr.operator === '+' || expr.operator === '()' ? value : undefined;
    }
    case 'binary': {
      const left = fold(expr.left, trustMacros);
      const right = left === undefined ? undefined : fold(expr.right, trustMacros);
      if (left === undefined || right === undefined) return undefined;
      const value = ARITHMETIC[expr.operator]?.(left, right);
      return Number.isSafeInteger(value) ? value : undefined;
    }
    default:
      return undefined;
  }
}

/** The value of an integer expression under the present `-D` flags. */
export function constantValue(expr: Expr): number | undefined {
  return fold(expr, true);
}

/** The value of an integer expression that no `-D` flag can change. */
export function fixedValue(expr: Expr): number | undefined {
  return fold(expr, false);
}
