/** `atomic` constructs, as calls of `runtime-headers/atomics.cuh`. */

import { atomicOf, type Atomic } from '../../analysis/atomic.js';
import { sameExpr } from '../../analysis/reductions.js';
import type { Construct, Expr } from '../../ir/code.js';
import { rootOf, subexpressions } from '../../ir/walk.js';
import { Writer } from '../writer.js';
import type { DeviceFunction } from './device-function.js';
import { operand, temporary } from './spelling.js';

// prettier-ignore
const NATIVE: Partial<Record<string, string>> = {
  '+': 'add', '-': 'sub', '&': 'and', '|': 'or', '^': 'xor', max: 'max', min: 'min',
};

export function atomicStatement(construct: Construct, fn: DeviceFunction): string {
  const atomic = atomicOf(construct);
  const { target, value, capture, simple } = atomic;
  const location = fn.analyses.effects
    .ofExpression(target)
    .findLast(({ variable }) => variable === rootOf(target));
  // No other thread can see it, and a GPU has no atomics for a thread's own memory.
  if (location && !fn.isShared(location)) return fn.statements([construct.body]);

  const address = `&${target.kind === 'variable' || target.kind === 'member' || fn.expression(target).match(/[\])]$/) ? fn.expression(target) : operand(fn.expression(target))}`;
  const result = (call: string): string =>
    `${capture ? `${fn.expression(capture.into)} = ` : ''}${call};`;
  if (!value) return result(`acc2cuda::atomic_read(${address})`);
  if (atomic.isWrite)
    return result(
      `acc2cuda::atomic_${capture ? 'exchange' : 'write'}(${address}, ${fn.expression(value)})`,
    );
  const native = simple && NATIVE[simple.operator];
  if (simple && native && capture?.value !== 'new')
    return result(`acc2cuda::atomic_${native}(${address}, ${fn.expression(simple.operand)})`);
  return generalUpdate(atomic, value, address, fn);
}

/** An update as a function of the old value. What it takes from elsewhere is computed once. */
function generalUpdate(
  { target, capture, simple }: Atomic,
  value: Expr,
  address: string,
  fn: DeviceFunction,
): string {
  const { names } = fn.setting;
  const [old, update] = [names.fresh('old'), names.fresh('update')];
  const oldValue = temporary(old, target);
  const inputs: string[] = [];
  const hoisted = new Map<Expr, Expr>();
  const rewritten = (expr: Expr): Expr => {
    if (sameExpr(expr, target)) return oldValue;
    if (expr.kind === 'literal' || expr.kind === 'variable') return expr;
    if (subexpressions(expr).some((part) => sameExpr(part, target)))
      return withOperands(expr, rewritten);
    const name = names.fresh(
      inputs.length === 0 ? 'operand' : `operand${String(inputs.length + 1)}`,
    );
    inputs.push(`const auto ${name} = ${fn.expression(expr)};`);
    const input = temporary(name, expr);
    hoisted.set(expr, input);
    return input;
  };
  const lambda = `[&](auto ${old}) { return decltype(${old})(${fn.expression(rewritten(value))}); }`;
  const native = simple && NATIVE[simple.operator];
  const lines = [...inputs];
  if (capture?.value === 'new') {
    const call =
      simple && native
        ? `acc2cuda::atomic_${native}(${address}, ${fn.expression(hoisted.get(simple.operand) ?? simple.operand)})`
        : `acc2cuda::atomic_update(${address}, ${update})`;
    lines.push(
      `const auto ${update} = ${lambda};`,
      `${fn.expression(capture.into)} = ${update}(${call});`,
    );
  } else {
    lines.push(
      `${capture ? `${fn.expression(capture.into)} = ` : ''}acc2cuda::atomic_update(${address}, ${lambda});`,
    );
  }
  if (lines.length === 1) return lines.join('');
  const out = new Writer();
  return out.braced('', () => out.each(lines)).toString();
}

function withOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  const { type, span } = expr;
  switch (expr.kind) {
    case 'binary':
      return {
        kind: 'binary',
        operator: expr.operator,
        left: change(expr.left),
        right: change(expr.right),
        type,
        span,
      };
    case 'unary':
      return { kind: 'unary', operator: expr.operator, operand: change(expr.operand), type, span };
    case 'cast':
      return { kind: 'cast', operand: change(expr.operand), type, span };
    case 'conditional':
      return {
        kind: 'conditional',
        condition: change(expr.condition),
        then: change(expr.then),
        otherwise: change(expr.otherwise),
        type,
        span,
      };
    case 'call':
      return {
        kind: 'call',
        name: expr.name,
        callee: expr.callee,
        arguments: expr.arguments.map((each) => each && change(each)),
        type,
        span,
      };
    default:
      return expr;
  }
}
