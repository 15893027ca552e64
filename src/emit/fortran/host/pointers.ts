/** Pointers with the type, shape and bounds of a variable, over other storage. */

import { scalarOf } from '../../../frontend/fortran/expressions/build.js';
import { fixedValue } from '../../../ir/constant.js';
import type { ArrayType, Type } from '../../../ir/types.js';
import { declaredAs } from './spelling.js';

/** Stands for the extent that an assumed-size array lacks. */
const ENDLESS = '2**30';

function shapeOf(text: string, { shape, dimensions }: ArrayType): string {
  if (shape !== 'open') return `shape(${text})`;
  const known = dimensions.slice(1).map((_, index) => `size(${text}, ${String(index + 1)})`);
  return `[${[...known, ENDLESS].join(', ')}]`;
}

/** Undefined for a type that cannot be spelled. `like` is a variable whose kind it follows. */
export function pointerDeclaration(type: Type, pointer: string, like?: string): string | undefined {
  const element = declaredAs(scalarOf(type), like);
  if (element === undefined) return undefined;
  if (type.kind !== 'array') return `${element}, pointer :: ${pointer}`;
  return `${element}, pointer, contiguous :: ${pointer}(${type.dimensions.map(() => ':').join(',')})`;
}

/** Points `pointer` at the C `address`, in the shape of the variable `text`. */
export function pointerAssociation(
  type: Type,
  text: string,
  pointer: string,
  address: string,
): string[] {
  if (type.kind !== 'array') return [`call acc2cuda_c_f_pointer(${address}, ${pointer})`];
  const call = `call acc2cuda_c_f_pointer(${address}, ${pointer}, ${shapeOf(text, type)})`;
  if (type.dimensions.every(({ lower }) => lower && fixedValue(lower) === 1)) return [call];
  const bounds = type.dimensions.map((_, index) => `lbound(${text}, ${String(index + 1)}):`);
  return [call, `${pointer}(${bounds.join(', ')}) => ${pointer}`];
}
