/**
 * A local array that a procedure puts on the device and leaves there. The next call's locals have
 * the same addresses, and OpenMP's runtime would take them for the dead array, or stop the program.
 * So the procedure unmaps it as it returns.
 */

import { callsIn, standalonesIn } from '../../src/analysis/calls.js';
import { leavingJumps } from '../../src/analysis/liveness.js';
import { mappingsOf, wholeItem, type Mapping } from '../../src/analysis/mappings.js';
import { omp } from '../../src/emit/openmp/lines.js';
import { clauseOf } from '../../src/ir/directive.js';
import type { Edit } from '../../src/ir/source.js';
import type { Variable } from '../../src/ir/types.js';
import type { Procedure } from '../../src/ir/unit.js';
import { listOf, rootOf } from '../../src/ir/walk.js';
import type { Context } from './context.js';
import { atEnd, beforeLeaving } from './lifetimes.js';
import { exitLines } from './maps.js';
import { mayBeAsync } from './queues.js';

/** For each variable, how many more statements raise its dynamic count than lower it. */
function surplusOf({ body }: Procedure): Map<Variable, number> {
  const surplus = new Map<Variable, number>();
  const add = (variable: Variable | undefined, change: number) => {
    if (variable) surplus.set(variable, (surplus.get(variable) ?? 0) + change);
  };
  for (const { directive } of standalonesIn(body)) {
    if (!directive.name.endsWith(' data') || directive.malformed) continue;
    const lowers = clauseOf(directive, 'finalize') ? -Infinity : -1;
    for (const { variable } of mappingsOf(directive))
      add(variable, directive.name === 'enter data' ? 1 : lowers);
  }
  for (const {
    name,
    arguments: [data],
  } of callsIn(body)) {
    if (/^acc_(?:p|present_or_)?(?:copyin|create)/.test(name)) add(data && rootOf(data), 1);
    else if (/^acc_(?:copyout|delete)/.test(name))
      add(data && rootOf(data), name.includes('finalize') ? -Infinity : -1);
  }
  return surplus;
}

function release(procedure: Procedure, context: Context): Edit[] {
  const { body } = procedure;
  const declared = listOf(body).flatMap((stmt) =>
    stmt.kind === 'declaration' ? stmt.declared : [],
  );
  const isOnStack = ({ storage, type }: Variable) =>
    storage === 'local' && type.kind === 'array' && type.shape === 'explicit';
  const arrays = declared.map(({ variable }) => variable).filter(isOnStack);
  const surplus = arrays.length > 0 ? surplusOf(procedure) : undefined;
  const left = arrays.filter(
    (variable) => (surplus?.get(variable) ?? 0) > 0 && variable !== procedure.result,
  );
  const linesAt = (offset: number) => {
    const mappings = left
      .filter(({ declaredAt }) => context.isFortran || declaredAt.start < offset)
      .map((variable): Mapping => ({
        action: 'delete',
        variable,
        item: { ...wholeItem(variable), text: context.syntax.nameOf(variable, procedure) },
      }));
    const lines = exitLines(mappings, { context, procedure }, true);
    return lines.length > 0 && mayBeAsync(context) ? [omp('taskwait'), ...lines] : lines;
  };
  if (left.length === 0) return [];
  const returns = leavingJumps(body).filter(
    (jump) => jump.how === 'return' && callsIn(jump).length === 0,
  );
  return [
    ...returns.flatMap((jump) => beforeLeaving(jump, linesAt(jump.span.start), procedure, context)),
    ...atEnd(body, linesAt(Infinity), procedure, context),
  ];
}

export function releaseDeadLocals(context: Context): Edit[] {
  const procedures = context.unit.procedures.filter(
    ({ hasDirectives, isMain }) => hasDirectives && !isMain,
  );
  return context.mapsData ? procedures.flatMap((procedure) => release(procedure, context)) : [];
}
