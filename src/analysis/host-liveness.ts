/** Which values host code may still read after a compute construct. */

import type { Item } from '../ir/directive.js';
import { contains } from '../ir/source.js';
import type { Variable } from '../ir/types.js';
import { isToScalar, mayWrite } from './accesses.js';
import type { Analyses } from './analyses.js';
import type { Private } from './private-clauses.js';
import { wholeItem } from './mappings.js';
import type { Placed } from './visible-data.js';

export function isReadAfter(
  variable: Variable,
  { procedure, stmt }: Placed,
  { effects, liveness }: Analyses,
): boolean {
  const { storage, byReference, aliased, declaredAt } = variable;
  const isOwn =
    contains(procedure.span, declaredAt) &&
    !byReference &&
    !aliased &&
    variable !== procedure.result;
  const endsWithCall =
    storage === 'local' || storage === 'parameter' || (storage === 'static' && procedure.isMain);
  const isPointedTo = effects
    .of(procedure.body)
    .some(
      (access) =>
        access.variable === variable && access.escapes === 'pointer' && isToScalar(access),
    );
  return (
    isPointedTo || liveness.isLiveAfter(procedure.body, stmt, variable, !(isOwn && endsWithCall))
  );
}

/** Those of a construct's private `copies` whose originals the host must restore after running it itself. */
export function keptOnHost(copies: readonly Private[], placed: Placed, analyses: Analyses): Item[] {
  const accesses = analyses.effects.of(placed.stmt);
  return copies
    .filter(({ variable, item }) => {
      const isSection = item?.expr.kind === 'element';
      const writes = accesses.some(
        (access) =>
          access.variable === variable && mayWrite(access) && (isSection || access.depth === 0),
      );
      return writes && (isSection || isReadAfter(variable, placed, analyses));
    })
    .map(({ variable, item }) => item ?? wholeItem(variable));
}
