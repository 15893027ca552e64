/**
 * Chooses the allocatable and pointer components that a region takes as variables of their own. Where
 * the path to one is the same throughout the region, as in `chunk%tiles(t)%field%x`, the host finds
 * it once: the kernel gets a plain array, and its parents need not be on the device.
 */

import type { Construct, Expr, Member } from '../../../../ir/code.js';
import { clausesOf } from '../../../../ir/directive.js';
import { isScalar, type Type, type Variable } from '../../../../ir/types.js';
import {
  expressionsOf,
  operandsOf,
  rootOf,
  statementsIn,
  subexpressions,
} from '../../../../ir/walk.js';
import { keyOf } from './arithmetic.js';
import { isArray } from './axes.js';
import { isIntrinsic, scalarOf } from './build.js';
import { isDescribed } from './constructors.js';
import { fieldOf, stepsOf, subscriptsOf } from './overlap.js';

export function holdsDescriptors(type: Type): boolean {
  const record = scalarOf(type);
  if (record.kind !== 'record') return false;
  return record.definition.fields.some(
    (field) => isDescribed(field) || holdsDescriptors(field.type),
  );
}

/** Scalars are left out: one would become firstprivate, and the region's stores to it would be lost. */
function describedSteps(designator: Expr): Member[] {
  return stepsOf(designator).filter((step): step is Member => {
    const field = step.kind === 'member' ? fieldOf(step) : undefined;
    return field !== undefined && isDescribed(field) && !isScalar(field.type);
  });
}

/** The longest designators in `expr`. */
function designatorsOf(expr: Expr): Expr[] {
  if (!rootOf(expr)) return operandsOf(expr).flatMap(designatorsOf);
  return [expr, ...subscriptsOf(expr).flatMap(designatorsOf)];
}

/** Variables of which the region has copies of its own, or that it takes as device addresses. */
export function ownVariables(region: Construct): Set<Variable> {
  const own = statementsIn(region).flatMap((stmt) => {
    if (stmt.kind === 'declaration') return stmt.declared.map(({ variable }) => variable);
    if (stmt.kind !== 'construct') return [];
    const clauses = clausesOf(stmt.directive, 'private', 'firstprivate', 'deviceptr');
    const items = clauses.flatMap((clause) => clause.items);
    return items.flatMap(({ expr }) => (expr.kind === 'variable' ? [expr.variable] : []));
  });
  return new Set(own);
}

export interface LiftedComponent {
  readonly path: Member;
  /** Another path of the region may lead to the same elements. */
  readonly shared: boolean;
}

/** By the key of their paths. `changed` are the variables that the region may write. */
export function componentsToLift(
  region: Construct,
  changed: ReadonlySet<Variable>,
): Map<string, LiftedComponent> {
  const own = ownVariables(region);
  const isSteady = (part: Expr): boolean => {
    if (part.kind === 'variable') return !changed.has(part.variable) && !isArray(part);
    return part.kind !== 'member' && (part.kind !== 'call' || isIntrinsic(part));
  };
  const canLift = (step: Member): boolean =>
    !isArray(step.base) &&
    subscriptsOf(step)
      .flatMap((each) => subexpressions(each))
      .every(isSteady);
  const designators = statementsIn(region).flatMap(expressionsOf).flatMap(designatorsOf);
  const lifted = new Map<string, LiftedComponent>();
  for (const root of new Set(designators.map(rootOf))) {
    if (!root || own.has(root) || !holdsDescriptors(root.type)) continue;
    const paths = pathsToLift(
      designators.filter((each) => rootOf(each) === root),
      canLift,
    );
    for (const path of paths) {
      const shared = paths.some(
        (other) => other.field === path.field && keyOf(other) !== keyOf(path),
      );
      lifted.set(keyOf(path), { path, shared });
    }
  }
  return lifted;
}

/**
 * The paths for the designators of one variable. They stop at one depth, the deepest that all can
 * reach, so that the kernel never finds an array both as a parameter and through a descriptor.
 */
function pathsToLift(designators: readonly Expr[], canLift: (step: Member) => boolean): Member[] {
  const chains = designators.map(describedSteps);
  const depths = designators.map((designator, index) => {
    const chain = chains[index] ?? [];
    const stuck = chain.findIndex((step) => !canLift(step));
    if (stuck >= 0) return stuck;
    return holdsDescriptors(designator.type) ? chain.length : Infinity;
  });
  const depth = Math.min(...depths);
  return chains.flatMap((chain) => chain.slice(0, depth).slice(-1));
}
