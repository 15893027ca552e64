/** Headers of loops that run in order. A `do` loop evaluates its limits once, on entry. */

import type { CountedLoop, Expr, GeneralLoop } from '../../../../ir/code.js';
import { constantValue, fixedValue } from '../../../../ir/constant.js';
import { operandsOf } from '../../../../ir/walk.js';
import { isIntrinsic } from '../lower/build.js';
import { INQUIRIES, subscriptsOf } from '../lower/overlap.js';
import type { Expressions } from './expressions.js';
import { atLeast, PRECEDENCE } from './text.js';

/** Evaluating it again in each iteration gives the same value, and does nothing else. */
function steadiness(loop: CountedLoop, out: Expressions): (expr: Expr) => boolean {
  const changed = out.environment.callees.changedIn(loop);
  const aliasChanges = [...changed].some(({ aliased }) => aliased);
  const isSteady = (expr: Expr): boolean => {
    if (expr.kind === 'variable')
      return !changed.has(expr.variable) && !(aliasChanges && expr.variable.aliased);
    if (expr.kind === 'call' && expr.callee.kind !== 'intrinsic') return false;
    const [array, ...others] = operandsOf(expr);
    // Stores to an array leave its bounds alone.
    const measures = isIntrinsic(expr) && INQUIRIES.has(expr.name) && array;
    return (measures ? [...subscriptsOf(array), ...others] : operandsOf(expr)).every(isSteady);
  };
  return isSteady;
}

function stepping(index: string, last: string, step: Expr | undefined, stepText: string): string {
  const value = step ? fixedValue(step) : 1;
  if (value === undefined)
    return `${stepText} > 0 ? ${index} <= ${last} : ${index} >= ${last}; ${index} += ${stepText}`;
  const test = `${index} ${value > 0 ? '<=' : '>='} ${last}`;
  if (Math.abs(value) === 1) return `${test}; ${index}${value > 0 ? '++' : '--'}`;
  const isNegated =
    step?.kind === 'unary' && step.operator === '-' && constantValue(step.operand) === -value;
  return `${test}; ${index} ${isNegated ? `-= ${String(-value)}` : `+= ${stepText}`}`;
}

function countedHeader(loop: CountedLoop, out: Expressions): string {
  const { names, types } = out.environment;
  const { type } = loop.index;
  const index = out.text({ kind: 'variable', variable: loop.index, type, span: loop.span });
  const limit = (expr: Expr): string => atLeast(PRECEDENCE.sum, out.assigned(expr, type));
  const [first, last, step] = [
    limit(loop.first),
    limit(loop.bound),
    loop.step ? limit(loop.step) : '1',
  ];
  const declared = loop.declaresIndex ? `${types.name(type, loop.span)} ` : '';
  const isSteady = steadiness(loop, out);
  if (isSteady(loop.bound) && (!loop.step || isSteady(loop.step))) {
    return `for (${declared}${index} = ${first}; ${stepping(index, last, loop.step, step)})`;
  }
  const name = out.environment.nameOf(loop.index);
  if (loop.declaresIndex) {
    const [held, heldStep] = [names.derived(name, 'last'), names.derived(name, 'step')];
    const varies = loop.step && fixedValue(loop.step) === undefined;
    const start = [
      `${index} = ${first}`,
      `${held} = ${last}`,
      ...(varies ? [`${heldStep} = ${step}`] : []),
    ];
    return `for (${declared}${start.join(', ')}; ${stepping(index, held, loop.step, varies ? heldStep : step)})`;
  }
  const control = names.derived(name, 'loop');
  const limits = [index, first, last, ...(loop.step ? [step] : [])];
  return `for (Do ${control}(${limits.join(', ')}); ${control}.more(); ${control}.next())`;
}

export function loopHeader(loop: CountedLoop | GeneralLoop, out: Expressions): string {
  if (loop.kind === 'counted') return countedHeader(loop, out);
  return `while (${loop.condition ? out.text(loop.condition) : 'true'})`;
}
