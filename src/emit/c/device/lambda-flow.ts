/** Follows a region's callable parameters back, through any forwarding, to the lambdas that are passed for them. */

import { lambdaOf } from '../../../frontend/c/lambdas.js';
import type { CProcedure } from '../../../frontend/c/procedures.js';
import type { Expr, Stmt } from '../../../ir/code.js';
import { clauseOf, computeKind } from '../../../ir/directive.js';
import type { Variable } from '../../../ir/types.js';
import { expressionsIn, statementsIn } from '../../../ir/walk.js';
import { usedIn } from './routines.js';
import { leafOf } from './shapes.js';

export interface PassedLambda {
  readonly lambda: CProcedure;
  /** Host code only hands it on, and never calls it. */
  readonly isDeviceOnly: boolean;
}

function usesOf(variable: Variable, code: Stmt): number {
  return expressionsIn(code).filter(
    (expr) => expr.kind === 'variable' && expr.variable === variable,
  ).length;
}

function deviceUsesOf(variable: Variable, { body }: CProcedure): number {
  const isOffloaded = (stmt: Stmt): boolean =>
    stmt.kind === 'construct' &&
    computeKind(stmt.directive) !== undefined &&
    !clauseOf(stmt.directive, 'if') &&
    !clauseOf(stmt.directive, 'self');
  return statementsIn(body)
    .filter(isOffloaded)
    .reduce((sum, region) => sum + usesOf(variable, region), 0);
}

function unwrapped(expr: Expr | undefined): Expr | undefined {
  return expr?.kind === 'call' && /^(move|forward)$/.test(expr.name)
    ? unwrapped(expr.arguments[0])
    : expr;
}

/** Each argument for `parameter`, with the procedure that passes it. */
function argumentsFor(
  parameter: Variable,
  callee: CProcedure,
): { value: Expr; caller: CProcedure }[] {
  const { procedures, lambdas } = callee.definition.context.reading;
  for (const procedure of procedures) void procedure.body;
  return [...new Set([...procedures, ...lambdas])].flatMap((caller) =>
    expressionsIn(caller.body).flatMap((call) => {
      const candidates =
        call.kind === 'call' && call.name === callee.name && call.callee.kind === 'defined'
          ? call.callee.candidates
          : [];
      const index = candidates
        .map(({ parameters }) => parameters.indexOf(parameter))
        .find((at) => at >= 0);
      const value =
        call.kind === 'call' && index !== undefined ? unwrapped(call.arguments[index]) : undefined;
      return value ? [{ value, caller }] : [];
    }),
  );
}

function sourcesOf(
  variable: Variable,
  holder: CProcedure,
  isDeviceOnly: boolean,
  seen: Set<Variable>,
): PassedLambda[] {
  if (seen.has(variable)) return [];
  seen.add(variable);
  const declared = statementsIn(holder.body).flatMap((stmt) =>
    stmt.kind === 'declaration' ? stmt.declared : [],
  );
  const initial = declared.find((each) => each.variable === variable)?.initial;
  const values = initial ? [{ value: initial, caller: holder }] : argumentsFor(variable, holder);
  return values.flatMap(({ value, caller }) => {
    const lambda = lambdaOf(value);
    if (lambda) return [{ lambda, isDeviceOnly }];
    if (value.kind !== 'variable') return [];
    return sourcesOf(
      value.variable,
      caller,
      isDeviceOnly && isOnlyHandedOn(value.variable, caller),
      seen,
    );
  });
}

function isOnlyHandedOn(variable: Variable, { body }: CProcedure): boolean {
  return !expressionsIn(body).some((call) => {
    if (call.kind !== 'call') return false;
    const [object] = call.arguments;
    return (
      call.name === variable.name ||
      (call.name === 'operator()' && object?.kind === 'variable' && object.variable === variable)
    );
  });
}

export function lambdasPassedTo(region: Stmt, procedure: CProcedure): PassedLambda[] {
  const callables = [...usedIn(region)].filter(
    ({ type, constant }) => leafOf(type).kind === 'deduced' && !constant,
  );
  return callables.flatMap((variable) => {
    const isDeviceOnly = usesOf(variable, procedure.body) === deviceUsesOf(variable, procedure);
    return sourcesOf(variable, procedure, isDeviceOnly, new Set());
  });
}
