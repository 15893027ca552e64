/** How an access moves through memory as the loops around it run. */

import type { CountedLoop } from '../ir/code.js';
import { present } from '../ir/walk.js';
import { Polynomial } from './polynomial.js';
import type { Located } from './subscripts.js';

/** Per subscript, how it grows with the loop's index; undefined unless all are linear in it. */
function slopesOf({ subscripts, indices }: Located, loop: CountedLoop): Polynomial[] | undefined {
  const symbol = indices.find((index) => index.loop === loop)?.symbol ?? -1;
  const slopes = subscripts.map((each) =>
    typeof each === 'string' ? Polynomial.constant(0) : each?.linearIn(symbol)?.slope,
  );
  const isLinear = (slope: Polynomial | undefined): slope is Polynomial =>
    !!slope && !indices.some((index) => slope.symbols.includes(index.symbol));
  return slopes.every(isLinear) ? slopes : undefined;
}

export function isContiguousIn(located: Located, loop: CountedLoop): boolean {
  const slopes = slopesOf(located, loop)?.map(({ value }) => value);
  return (
    !!slopes &&
    Math.abs(slopes.at(-1) ?? 0) === 1 &&
    slopes.slice(0, -1).every((slope) => slope === 0)
  );
}

/** Whether the access depends on the two indices only through their sum. */
export function slideTogether(located: Located, a: CountedLoop, b: CountedLoop): boolean {
  const [left, right] = [slopesOf(located, a), slopesOf(located, b)];
  return !!left && !!right && left.every((slope, at) => right[at]?.equals(slope));
}

/** What to add to each loop's index, within its reach, for `a` to reach the element that `b` does. */
export function shiftsBetween(
  a: Located,
  b: Located,
  loops: readonly { readonly loop: CountedLoop; readonly reach: number }[],
): number[] | undefined {
  const slopes = present(loops.map(({ loop }) => slopesOf(a, loop)));
  if (slopes.length < loops.length) return undefined;
  const offsets = (shifts: readonly number[]): Polynomial[][] =>
    slopes.map((each, at) => each.map((slope) => slope.times(shifts[at] ?? 0)));
  return combinations(loops.map(({ reach }) => reach)).find((shifts) =>
    sameSubscripts(a, b, offsets(shifts)),
  );
}

/** Every list of numbers of which each is within its reach of zero, nearest first. */
function combinations([reach, ...others]: readonly number[]): number[][] {
  if (reach === undefined) return [[]];
  const shifts = Array.from({ length: 2 * reach + 1 }, (_, at) =>
    at % 2 === 0 ? at / 2 : -(at + 1) / 2,
  );
  return shifts.flatMap((shift) => combinations(others).map((rest) => [shift, ...rest]));
}

/** Whether the subscripts of `b` are those of `a` plus each of `offsets`. */
function sameSubscripts(
  a: Located,
  b: Located,
  offsets: readonly (readonly Polynomial[])[],
): boolean {
  return (
    a.subscripts.length === b.subscripts.length &&
    a.subscripts.every((subscript, at) => {
      const other = b.subscripts[at];
      if (typeof subscript !== 'object' || typeof other !== 'object')
        return typeof other === 'string' && subscript === other;
      return offsets.reduce((sum, offset) => sum.plus(offset[at] ?? 0), subscript).equals(other);
    })
  );
}
