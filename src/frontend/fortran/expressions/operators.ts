/** The types of intrinsic operations. Any other is a call of a defined operator. */

import type { BinaryOperator, Expr } from '../../../ir/code.js';
import type { Span } from '../../../ir/source.js';
import { UNKNOWN, type Type } from '../../../ir/types.js';
import { genericName } from '../scopes/derived-types.js';
import type { Scope } from '../scopes/scope.js';
import { isIntrinsicType, kindOf, withKind } from '../scopes/type-spec.js';
import { elementwise, LOGICAL, opaque, scalarOf } from './build.js';
import { definedOperation } from './calls.js';

interface Operator {
  readonly precedence: number;
  readonly operator?: BinaryOperator;
}

export const NOT_PRECEDENCE = 5;
const RELATION = 6;
export const SUM_PRECEDENCE = 8;
export const POWER_PRECEDENCE = 10;
export const DEFINED_UNARY_PRECEDENCE = 11;

// prettier-ignore
const ROWS: readonly (readonly [spellings: string, number, BinaryOperator?])[] = [
  ['.eqv.', 2, 'eqv'], ['.neqv. .xor.', 2, 'neqv'], ['.or.', 3, '||'], ['.and.', 4, '&&'],
  ['== .eq.', RELATION, '=='], ['/= .ne.', RELATION, '!='], ['< .lt.', RELATION, '<'],
  ['<= .le.', RELATION, '<='], ['> .gt.', RELATION, '>'], ['>= .ge.', RELATION, '>='],
  ['//', 7], ['+', SUM_PRECEDENCE, '+'], ['-', SUM_PRECEDENCE, '-'], ['*', 9, '*'], ['/', 9, '/'],
  ['**', POWER_PRECEDENCE, '**'],
];

const BINARY = new Map(
  ROWS.flatMap(([spellings, precedence, operator]) =>
    spellings
      .split(' ')
      .map((spelling): [string, Operator] => [spelling, { precedence, operator }]),
  ),
);

export function isDotted(text: string): boolean {
  return text.length > 2 && text.startsWith('.') && text.endsWith('.');
}

export function binaryOperator(text: string): Operator | undefined {
  return BINARY.get(text) ?? (isDotted(text) ? { precedence: 1 } : undefined);
}

function isNumeric({ kind }: Type): boolean {
  return kind === 'integer' || kind === 'real' || kind === 'complex';
}

/** The type of arithmetic on two numbers. */
export function widest(a: Type, b: Type): Type {
  if (!isIntrinsicType(a) || !isIntrinsicType(b)) return UNKNOWN;
  if (a.kind === 'integer' && b.kind !== 'integer') return withKind(b, kindOf(b));
  if (b.kind === 'integer' && a.kind !== 'integer') return withKind(a, kindOf(a));
  return withKind(b.kind === 'complex' ? b : a, Math.max(kindOf(a), kindOf(b)));
}

function resultOf(precedence: number, left: Type, right: Type): Type | undefined {
  const numeric = isNumeric(left) && isNumeric(right);
  if (precedence > RELATION) return numeric ? widest(left, right) : undefined;
  if (precedence === RELATION) {
    return numeric || (left.kind === 'character' && right.kind === 'character')
      ? LOGICAL
      : undefined;
  }
  return left.kind === 'logical' && right.kind === 'logical' ? widest(left, right) : undefined;
}

function otherOperation(text: string, operands: readonly Expr[], span: Span, scope: Scope): Expr {
  const name = genericName([{ text: 'operator(' }, { text }, { text: ')' }]);
  const defined = definedOperation(name, operands, span, scope);
  if (defined) return defined;
  if (text === '//')
    return opaque('it joins strings', span, operands, { kind: 'character', bytes: 0 });
  const unread = operands.find((operand) => operand.kind === 'other' && operand.hostOnly);
  const why = unread?.kind === 'other' ? unread.hostOnly : undefined;
  return opaque(why ?? `no \`${text}\` is known for the types of its operands`, span, operands);
}

export function binary(text: string, left: Expr, right: Expr, span: Span, scope: Scope): Expr {
  const { precedence, operator } = binaryOperator(text) ?? { precedence: 0 };
  const [a, b] = [scalarOf(left.type), scalarOf(right.type)];
  // An operand of unknown type is reported for itself, where a region needs it.
  const element =
    resultOf(precedence, a, b) ??
    (a.kind === 'unknown' || b.kind === 'unknown' ? UNKNOWN : undefined);
  if (!operator || !element) return otherOperation(text, [left, right], span, scope);
  return { kind: 'binary', operator, left, right, type: elementwise(element, [left, right]), span };
}

export function unary(text: string, operand: Expr, span: Span, scope: Scope): Expr {
  const element = scalarOf(operand.type);
  const operator = text === '.not.' ? '!' : text;
  const fits = operator === '!' ? element.kind === 'logical' : isNumeric(element);
  if (
    (operator === '!' || operator === '+' || operator === '-') &&
    (fits || element.kind === 'unknown')
  ) {
    return { kind: 'unary', operator, operand, type: elementwise(element, [operand]), span };
  }
  return otherOperation(text, [operand], span, scope);
}
