/** Prints an expression that the translator made, around operands that the user may have written. */

import type { Expr } from '../../../ir/code.js';
import type { Type, Variable } from '../../../ir/types.js';
import { present } from '../../../ir/walk.js';
import { codes } from './codes.js';

export interface ExpressionPrinter {
  expression(expr: Expr): string;
  nameOf(variable: Variable): string;
  typeName(type: Type): string;
}

/** Whether `text`, which spells `expr`, can stand after a cast or beside any operator. */
export function isPrimary(expr: Expr): boolean {
  if (expr.kind === 'element') return expr.subscripts.length > 0;
  if (expr.kind === 'call') return !expr.name.startsWith('operator');
  return (
    expr.kind === 'variable' ||
    expr.kind === 'member' ||
    (expr.kind === 'literal' && !expr.text.startsWith('-'))
  );
}

export function printMade(expr: Expr, printer: ExpressionPrinter): string {
  const operand = (each: Expr): string =>
    isPrimary(each) ? printer.expression(each) : `(${printer.expression(each)})`;
  switch (expr.kind) {
    case 'literal':
      return expr.text;
    case 'variable':
      return printer.nameOf(expr.variable);
    case 'element': {
      const [subscript] = expr.subscripts;
      if (subscript?.kind === 'range') break;
      return subscript
        ? `${operand(expr.base)}[${printer.expression(subscript)}]`
        : `*${operand(expr.base)}`;
    }
    case 'member':
      return `${operand(expr.base)}.${expr.field}`;
    case 'unary':
      return `${expr.operator}${operand(expr.operand)}`;
    case 'binary':
      return `${operand(expr.left)} ${expr.operator} ${operand(expr.right)}`;
    case 'assign':
      return `${operand(expr.target)} ${expr.operator ?? ''}= ${operand(expr.value)}`;
    case 'conditional':
      return `${operand(expr.condition)} ? ${operand(expr.then)} : ${operand(expr.otherwise)}`;
    case 'cast':
      return `(${printer.typeName(expr.type)})${operand(expr.operand)}`;
    case 'call':
      return `${expr.name}(${present(expr.arguments)
        .map((each) => printer.expression(each))
        .join(', ')})`;
    case 'other':
      break;
  }
  throw codes.refusal(
    'unsupported-c',
    expr.span,
    'this expression cannot be printed apart from its statement',
    'assign it to a variable first',
  );
}
