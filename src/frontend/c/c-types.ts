/** C's and C++'s types as IR types, with what the device printer needs to spell them again. */

import { INT, LONG, UNKNOWN, type ScalarType, type Type } from '../../ir/types.js';
import { CRecord, type Entity } from './scope.js';
import type { TokenList } from './token-list.js';

/** The tokens of a type specifier, without qualifiers and storage classes. */
export interface Written {
  readonly list: TokenList;
  readonly positions: readonly number[];
}

interface Details {
  readonly written?: Written;
  /** What a typedef name, `decltype` or `auto` stands for. */
  readonly meaning?: CType;
  readonly isVolatile?: boolean;
  readonly isEnum?: boolean;
  readonly isReference?: boolean;
  /** The result of a function type. */
  readonly returns?: CType;
  /** The template parameter that it is. */
  readonly parameter?: Entity;
  /** The arguments of a class template. */
  readonly bindings?: ReadonlyMap<Entity, CType>;
  /** A class of the standard library, and its first type argument. */
  readonly library?: string;
  readonly argument?: CType;
  /** `auto`, until the initialiser is seen. */
  readonly isAuto?: boolean;
  /** Shared by the copies of one deduced type. */
  readonly identity?: object;
}

export type CType = Type & Details;

export const VOID: CType = { kind: 'void' };
export const BOOL: ScalarType = { kind: 'logical', bytes: 1 };
export const CHAR: ScalarType = { kind: 'integer', bytes: 1 };
export const SIZE: ScalarType = { kind: 'integer', bytes: 8, unsigned: true };
export const FLOAT: ScalarType = { kind: 'real', bytes: 4 };
export const DOUBLE: ScalarType = { kind: 'real', bytes: 8 };
export const LONG_DOUBLE: ScalarType = { kind: 'real', bytes: 16 };

/** A type that only the C++ compiler knows, and that differs from every other. */
export function deduced(): CType {
  return { kind: 'deduced', identity: {} };
}

export function pointerTo(to: CType): CType {
  return { kind: 'pointer', to };
}

export function isArithmetic(type: Type): type is ScalarType {
  const { kind } = type;
  return kind === 'integer' || kind === 'real' || kind === 'complex' || kind === 'logical';
}

export function recordOf(type: Type): CRecord | undefined {
  return type.kind === 'record' && type.definition instanceof CRecord ? type.definition : undefined;
}

/** What a pointer points at, or an array holds. */
export function targetOf(type: Type): CType | undefined {
  if (type.kind === 'pointer') return type.to;
  return type.kind === 'array' ? type.element : undefined;
}

/** The type of a value: arrays are pointers, and qualifiers are gone. */
export function decayed(type: CType): CType {
  if (type.kind === 'array') return pointerTo(type.element);
  if (type.kind === 'function') return pointerTo(type);
  return type.isConst || type.isReference ? { ...type, isConst: false, isReference: false } : type;
}

export function constant(type: CType): CType {
  if (type.kind === 'array') return { ...type, element: constant(type.element) };
  return type.isConst ? type : { ...type, isConst: true };
}

export function promoted(type: CType): CType {
  const narrow = type.kind === 'integer' && (type.bytes < 4 || type.isEnum === true);
  return narrow || type.kind === 'logical' ? INT : decayed(type);
}

/** Of a complex type, one part. */
export function partOf(type: CType): CType {
  return type.kind === 'complex'
    ? (type.argument ?? { kind: 'real', bytes: type.bytes / 2 })
    : type;
}

/** The usual arithmetic conversions. */
export function commonType(left: CType, right: CType): CType {
  const [a, b] = [promoted(left), promoted(right)];
  if (!isArithmetic(a) || !isArithmetic(b)) {
    return a.kind === 'deduced' || b.kind === 'deduced' ? deduced() : UNKNOWN;
  }
  if (a.kind === b.kind) return b.bytes > a.bytes || (b.bytes === a.bytes && b.unsigned) ? b : a;
  if (a.kind === 'integer') return b;
  if (b.kind === 'integer') return a;
  const [complex, real] = a.kind === 'complex' ? [a, b] : [b, a];
  return real.bytes * 2 > complex.bytes ? { kind: 'complex', bytes: real.bytes * 2 } : complex;
}

export function sumType(operator: string, left: CType, right: CType): CType {
  if (targetOf(left)) return operator === '-' && targetOf(right) ? LONG : decayed(left);
  return targetOf(right) ? decayed(right) : commonType(left, right);
}

/** `type` with template arguments in place of parameters. */
export function substituted(type: CType, bindings: Details['bindings']): CType {
  if (!bindings) return type;
  if (type.kind === 'pointer') return { ...type, to: substituted(type.to, bindings) };
  if (type.kind === 'array') return { ...type, element: substituted(type.element, bindings) };
  if (type.bindings) {
    const inner = [...type.bindings].map(([key, to]) => [key, substituted(to, bindings)] as const);
    return { ...type, bindings: new Map(inner) };
  }
  const bound = type.parameter && bindings.get(type.parameter);
  if (!bound) return type;
  return { ...(type.isConst ? constant(bound) : bound), isReference: type.isReference };
}

/** The type that keywords such as `unsigned long` name. No keyword at all means `int`. */
export function builtinType(words: readonly string[]): CType {
  const has = (...any: string[]): boolean => any.some((word) => words.includes(word));
  if (has('void')) return VOID;
  if (has('bool', '_Bool')) return BOOL;
  if (has('_Complex', '__complex__', 'complex')) {
    return { kind: 'complex', bytes: has('float') ? 8 : has('long') ? 32 : 16 };
  }
  if (has('float')) return FLOAT;
  if (has('double')) return has('long') ? LONG_DOUBLE : DOUBLE;
  const wide = has('__int128') ? 16 : has('long') ? 8 : 4;
  const bytes = has('char') ? 1 : has('short') ? 2 : wide;
  return has('unsigned') ? { kind: 'integer', bytes, unsigned: true } : { kind: 'integer', bytes };
}

/** Equal for the parameter types of two declarations of one function. */
export function typeKey(type: CType): string {
  const target = targetOf(type);
  if (target) return `${target.isConst ? 'const ' : ''}${typeKey(target)}*`;
  if (type.kind === 'record') return type.definition.name;
  if (isArithmetic(type)) return `${type.unsigned ? 'u' : ''}${type.kind}${String(type.bytes)}`;
  return type.library ?? type.kind;
}
