/** What `explain` says of a region's variables, whatever the target. */

import type { Mapping } from '../analysis/mappings.js';
import type { Region, RegionVariable } from '../analysis/scoping.js';
import { rootOf } from '../ir/walk.js';
import type { VariableReport } from './result.js';

function transferOf({ action, item }: Mapping): string {
  return `${action}(${item.text})`;
}

export function describeMappings(mappings: readonly Mapping[]): VariableReport[] {
  return mappings.map((mapping) => ({
    name: mapping.variable.name,
    scope: 'shared',
    transfer: transferOf(mapping),
    inferred: mapping.implicit === true,
  }));
}

export function describeVariables(region: Region): VariableReport[] {
  return [...region.variables.values()].map((entry) => describeVariable(entry, region));
}

function describeVariable(
  { variable, scope, inferred, operator }: RegionVariable,
  { loops, mappings }: Region,
): VariableReport {
  const { name } = variable;
  const own = mappings.filter(({ item }) => rootOf(item.expr) === variable);
  const fallback = {
    private: undefined,
    firstprivate: undefined,
    result: `copy(${name})`,
    shared: 'present',
    deviceptr: undefined,
  }[scope];
  const transfer = own.length > 0 ? own.map(transferOf).join(' ') : fallback;
  if (operator) return { name, scope: `reduction(${operator})`, transfer, inferred: false };
  const reduction = [...loops.values()].flatMap(({ reductions, parallel }) =>
    reductions.filter((each) => each.variable === variable && (parallel || each.item)),
  )[0];
  if (reduction && scope !== 'private')
    return { name, scope: `reduction(${reduction.operator})`, transfer, inferred: !reduction.item };
  const isIndex = [...loops.values()].some(
    ({ loop, directive }) => loop.index === variable && directive,
  );
  return {
    name,
    scope: scope === 'result' ? 'shared' : scope,
    transfer,
    inferred: inferred && !isIndex,
  };
}
