/** What `explain` says of a region. */

import type { Region } from '../../../src/analysis/scoping.js';
import { lineOf } from '../../../src/ir/source.js';
import type { LoopReport, VariableReport } from '../../../src/rewrite/result.js';
import type { Plan } from './plan.js';

export function loopReports(loops: Region['loops'], plan: Plan): LoopReport[] {
  return [...loops.values()].map(({ loop, parallel, reason }) => {
    const schedule = plan.schedules.get(loop);
    const why = schedule && !parallel ? `${reason ?? ''}, which is tested when it starts` : reason;
    const unused = parallel && !schedule ? 'the loops around it take all the threads' : undefined;
    return {
      line: lineOf(loop.span),
      index: loop.index.name,
      schedule: schedule ?? 'sequential',
      parallel: schedule !== undefined,
      reason: plan.reasons.get(loop) ?? unused ?? why,
    };
  });
}

export function variableReports({ variables, mappings, loops }: Region): VariableReport[] {
  const reductions = [...loops.values()].flatMap((info) => info.reductions);
  return [...variables.values()].map(({ variable, scope, inferred, operator }) => {
    const reduction = reductions.find((each) => each.variable === variable);
    const reducedBy = operator ?? (scope === 'private' ? undefined : reduction?.operator);
    const own = mappings.filter((mapping) => mapping.variable === variable);
    const transfer = own.map(({ action, item }) => `${action}(${item.text})`).join(' ');
    const otherwise =
      scope === 'result' ? `copy(${variable.name})` : scope === 'shared' ? 'present' : undefined;
    return {
      name: variable.name,
      scope: reducedBy ? `reduction(${reducedBy})` : scope === 'result' ? 'shared' : scope,
      transfer: transfer || otherwise,
      inferred: reducedBy ? !operator && !reduction?.item : inferred,
    };
  });
}
