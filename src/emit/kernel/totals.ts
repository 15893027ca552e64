/** The reductions that a kernel completes across all of its blocks. */

import type { Reduction } from '../../analysis/private-clauses.js';
import { reductionOver } from '../../analysis/reductions.js';
import type { Team } from '../../analysis/schedule.js';
import { isScalar } from '../../ir/types.js';
import { wrapList } from '../writer.js';
import type { KernelDraft } from './captures.js';
import { closeCopy, partsOf } from './reduction.js';
import { operatorType } from './spelling.js';
import { isAggregate } from './storage.js';

/** Those of a construct that is one kernel: its own, and shared scalars that its loops only reduce into. */
export function constructReductions({ setting, fn, block }: KernelDraft): Reduction[] {
  const { region, analyses } = setting;
  const inLoops = [...fn.setting.schedule.nests.values()].flatMap(({ reductions }) => reductions);
  return [...region.variables.values()].flatMap(({ variable, scope, item, operator }) => {
    if (operator) return [{ variable, operator, item }];
    const isShared = (scope === 'result' || scope === 'shared') && isScalar(variable.type);
    const isReduced = isShared && inLoops.some((each) => each.variable === variable);
    const inferred = isReduced ? reductionOver(block, variable, analyses.effects) : undefined;
    return inferred ? [{ variable, operator: inferred }] : [];
  });
}

/** Ends the kernel with the meeting of all copies. `team` has run the code that made them. */
export function finishReductions(
  reductions: readonly Reduction[],
  team: Team,
  draft: KernelDraft,
): void {
  const contributions = reductions.flatMap((reduction) => {
    closeCopy(reduction, team, draft.fn, draft.body);
    return addTotals(reduction, draft);
  });
  if (contributions.length > 0) draft.body.line(wrapList('acc2cuda::combine', contributions, ';'));
}

/** Gives each part of the variable a total, and says what a thread contributes to each. */
function addTotals(reduction: Reduction, { setting, fn, parameters }: KernelDraft): string[] {
  const { variable, operator, item } = reduction;
  const { shape, stream } = setting.names;
  const name = fn.name(variable);
  const isHeld = !isAggregate(variable, item) && setting.steps.holds(variable);
  const inLauncher =
    isAggregate(variable, item) || isHeld ? name : `(*${fn.companion(variable, 'ptr')})`;
  const results = partsOf(reduction, inLauncher, fn);
  if (isHeld) parameters.scalars.push(variable);
  return partsOf(reduction, name, fn).map(({ label, type, address, count }, index) => {
    const total = fn.companion(variable, `${label}total`);
    const types = `${operatorType(operator)}, ${type}`;
    const result = results[index]?.address.replace(/^&\(\*(\w+)\)$/, '$1') ?? '';
    const place = isHeld ? [] : [result, results[index]?.count ?? '1'];
    parameters.add(`acc2cuda::reduction<${types}> ${total}`, total);
    parameters.before.push(
      wrapList(
        `const acc2cuda::reduction_memory<${types}> ${total}`,
        [shape, ...place, stream],
        ';',
      ),
    );
    if (isHeld) parameters.after.push(`${total}.fetch_into(${result.slice(1)});`);
    return count === undefined
      ? `${total}.of(${address.slice(1)})`
      : `${total}.of_each(${address})`;
  });
}
