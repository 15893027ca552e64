/** Types as generated declarations spell them. */

import { isIntrinsicType, kindOf } from '../../../frontend/fortran/scopes/type-spec.js';
import type { Type } from '../../../ir/types.js';

// prettier-ignore
const INTEROPERABLE: Readonly<Record<string, string>> = {
  integer1: 'integer(c_int8_t)', integer2: 'integer(c_int16_t)', integer4: 'integer(c_int)',
  integer8: 'integer(c_int64_t)', real4: 'real(c_float)', real8: 'real(c_double)',
  complex8: 'complex(c_float_complex)', complex16: 'complex(c_double_complex)',
};

/** For the interface of a launcher, if C has the type. */
export function interoperable(type: Type): string | undefined {
  return isIntrinsicType(type) ? INTEROPERABLE[type.kind + String(type.bytes)] : undefined;
}

/** For a declaration beside the user's own. `name` is a variable that has the type. */
export function declaredAs(type: Type, name?: string): string | undefined {
  if (type.kind === 'record') return `type(${type.definition.name})`;
  if (!isIntrinsicType(type)) return undefined;
  if (type.kind === 'character')
    return type.bytes > 0 ? `character(${String(type.bytes)})` : undefined;
  return `${type.kind}(${name === undefined ? String(kindOf(type)) : `kind(${name})`})`;
}

/** `wanted`, numbered if `isTaken`, and short enough for Fortran. */
export function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  const base =
    wanted
      .toLowerCase()
      .replace(/\W/g, '_')
      .replace(/^[^a-z]+/, '')
      .slice(0, 56) || 'value';
  let name = base;
  for (let number = 2; isTaken(name); number++) name = `${base}_${String(number)}`;
  return name;
}
