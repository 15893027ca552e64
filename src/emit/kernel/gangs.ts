/** How many gangs run code that is not one loop nest. */

import { isToScalar } from '../../analysis/accesses.js';
import type { Analyses } from '../../analysis/analyses.js';
import { loopOf } from '../../analysis/loops.js';
import type { Nest, Schedule } from '../../analysis/schedule.js';
import type { Stmt } from '../../ir/code.js';
import type { Variable } from '../../ir/types.js';
import { declaredIn, listOf } from '../../ir/walk.js';
import type { RegionSetting } from './kernel.js';

/** Gangs that a gang routine gets where no clause says: enough to fill a large device. */
const GANGS_FOR_ROUTINE = 1024;

/**
 * The number that the construct gives. Without one: as many as its gang loop can use if there is just
 * one such loop and the code around it cannot tell, and otherwise one gang.
 */
export function gangCount(
  block: Stmt,
  schedule: Schedule,
  setting: RegionSetting,
): string | number | Nest {
  const { region, analyses, routines } = setting;
  const { gangs } = setting.requestFor(schedule);
  if (gangs !== undefined && region.kind === 'parallel') return gangs;
  const isOwn = (variable: Variable): boolean =>
    ['private', 'firstprivate'].includes(region.variables.get(variable)?.scope ?? 'private');
  const nest =
    region.kind === 'parallel' ? soleGangLoop(block, schedule, isOwn, analyses) : undefined;
  if (nest)
    return nest.axes.every(({ loops }) =>
      loops.every(
        ({ loop }) =>
          !setting.analyses.effects
            .ofHeader(loop)
            .some(
              ({ variable, reads }) => reads && variable && isAssigned(variable, block, analyses),
            ),
      ),
    )
      ? nest
      : GANGS_FOR_ROUTINE;
  const [only, ...rest] = listOf(block);
  const call =
    only?.kind === 'expression' && only.expr.kind === 'call' && rest.length === 0
      ? only.expr
      : undefined;
  return call && schedule.teamCalls.get(call) === 'grid' && routines.isOneGangLoop(call)
    ? GANGS_FOR_ROUTINE
    : 1;
}

function isAssigned(variable: Variable, block: Stmt, { effects }: Analyses): boolean {
  return (
    declaredIn(block).has(variable) ||
    effects
      .of(block)
      .some((access) => access.variable === variable && isToScalar(access) && access.writes)
  );
}

/** The one gang loop of `block`, if it comes last and all before it changes only variables that are each gang's own. */
export function soleGangLoop(
  block: Stmt,
  schedule: Schedule,
  isOwn: (variable: Variable) => boolean,
  { effects }: Analyses,
): Nest | undefined {
  const stmts = listOf(block).filter(({ kind }) => kind !== 'directive');
  const last = stmts.at(-1);
  const loop = last && loopOf(last);
  const nest = loop && schedule.nests.get(loop);
  const locals = declaredIn(block);
  const isQuiet = (stmt: Stmt): boolean =>
    !effects.isImpure(stmt) &&
    effects
      .of(stmt)
      .every(
        ({ variable, writes, depth }) =>
          !writes ||
          (!!variable && (locals.has(variable) ? depth === 0 : isOwn(variable) && depth === 0)),
      );
  const written = new Set(
    loop
      ? effects
          .of(loop)
          .filter((access) => access.writes && !isToScalar(access))
          .map(({ variable }) => variable)
      : [],
  );
  const before = stmts.slice(0, -1);
  const readsResults = before.some((stmt) =>
    effects
      .of(stmt)
      .some(
        ({ variable, reads }) => reads && written.has(variable) && !!variable && !isOwn(variable),
      ),
  );
  return nest?.axes[0]?.partition.startsWith('grid') && before.every(isQuiet) && !readsResults
    ? nest
    : undefined;
}
