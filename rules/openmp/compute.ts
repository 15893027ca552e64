/**
 * `parallel`, `serial` and `kernels` become `target` constructs.
 *
 *     #pragma acc parallel loop reduction(+:sum) copyin(a[0:n])
 *     #pragma omp target teams distribute parallel for simd reduction(+: sum) firstprivate(n) \
 *         map(to: a[0:n]) map(tofrom: sum)
 *
 * A region of several nests is one `target data` around a construct for each.
 */

import { analyseRegion } from '../../src/analysis/scoping.js';
import { VisibleData } from '../../src/analysis/visible-data.js';
import { statementsIn } from '../../src/ir/walk.js';
import { placedConstruct, type Rule } from '../../src/rewrite/rule.js';
import { planRegion } from './compute/launches.js';
import { loopReports, variableReports } from './compute/report.js';
import type { Context } from './context.js';
import { boundCalls, noteDeviceCalls } from './device-code.js';
import { checkOwnText } from './placement.js';
import { removeRivals } from './rivals.js';

export const computeRule: Rule<Context> = {
  directives: ['parallel', 'parallel loop', 'serial', 'serial loop', 'kernels', 'kernels loop'],
  becomes: 'one `target` construct for each parallel nest, and for the code between nests',
  apply(site, context) {
    const placed = placedConstruct(site);
    const { stmt } = placed;
    const { analyses, editor, warn } = context;
    for (const each of statementsIn(stmt.body)) if ('directive' in each) checkOwnText(each, site);
    const region = analyseRegion(placed, stmt, { sharedMemory: !context.mapsData, warn }, analyses);
    const plan = planRegion(region, new VisibleData(placed, analyses), context);
    noteDeviceCalls(stmt.body, context);
    return {
      edits: [
        ...plan.edits(stmt, editor),
        ...boundCalls(stmt.body, context),
        ...removeRivals(stmt, context),
      ],
      loops: loopReports(region.loops, plan),
      variables: variableReports(region),
      notes: plan.notes,
    };
  },
};
