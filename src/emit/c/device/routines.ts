/** What device code calls, and which of it can be made callable where it stands. */

import type { CType } from '../../../frontend/c/c-types.js';
import type { COther } from '../../../frontend/c/nodes.js';
import { CProcedure } from '../../../frontend/c/procedures.js';
import type { Expr, Stmt } from '../../../ir/code.js';
import { computeKind } from '../../../ir/directive.js';
import { contains } from '../../../ir/source.js';
import type { Variable } from '../../../ir/types.js';
import type { Procedure, Unit } from '../../../ir/unit.js';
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

/** `new T[n]` or `delete[] p` of plain values, which device code spells with `malloc` and `free`. */
export function isHeapOperator(expr: Expr): boolean {
  return (
    expr.kind === 'call' && /^(new|delete)$/.test(expr.name) && expr.callee.kind === 'intrinsic'
  );
}

function usesStandIn({ body, parameters, returns }: CProcedure): boolean {
  const types: CType[] = [
    returns,
    ...[...parameters, ...expressionsIn(body)].map(({ type }) => type),
  ];
  return types.some((type) => hasStandIn(leafOf(type)));
}

/** Whether the text of a C++ procedure, and of all that it calls, serves the device as it stands. */
function servesInPlace(procedure: CProcedure): boolean {
  const isExternal = (expr: Expr): boolean =>
    expr.kind === 'call' && expr.callee.kind === 'external';
  const isAtomic = (stmt: Stmt): boolean =>
    stmt.kind === 'construct' && stmt.directive.name === 'atomic';
  return [...reachable([procedure])].every(
    (each) =>
      (each.definition.captures !== undefined || freeVariables(each).length === 0) &&
      !statementsIn(each.body).some(isAtomic) &&
      !expressionsIn(each.body).some((expr) => isExternal(expr) || isHeapOperator(expr)) &&
      !usesStandIn(each),
  );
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
  return servesInPlace(procedure) && [...reachable([procedure])].every(fits);
}

/** Whether a lambda is declared in device code, where it can stay. */
function isDeclaredOnDevice({ definition, span }: CProcedure): boolean {
  const enclosing = definition.context.body?.procedure;
  if (!enclosing?.hasDirectives) return enclosing !== undefined;
  return statementsIn(enclosing.body).some(
    (stmt) => stmt.kind === 'construct' && computeKind(stmt.directive) && contains(stmt.span, span),
  );
}

/** Whether the device code of `unit` calls a copy of the procedure, rather than the procedure itself. */
export function isCopied(procedure: CProcedure, unit: Unit): boolean {
  const { self, name, owner, definition } = procedure;
  if (definition.captures) return !isDeclaredOnDevice(procedure);
  if (!definition.context.cpp || unit.language === 'c' || (definition.record && !self)) return true;
  const isOrdinary = owner === undefined && !name.startsWith('operator');
  return (
    (isOrdinary && procedure.unit !== unit) ||
    isStaticMethodBesideRegions(procedure) ||
    !servesInPlace(procedure)
  );
}

/** The namespace in which a procedure's kernels, or its copy, stand: `ns::`. */
export function namespaceOf({ definition }: CProcedure): string {
  return definition.context.outermost?.scope.prefix ?? '';
}

/** The kernels of a class's own regions stand outside it, where it may be incomplete and the method private. */
function isStaticMethodBesideRegions({ owner, self, unit }: CProcedure): boolean {
  const hasRegions = ({ body, hasDirectives }: Procedure): boolean =>
    hasDirectives &&
    statementsIn(body).some((stmt) => stmt.kind === 'construct' && computeKind(stmt.directive));
  return (
    owner !== undefined &&
    !self &&
    unit.procedures.some((each) => each.owner === owner && hasRegions(each))
  );
}
