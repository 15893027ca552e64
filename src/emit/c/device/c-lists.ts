/** C's designated initialisers, as the positional lists that C++ takes. */

import { targetOf, type CType } from '../../../frontend/c/c-types.js';
import type { COther, ListItem } from '../../../frontend/c/nodes.js';
import type { Expr } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import { codes } from './codes.js';

const MAX_POSITIONS = 4096;

/** The type of the part of an aggregate at `index`. */
export function partType(whole: CType, index: number): CType | undefined {
  return whole.kind === 'record' ? whole.definition.fields[index]?.type : targetOf(whole);
}

type Slot = string | Slot[] | undefined;

function indexOf(whole: CType, designator: string | Expr, list: Expr): number {
  const index =
    typeof designator !== 'string'
      ? constantValue(designator)
      : whole.kind === 'record' &&
        whole.definition.fields.findIndex(({ name }) => name === designator);
  const isUnion = whole.kind === 'record' && whole.definition.isUnion === true;
  if (typeof index === 'number' && index >= 0 && index < (isUnion ? 1 : MAX_POSITIONS))
    return index;
  throw codes.refusal(
    'unsupported-c',
    list.span,
    'this designated initialiser has no form in C++',
    'initialise with `{0}`, then assign the part',
  );
}

/** Whether C++ compilers do not take the list as it is. They do take a union's one designator. */
export function needsPositions({ type, items = [] }: COther): boolean {
  const isUnion = type.kind === 'record' && type.definition.isUnion === true;
  return items.some(({ designators }) => designators.length > (isUnion ? 1 : 0));
}

/** The list in braces, with each value printed for the part that it initialises. */
export function positionalList(
  list: COther,
  print: (item: ListItem, part: CType | undefined) => string,
): string {
  const slots: Slot[] = [];
  let path = [-1];
  for (const item of list.items ?? []) {
    let type: CType | undefined = list.type;
    const steps =
      item.designators.length > 0
        ? item.designators
        : [...path.slice(0, -1), (path.at(-1) ?? 0) + 1];
    let level = slots;
    path = [];
    for (const [depth, step] of steps.entries()) {
      const index: number =
        typeof step === 'number' ? step : indexOf(type ?? list.type, step, list);
      path.push(index);
      type = type && partType(type, index);
      if (depth === steps.length - 1) level[index] = print(item, type);
      else level = Array.isArray(level[index]) ? level[index] : (level[index] = []);
    }
  }
  return spell(slots);
}

function spell(slot: Slot): string {
  if (slot === undefined) return '{}';
  return typeof slot === 'string' ? slot : `{${Array.from(slot, spell).join(', ')}}`;
}
