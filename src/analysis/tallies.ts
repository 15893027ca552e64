/** Finds histograms: integer arrays that a nest touches only to add to their elements atomically. */

import type { Construct, Expr } from '../ir/code.js';
import { constantValue, fixedValue } from '../ir/constant.js';
import { elementOf, type Variable } from '../ir/types.js';
import { declaredIn, statementsIn } from '../ir/walk.js';
import { isToScalar, mayWrite, type Access } from './accesses.js';
import type { Analyses } from './analyses.js';
import { atomicOf } from './atomic.js';
import type { LoopInfo } from './loops.js';
import { sectionOf } from './mappings.js';
import type { Nest } from './schedule.js';
import type { Region } from './scoping.js';
import { Subscripts } from './subscripts.js';

export interface Tally {
  readonly variable: Variable;
  /** How many of its first elements are worth counting by block. */
  readonly bins: number;
  readonly updates: readonly Construct[];
}

const MOST_BINS = 2048;
const UNKNOWN_BINS = 1024;
const MOST_TALLIES = 2;

/** Integer additions commute, so a block may keep them back where nothing else can see the array. */
export function talliesOf(
  nest: Nest,
  region: Region,
  mayOverlap: (a: Access, b: Access) => boolean,
  { effects }: Analyses,
): Tally[] {
  const additions = statementsIn(nest.body)
    .filter((stmt) => stmt.kind === 'construct')
    .filter(isAddition);
  if (additions.length === 0 || effects.isImpure(nest.body)) return [];
  const [{ loop }] = nest.loops as [LoopInfo];
  const located = new Subscripts(loop, effects).accesses;
  const locals = [
    ...declaredIn(loop),
    ...[...region.loops.values()].flatMap(({ privates, reductions }) =>
      [...privates, ...reductions].map(({ variable }) => variable),
    ),
  ];

  const tallyOf = (variable: Variable): Tally[] => {
    const updates = additions.filter((each) => baseOf(atomicOf(each).target) === variable);
    const targets = new Set(
      updates
        .flatMap((each) => effects.of(each))
        .filter((access) => access.variable === variable)
        .map(({ expr }) => expr),
    );
    const own = located.filter(({ access }) => access.variable === variable && !isToScalar(access));
    const others = located.filter(
      ({ access }) => access.variable !== variable && !isToScalar(access),
    );
    const isAlone =
      own.every(({ access }) => targets.has(access.expr)) &&
      !located.some(
        ({ access }) => access.variable === variable && isToScalar(access) && mayWrite(access),
      ) &&
      !own.some((a) => others.some((b) => mayOverlap(a.access, b.access)));
    // Where the loop's index picks the element, few threads meet at one.
    const isScattered = own.every(({ subscripts }) => subscripts.includes(undefined));
    const bins = lengthOf(variable, region) ?? (updates.every(counts) ? UNKNOWN_BINS : Infinity);
    return isAlone && isScattered && bins > 0 && bins <= MOST_BINS
      ? [{ variable, bins, updates }]
      : [];
  };

  return [...region.variables.values()]
    .filter(
      ({ variable, scope }) =>
        (scope === 'shared' || scope === 'deviceptr') && !locals.includes(variable),
    )
    .filter(({ variable }) => additions.some((each) => baseOf(atomicOf(each).target) === variable))
    .flatMap(({ variable }) => tallyOf(variable))
    .slice(0, MOST_TALLIES);
}

function isAddition(construct: Construct): boolean {
  if (construct.directive.name !== 'atomic') return false;
  const { target, simple, capture } = atomicOf(construct);
  const isWord = target.type.kind === 'integer' && target.type.bytes >= 4;
  return isWord && !capture && simple?.operator === '+' && simple.operand.type.kind === 'integer';
}

function counts(construct: Construct): boolean {
  const { simple } = atomicOf(construct);
  return !!simple && fixedValue(simple.operand) === 1;
}

/** The array of integers of which `target` is an element. */
function baseOf(target: Expr): Variable | undefined {
  const { base } = sectionOf(target);
  const isArray =
    base !== target && base.kind === 'variable' && elementOf(base.type).kind === 'integer';
  return isArray ? base.variable : undefined;
}

/** Of a one-dimensional array, from its declaration or its data clause. It is only a guess at the best size. */
function lengthOf(variable: Variable, { mappings }: Region): number | undefined {
  const sections = mappings
    .map(({ item }) => sectionOf(item.expr))
    .filter(
      ({ base, subscripts }) =>
        base.kind === 'variable' && base.variable === variable && subscripts.length === 1,
    )
    .flatMap(({ subscripts }) => subscripts.filter((each) => each.kind === 'range'));
  const { type } = variable;
  const declared =
    type.kind === 'array' && type.dimensions.length === 1 && type.element.kind !== 'array'
      ? type.dimensions
      : [];
  for (const { lower, upper, length } of [...declared, ...sections]) {
    const [first, last] = length
      ? [1, constantValue(length)]
      : [lower ? constantValue(lower) : 1, upper && constantValue(upper)];
    if (first !== undefined && last !== undefined) return last - first + 1;
  }
  return undefined;
}
