/** Which parallel loops OpenMP can divide, and which of them it can collapse. */

import { loopOf, soleStatement, type LoopInfo } from '../../../src/analysis/loops.js';
import { privatesOf, type Private } from '../../../src/analysis/private-clauses.js';
import { sectionOf } from '../../../src/analysis/mappings.js';
import { mentions } from '../../../src/analysis/reductions.js';
import type { CountedLoop, Stmt } from '../../../src/ir/code.js';
import { governsLoop } from '../../../src/ir/directive.js';
import { elementOf, type Variable } from '../../../src/ir/types.js';
import { declaredIn, listOf, present, statementsIn, subexpressions } from '../../../src/ir/walk.js';
import type { Context } from '../context.js';
import { plainLoops } from './concurrent.js';

export type Loops = ReadonlyMap<CountedLoop, LoopInfo>;

/** A private section of a pointer's data, or a private member: OpenMP privatises whole variables only. */
export function isPartialPrivate({ variable, item }: Private): boolean {
  if (!item || item.expr.kind === 'variable') return false;
  const { type, storage, byReference } = variable;
  const isDecayed =
    type.kind === 'array' && (type.shape === 'open' || (storage === 'parameter' && !byReference));
  return type.kind === 'pointer' || type.kind === 'deduced' || isDecayed;
}

function unreducible({ reductions }: LoopInfo): Variable | undefined {
  return reductions.find(({ variable, item }) => {
    const isMember = item !== undefined && sectionOf(item.expr).base.kind !== 'variable';
    const element = elementOf(variable.type);
    const isClass = element.kind === 'record' || /\bcomplex\s*</.test(element.spelling ?? '');
    return isMember || isClass || (variable.type.kind === 'pointer' && item === undefined);
  })?.variable;
}

/** Why OpenMP cannot divide a loop that is parallel, if so. `shared` are privates that all its threads would share. */
export function obstacleTo(
  info: LoopInfo,
  shared: readonly Variable[],
  context: Context,
): string | undefined {
  const { loop } = info;
  const inner = statementsIn(loop).flatMap((stmt) =>
    stmt.kind === 'construct' ? privatesOf(stmt.directive) : [],
  );
  const locals = declaredIn(loop);
  const partial = [...info.privates, ...inner].find(
    (each) => isPartialPrivate(each) && !locals.has(each.variable),
  );
  const isGang = info.levels.length === 0 || info.levels.includes('gang');
  const written = (variable: Variable) =>
    context.analyses.effects
      .of(loop)
      .some((access) => access.variable === variable && access.writes);
  const section = partial?.variable ?? (isGang ? shared.find(written) : undefined);
  if (section) return `OpenMP cannot give each thread its own section of \`${section.name}\``;
  const reduced = unreducible(info);
  if (reduced) return `OpenMP has no predefined reduction for \`${reduced.name}\``;
  const isUnwritable = loop.concurrent === true && context.isFortran && !plainLoops(loop, context);
  return isUnwritable
    ? 'this `do concurrent` has a name, a mask, a type or locals, so it cannot become plain `do` loops'
    : undefined;
}

/** The statement that is all of a loop's body, apart from a Fortran `continue`. */
export function onlyStatement({ body }: CountedLoop): Stmt | undefined {
  const isEmpty = (stmt: Stmt) =>
    stmt.kind === 'label' ||
    stmt.kind === 'directive' ||
    (stmt.kind === 'block' && stmt.body.length === 0);
  const [only, ...rest] = listOf(soleStatement(body)).filter((stmt) => !isEmpty(stmt));
  return rest.length === 0 ? only : undefined;
}

/** Whether `inner`, which is all of the body of the last loop of `nest`, can join their iteration space. */
export function collapses(nest: readonly LoopInfo[], inner: LoopInfo): boolean {
  const { first, bound, step } = inner.loop;
  const bounds = present([first, bound, step]);
  const privates = nest.flatMap((info) => info.privates);
  const varying = [
    ...nest.map(({ loop }) => loop.index),
    ...privates.map(({ variable }) => variable),
  ];
  const isRectangular = !bounds.some((expr) =>
    varying.some((variable) => mentions(expr, variable)),
  );
  const isPlain = bounds
    .flatMap((expr) => subexpressions(expr))
    .every((expr) => expr.kind !== 'call' || expr.callee.kind === 'intrinsic');
  const reduced = nest[0]?.reductions ?? [];
  const reducesAlike = (a: LoopInfo['reductions'], b: LoopInfo['reductions']) =>
    a.every(({ variable, operator }) =>
      b.some((other) => other.variable === variable && other.operator === operator),
    );
  return isRectangular && isPlain && (inner.collapsed || reducesAlike(inner.reductions, reduced));
}

/** The analysis of the loop that `stmt` is, under its directive if it has one. */
export function infoOf(stmt: Stmt, loops: Loops): LoopInfo | undefined {
  const loop = stmt.kind === 'construct' && !governsLoop(stmt.directive) ? undefined : loopOf(stmt);
  return loop && loops.get(loop);
}
