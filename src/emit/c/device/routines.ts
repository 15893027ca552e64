/** What device code calls, and which of it can be made callable where it stands. */

import type { CType } from '../../../frontend/c/c-types.js';
import type { COther } from '../../../frontend/c/nodes.js';
import { CProcedure } from '../../../frontend/c/procedures.js';
import type { Expr, Stmt } from '../../../ir/code.js';
import { computeKind } from '../../../ir/directive.js';
import { contains } from '../../../ir/source.js';
import type { Variable } from '../../../ir/types.js';
import { expressionsIn, statementsIn } from '../../../ir/walk.js';
import { hasStandIn, leafOf } from './shapes.js';

export function calleesOf(code: Stmt): CProcedure[] {
  return expressionsIn(code)
    .flatMap((expr) =>
      expr.kind === 'call' && expr.callee.kind === 'defined' ? expr.callee.candidates : [],
    )
    .filter((callee) => callee instanceof CProcedure);
}

/** `roots` and all that they call. */
export function reachable(roots: readonly CProcedure[]): Set<CProcedure> {
  const found = new Set(roots);
  for (const procedure of found) for (const callee of calleesOf(procedure.body)) found.add(callee);
  return found;
}

export function declaredIn(code: Stmt): Set<Variable> {
  const declared = new Set<Variable>();
  const add = (stmt: Stmt): void => {
    if (stmt.kind === 'declaration')
      for (const { variable } of stmt.declared) declared.add(variable);
    if (stmt.kind === 'counted' && stmt.declaresIndex) declared.add(stmt.index);
  };
  statementsIn(code).forEach(add);
  return declared;
}

export function usedIn(code: Stmt): Set<Variable> {
  const used = new Set<Variable>();
  for (const stmt of statementsIn(code)) if (stmt.kind === 'counted') used.add(stmt.index);
  for (const expr of expressionsIn(code)) if (expr.kind === 'variable') used.add(expr.variable);
  return used;
}

/** The variables that a procedure uses and does not declare, constants aside. */
export function freeVariables({ body, parameters }: CProcedure): Variable[] {
  const declared = declaredIn(body);
  return [...usedIn(body)].filter(
    (variable) => !variable.constant && !declared.has(variable) && !parameters.includes(variable),
  );
}

function usesStandIn({ body, parameters, returns }: CProcedure): boolean {
  const types: CType[] = [
    returns,
    ...[...parameters, ...expressionsIn(body)].map(({ type }) => type),
  ];
  return types.some((type) => hasStandIn(leafOf(type)));
}

/** Why the text of a C++ procedure, as it stands, does not serve the device; nothing if it does. */
export function obstacleInPlace(procedure: CProcedure): string | undefined {
  for (const each of reachable([procedure])) {
    const subject = each === procedure ? 'it' : `\`${each.name}\`, which it calls,`;
    const [variable] = freeVariables(each);
    if (variable && !each.definition.captures)
      return `${subject} uses the variable \`${variable.name}\`, which is not on the device`;
    if (statementsIn(each.body).some(({ kind }) => kind === 'construct'))
      return `${subject} holds a directive`;
    if (usesStandIn(each))
      return `${subject} computes with complex numbers or \`long double\`, which a device has in another form`;
    const external = expressionsIn(each.body).find(
      (expr) => expr.kind === 'call' && expr.callee.kind === 'external',
    );
    if (external?.kind === 'call')
      return `${subject} calls \`${external.name}\`, which is defined in another file`;
  }
  return undefined;
}

function isHostOnly(expr: Expr): boolean {
  if (expr.kind === 'other') return (expr as COther).hostOnly !== undefined;
  return expr.kind === 'call' && expr.callee.kind !== 'intrinsic' && expr.callee.kind !== 'defined';
}

/** Whether a device could run the procedure as it stands. */
export function runsOnDevice(procedure: CProcedure): boolean {
  const isHostStatement = (stmt: Stmt): boolean =>
    (stmt.kind === 'other' && stmt.hostOnly !== undefined) ||
    (stmt.kind === 'jump' && stmt.how === 'throw') ||
    stmt.kind === 'directive';
  const fits = ({ body }: CProcedure): boolean =>
    !expressionsIn(body).some(isHostOnly) && !statementsIn(body).some(isHostStatement);
  return obstacleInPlace(procedure) === undefined && [...reachable([procedure])].every(fits);
}

/** Whether a lambda is declared in device code, where it can stay. */
function isDeclaredOnDevice({ definition, span }: CProcedure): boolean {
  const enclosing = definition.context.body?.procedure;
  if (!enclosing?.hasDirectives) return enclosing !== undefined;
  return statementsIn(enclosing.body).some(
    (stmt) => stmt.kind === 'construct' && computeKind(stmt.directive) && contains(stmt.span, span),
  );
}

/** Whether device code calls a copy of the procedure, rather than the procedure itself. Only a call by name can be redirected. */
export function isCopied(procedure: CProcedure): boolean {
  const { self, name, owner, definition } = procedure;
  if (definition.captures) return !isDeclaredOnDevice(procedure);
  if (self || (name.startsWith('operator') && name !== 'operator()')) return false;
  return !definition.context.cpp || owner !== undefined || obstacleInPlace(procedure) !== undefined;
}
