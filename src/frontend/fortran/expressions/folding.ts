/** The intrinsics that kinds and bounds are made of, for the number models of gfortran and flang. */

import type { Expr } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import type { Span } from '../../../ir/source.js';
import type { ArrayType, ScalarType, Type } from '../../../ir/types.js';
import { present } from '../../../ir/walk.js';
import { rankOf } from '../forms.js';
import { isIntrinsicType, kindOf } from '../scopes/type-spec.js';
import { extentOf, foldedLiteral, integerLiteral, scalarOf, sizeOf } from './build.js';

type Arguments = readonly (Expr | undefined)[];

const REALS = [
  { kind: 4, digits: 24, precision: 6, range: 37, maxexponent: 128 },
  { kind: 8, digits: 53, precision: 15, range: 307, maxexponent: 1024 },
  { kind: 10, digits: 64, precision: 18, range: 4931, maxexponent: 16384 },
  { kind: 16, digits: 113, precision: 33, range: 4931, maxexponent: 16384 },
] as const;

function integerRange(kind: number): number {
  return Math.floor(Math.log10(2) * (8 * kind - 1));
}

function aboutType(name: string, type: ScalarType): number | undefined {
  const kind = kindOf(type);
  const real = type.kind === 'integer' ? undefined : REALS.find((model) => model.kind === kind);
  switch (name) {
    case 'kind':
      return kind;
    case 'radix':
      return 2;
    case 'bit_size':
    case 'storage_size':
      return 8 * type.bytes || undefined;
    case 'len':
      return type.bytes || undefined;
    case 'digits':
      return real?.digits ?? 8 * kind - 1;
    case 'range':
      return real?.range ?? integerRange(kind);
    case 'precision':
    case 'maxexponent':
      return real?.[name];
    case 'minexponent':
      return real && 3 - real.maxexponent;
    case 'huge':
      return type.kind === 'integer' && kind <= 4 ? 2 ** (8 * kind - 1) - 1 : undefined;
    default:
      return undefined;
  }
}

function ofIntegers(name: string, values: readonly (number | undefined)[]): number | undefined {
  const [a = 0, b = 0] = values;
  switch (name) {
    case 'selected_int_kind':
      return [1, 2, 4, 8, 16].find((kind) => integerRange(kind) >= a) ?? -1;
    case 'selected_real_kind':
    case 'ieee_selected_real_kind':
      return REALS.find(({ precision, range }) => precision >= a && range >= b)?.kind ?? -1;
    case 'max':
    case 'min':
      return Math[name](...present(values));
    case 'abs':
      return Math.abs(a);
    case 'mod':
      return a % b;
    case 'modulo':
      return ((a % b) + b) % b;
    case 'ishft':
    case 'shiftl':
      return a >= 0 && a * 2 ** b < 2 ** 31 ? Math.floor(a * 2 ** b) : undefined;
    default:
      return undefined;
  }
}

function aboutShape(name: string, type: ArrayType, dim: number | undefined): number | undefined {
  if (dim === undefined) return name === 'size' ? sizeOf(type) : undefined;
  const dimension = type.dimensions[dim - 1];
  const extent = dimension && extentOf(dimension);
  if (name === 'size' || !extent) return name === 'size' ? extent : undefined;
  const bound = name === 'lbound' ? dimension.lower : dimension.upper;
  return bound && constantValue(bound);
}

function foldShape(
  name: string,
  [array, dim]: Arguments,
  type: Type,
  span: Span,
): Expr | undefined {
  const index = dim && constantValue(dim);
  if (array?.type.kind !== 'array' || (dim && index === undefined)) return undefined;
  const value = aboutShape(name, array.type, index);
  const bounds = array.type.dimensions.flatMap(({ lower, upper }) => present([lower, upper]));
  return value === undefined ? undefined : foldedLiteral(value, span, type, bounds);
}

export function foldIntrinsic(
  name: string,
  values: Arguments,
  type: Type,
  span: Span,
): Expr | undefined {
  if (type.kind !== 'integer') return undefined;
  if (name === 'size' || name === 'lbound' || name === 'ubound')
    return foldShape(name, values, type, span);
  const subject = values[0]?.type;
  if (name === 'rank' && subject && subject.kind !== 'unknown')
    return integerLiteral(rankOf(subject), span, type);
  const element = subject && scalarOf(subject);
  const inquired = element && isIntrinsicType(element) ? aboutType(name, element) : undefined;
  if (inquired !== undefined) return integerLiteral(inquired, span, type);
  const numbers = values.map((value) => value && constantValue(value));
  if (present(numbers).length < present(values).length) return undefined;
  const value = ofIntegers(name, numbers);
  return value !== undefined && Number.isSafeInteger(value)
    ? foldedLiteral(value, span, type, present(values))
    : undefined;
}
