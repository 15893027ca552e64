/** `data` statements: the first values of saved variables, which a device routine may read as tables. */

import type { Expr } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import type { Type } from '../../../ir/types.js';
import { sizeOf } from '../expressions/build.js';
import { MAX_CONSTANT_ELEMENTS } from '../expressions/constants.js';
import { tryExpression } from '../expressions/parser.js';
import { split, type Tokens } from '../source/cursor.js';
import type { Token } from '../source/lexer.js';
import { declaredType, type Declare, type Declared } from './declarations.js';
import type { Scope } from './scope.js';

/** Where the values of one whole variable stand. */
export interface DataValues {
  readonly values: Tokens;
  /** The objects that take theirs first. */
  readonly after: readonly Declared[];
}

function objectName(object: Tokens): Token | undefined {
  return object.find(({ kind }) => kind === 'name');
}

/** `objects /values/ ...`. A set with an element or an implied loop only marks its objects as initialised. */
export function readData(tokens: Tokens, declare: Declare): void {
  const parts = split(tokens, '/');
  for (let at = 0; at + 1 < parts.length; at += 2) {
    const objects = split(parts[at] ?? []).filter((object) => object.length > 0);
    const areWhole = objects.every((object) => object.length === 1);
    const list = objects.flatMap((object) => objectName(object) ?? []).map(declare);
    list.forEach((declared, index) => {
      declared.data = {
        values: areWhole ? (parts[at + 1] ?? []) : [],
        after: list.slice(0, index),
      };
    });
  }
}

/** With `3*0.5` written out. */
function expanded(values: Tokens, scope: Scope): Expr[] | undefined {
  const all: Expr[] = [];
  for (const [first = [], second] of split(values).map((value) => split(value, '*'))) {
    const value = tryExpression(second ?? first, scope);
    const repeat = second && tryExpression(first, scope);
    const count = second ? repeat && constantValue(repeat) : 1;
    if (!value || count === undefined || all.length + count > MAX_CONSTANT_ELEMENTS)
      return undefined;
    for (let copy = 0; copy < count; copy++) all.push(value);
  }
  return all;
}

export function dataValue(
  { values, after }: DataValues,
  type: Type,
  scope: Scope,
): Expr | undefined {
  const first = after.reduce(
    (sum, declared) => sum + (sizeOf(declaredType(declared, scope)) ?? NaN),
    0,
  );
  const size = sizeOf(type) ?? NaN;
  const operands = expanded(values, scope)?.slice(first, first + size);
  const [only] = operands ?? [];
  if (!operands || !only || operands.length !== size) return undefined;
  return type.kind === 'array'
    ? { kind: 'other', form: 'array-constructor', operands, type, span: only.span }
    : only;
}
