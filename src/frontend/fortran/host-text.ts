/** Prints an expression as Fortran that is valid in a procedure. */

import type { Expr, Range } from '../../ir/code.js';
import { textOf } from '../../ir/source.js';
import { hostName, type Variable } from '../../ir/types.js';
import type { Procedure } from '../../ir/unit.js';
import { present } from '../../ir/walk.js';
import { scalarOf } from './expressions/build.js';
import { INTRINSICS } from './expressions/intrinsic-table.js';
import { fortranProcedure } from './procedure.js';
import { derivedTypeOf } from './scopes/entities.js';
import { isIntrinsicType, kindOf } from './scopes/type-spec.js';

// prettier-ignore
const OPERATORS: Readonly<Record<string, string>> = {
  '&&': ' .and. ', '||': ' .or. ', '!': '.not. ', '!=': ' /= ', eqv: ' .eqv. ', neqv: ' .neqv. ',
};
const CONVERSIONS = {
  integer: 'int',
  real: 'real',
  complex: 'cmplx',
  logical: 'logical',
  character: '',
};

type Namer = (variable: Variable) => string;

function literalText({ text, type }: Expr & { kind: 'literal' }): string {
  if (type.kind === 'character') return `'${text.replaceAll("'", "''")}'`;
  const kind = isIntrinsicType(type) && kindOf(type) !== 4 ? `_${String(kindOf(type))}` : '';
  if (type.kind === 'logical') return `.${text}.${kind}`;
  return text.startsWith('-') ? `(${text}${kind})` : text + kind;
}

/** An inherited component is named directly, since a parent that is abstract cannot be named. */
export function withoutParents(base: Expr): Expr {
  const isParent =
    base.kind === 'member' &&
    derivedTypeOf(base.base.type)?.parent?.name === derivedTypeOf(base.type)?.name &&
    derivedTypeOf(base.base.type)?.fields[0]?.name === base.field;
  return isParent ? withoutParents(base.base) : base;
}

export function printExpression(expr: Expr, nameOf: Namer): string {
  const print = (part: Expr | undefined): string => (part ? printExpression(part, nameOf) : '');
  const operand = (part: Expr): string =>
    part.kind === 'binary' || (part.kind === 'unary' && part.operator !== '()')
      ? `(${print(part)})`
      : print(part);
  const subscript = (each: Expr | Range): string =>
    each.kind === 'range'
      ? `${print(each.lower)}:${print(each.upper)}${each.step ? `:${print(each.step)}` : ''}`
      : print(each);
  switch (expr.kind) {
    case 'literal':
      return literalText(expr);
    case 'variable':
      return nameOf(expr.variable);
    case 'element':
      return `${print(expr.base)}(${expr.subscripts.map(subscript).join(',')})`;
    case 'member':
      return `${print(withoutParents(expr.base))}%${expr.field}`;
    case 'unary':
      return expr.operator === '()'
        ? `(${print(expr.operand)})`
        : (OPERATORS[expr.operator] ?? expr.operator) + operand(expr.operand);
    case 'binary':
      return operand(expr.left) + (OPERATORS[expr.operator] ?? expr.operator) + operand(expr.right);
    case 'cast': {
      const type = scalarOf(expr.type);
      return isIntrinsicType(type)
        ? `${CONVERSIONS[type.kind]}(${print(expr.operand)}, kind=${String(kindOf(type))})`
        : print(expr.operand);
    }
    case 'call': {
      const isPlain =
        expr.callee.kind === 'intrinsic' &&
        INTRINSICS.has(expr.name) &&
        expr.arguments.length > 0 &&
        !expr.arguments.includes(undefined);
      return isPlain
        ? `${expr.name}(${present(expr.arguments).map(print).join(', ')})`
        : writtenOnOneLine(expr);
    }
    default:
      return writtenOnOneLine(expr);
  }
}

function writtenOnOneLine({ span }: Expr): string {
  return textOf(span).replace(/&[ \t]*(?:!.*)?\n[ \t]*&?|\n {5}\S/g, '');
}

/** What a variable is called in a procedure: a `use` may have renamed it. */
export function localName(variable: Variable, procedure: Procedure): string {
  const isShared = variable.storage === 'global' && variable.designator === undefined;
  return (
    (isShared ? fortranProcedure(procedure).scope.nameOf(variable) : undefined) ??
    hostName(variable)
  );
}

export function hostText(expr: Expr, procedure: Procedure): string {
  return printExpression(expr, (variable) => localName(variable, procedure));
}
