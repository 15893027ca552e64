/** How device code comes by the value of a named constant. */

import type { Expr } from '../../../ir/code.js';
import { textOf } from '../../../ir/source.js';
import type { Variable } from '../../../ir/types.js';
import { subexpressions } from '../../../ir/walk.js';

function everyPart(expr: Expr, holds: (part: Expr) => boolean): boolean {
  return subexpressions(expr).every((part) => {
    const constant = part.kind === 'variable' ? part.variable.constant : undefined;
    return holds(part) && (!constant || everyPart(constant, holds));
  });
}

/** A macro may also stand for the name of another constant, which then is not what the source says. */
function isFromMacro(part: Expr): boolean {
  if (part.kind === 'literal') return part.configurable === true;
  return part.kind === 'variable' && textOf(part.span).toLowerCase() !== part.variable.name;
}

/** Another `-D` flag may change it. */
export function isConfigurable(expr: Expr): boolean {
  return !everyPart(expr, (part) => !isFromMacro(part));
}

/** The C++ compiler can evaluate it, and device code can use the result. */
export function isConstexpr(expr: Expr): boolean {
  return everyPart(expr, (part) => {
    const { kind } = part.type.kind === 'array' ? part.type.element : part.type;
    if (kind !== 'integer' && kind !== 'real' && kind !== 'logical') return false;
    switch (part.kind) {
      case 'call':
        return ['huge', 'tiny', 'epsilon'].includes(part.name);
      case 'binary':
        return part.operator !== '**' || part.right.type.kind === 'integer';
      case 'variable':
        return part.variable.constant !== undefined && part.type.kind !== 'array';
      default:
        return part.kind !== 'element' && part.kind !== 'member';
    }
  });
}

/** A scalar constant that the host computes, and passes like any other value. */
export function comesFromHost({ constant, type }: Variable): boolean {
  if (!constant || !['integer', 'real', 'complex', 'logical'].includes(type.kind)) return false;
  return isConfigurable(constant) || !isConstexpr(constant);
}
