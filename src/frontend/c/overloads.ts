/**
 * Narrows a set of C++ overloads to those that a call may mean. The C++ compiler makes the choice,
 * so this errs toward keeping a candidate.
 */

import type { Expr } from '../../ir/code.js';
import { isArithmetic, recordOf, targetOf, typeKey, type CType } from './c-types.js';
import { CONSTRUCTOR, type Overload } from './scope.js';

/** How well an argument suits a parameter: 0 exactly, 1 perhaps, 2 by a user's conversion. */
function distance(argument: CType, parameter: CType): number {
  const isOpaque = ({ kind }: CType): boolean => kind === 'deduced' || kind === 'unknown';
  if (isOpaque(argument) || isOpaque(parameter)) return 0;
  const [from, to] = [targetOf(argument), targetOf(parameter)];
  if (from && to) return distance(from, to) === 0 || to.kind === 'void' ? 0 : 1;
  if (typeKey(argument) === typeKey(parameter)) return 0;
  if (isArithmetic(argument) && (isArithmetic(parameter) || to)) return 1;
  if (parameter.library !== undefined && parameter.kind === 'record' && !recordOf(argument))
    return 2;
  const [source, target] = [recordOf(argument), recordOf(parameter)];
  const converts = (target?.overloadsOf(CONSTRUCTOR).length ?? 0) > 0 && !source;
  const derives = source !== undefined && source.members.imports.length > 0 && target !== undefined;
  return converts || derives || (source && isArithmetic(parameter)) ? 2 : Infinity;
}

function takes({ signature }: Overload, count: number): boolean {
  return (
    count >= signature.required && (signature.variadic || count <= signature.parameters.length)
  );
}

/** The overloads that suit the arguments best; none if none can take them. */
export function viable(overloads: readonly Overload[], values: readonly Expr[]): Overload[] {
  const scored = overloads
    .filter((overload) => takes(overload, values.length))
    .map((overload) => {
      const { parameters } = overload.signature;
      const distances = values.map(({ type }, index) =>
        distance(type, parameters[index]?.type ?? type),
      );
      return { overload, score: Math.max(0, ...distances) };
    });
  const best = Math.min(2, ...scored.map(({ score }) => score));
  return scored.filter(({ score }) => score === best).map(({ overload }) => overload);
}

/** As `viable`, but a function that is called by name is one of these, whatever the types seem to be. */
export function candidates(
  overloads: readonly Overload[],
  values: readonly Expr[],
): readonly Overload[] {
  if (overloads.length === 1) return overloads;
  const suited = viable(overloads, values);
  return suited.length > 0 ? suited : overloads;
}
