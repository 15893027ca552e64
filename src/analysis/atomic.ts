/** Which of OpenACC's forms an `atomic` construct has. */

import type { Assign, BinaryOperator, Construct, Expr } from '../ir/code.js';
import { clausesOf } from '../ir/directive.js';
import { listOf, operandsOf, subexpressions } from '../ir/walk.js';
import { codes } from './codes.js';
import { bare, operatorOfCall, sameExpr } from './reductions.js';

export interface Atomic {
  /** The location that is accessed atomically. */
  readonly target: Expr;
  /** Its new value, which holds `target` unless this is a write. Absent for a read. */
  readonly value?: Expr;
  readonly isWrite: boolean;
  /** Where the update is `target = target operator operand`. */
  readonly simple?: { readonly operator: BinaryOperator | 'max' | 'min'; readonly operand: Expr };
  readonly capture?: { readonly into: Expr; readonly value: 'old' | 'new' };
}

const EXAMPLES = {
  read: 'v = x',
  write: 'x = value',
  update: 'x = x + value',
  capture: 'v = x, before or after x = x + value',
};

const COMMUTATIVE = new Set(['+', '*', '&', '|', '^', 'max', 'min']);

export function atomicOf({ directive, body }: Construct): Atomic {
  const clause = clausesOf(directive, 'read', 'write', 'update', 'capture')[0]?.name ?? 'update';
  const assignments = listOf(body).map((stmt) =>
    stmt.kind === 'expression' && stmt.expr.kind === 'assign' ? stmt.expr : undefined,
  );
  const [first, second] = assignments;
  const complete =
    assignments.length === 1 || (assignments.length === 2 && second && clause === 'capture');
  const atomic = first && complete ? match(clause, first, second) : undefined;
  if (atomic) return atomic;
  throw codes.refusal(
    'bad-atomic',
    body.span,
    `this is not a form of \`atomic ${clause}\``,
    `write it like \`${EXAMPLES[clause]}\``,
  );
}

function match(
  clause: keyof typeof EXAMPLES,
  first: Assign,
  second: Assign | undefined,
): Atomic | undefined {
  switch (clause) {
    case 'read': {
      const target = uncast(first.value);
      const isLocation = ['variable', 'element', 'member', 'call'].includes(target.kind);
      return isLocation && !first.operator
        ? { target, isWrite: false, capture: { into: first.target, value: 'old' } }
        : undefined;
    }
    case 'write':
      return write(first);
    case 'update':
      return update(first);
    case 'capture':
      return second ? capturePair(first, second) : captureInline(first);
  }
}

function uncast(expr: Expr): Expr {
  return expr.kind === 'cast' ? uncast(expr.operand) : bare(expr);
}

function write({ target, operator, value }: Assign): Atomic | undefined {
  return operator ? undefined : { target, value, isWrite: true };
}

function update(assign: Assign): Atomic | undefined {
  const { target, operator, type, span } = assign;
  if (operator) {
    const value: Expr = { kind: 'binary', operator, left: target, right: assign.value, type, span };
    return { target, value, isWrite: false, simple: { operator, operand: assign.value } };
  }
  const value = bare(assign.value);
  if (!subexpressions(value).some((each) => sameExpr(each, target))) return undefined;
  return { target, value, isWrite: false, simple: simpleUpdate(target, value) };
}

function simpleUpdate(target: Expr, value: Expr): Atomic['simple'] {
  const operator = value.kind === 'binary' ? value.operator : operatorOfCall(value);
  const [left, right, ...rest] = operandsOf(value);
  if (!operator || !left || !right || rest.length > 0) return undefined;
  const mirrored = COMMUTATIVE.has(operator) && sameExpr(right, target);
  const operand = mirrored ? left : right;
  const isFree = !subexpressions(operand).some((each) => sameExpr(each, target));
  return isFree && (mirrored || sameExpr(left, target)) ? { operator, operand } : undefined;
}

/** `v = x++`, `v = x += value` */
function captureInline({ target: into, operator, value }: Assign): Atomic | undefined {
  const inner = uncast(value);
  if (operator || inner.kind !== 'assign') return undefined;
  const atomic = update(inner);
  return atomic && { ...atomic, capture: { into, value: inner.postfix ? 'old' : 'new' } };
}

function capturePair(first: Assign, second: Assign): Atomic | undefined {
  const captures = (read: Assign, change: Assign): boolean =>
    !read.operator && sameExpr(uncast(read.value), change.target);
  if (captures(first, second)) {
    const atomic = update(second) ?? write(second);
    return atomic && { ...atomic, capture: { into: first.target, value: 'old' } };
  }
  const atomic = captures(second, first) ? update(first) : undefined;
  return atomic && { ...atomic, capture: { into: second.target, value: 'new' } };
}
