/**
 * A local lambda that device code calls is copied, and takes what it captures as arguments. That is
 * right only if each captured variable still has the value, and the name, that it had.
 */

import type { CProcedure } from '../../../frontend/c/procedures.js';
import type { Scope } from '../../../frontend/c/scope.js';
import type { Expr } from '../../../ir/code.js';
import type { Variable } from '../../../ir/types.js';
import { expressionsIn } from '../../../ir/walk.js';
import { codes } from './codes.js';
import { freeVariables, isCopied } from './routines.js';

export function isCopiedIn({ definition }: CProcedure, { name }: Variable): boolean {
  const { captures, context } = definition;
  const words = context.list.tokens.slice(captures?.from, captures?.to).map(({ text }) => text);
  const at = words.indexOf(name);
  return at < 0 ? words[0] === '=' : words[at - 1] !== '&';
}

/** The variable in whose own storage `expr` lies. */
export function storageOf(expr: Expr): Variable | undefined {
  if (expr.kind === 'variable') return expr.variable;
  const isPart =
    expr.kind === 'member' || (expr.kind === 'element' && expr.base.type.kind === 'array');
  return isPart ? storageOf(expr.base) : undefined;
}

function changedBy(expr: Expr): (Expr | undefined)[] {
  if (expr.kind === 'assign') return [expr.target];
  if (expr.kind === 'unary' && expr.operator === '&') return [expr.operand];
  if (expr.kind !== 'call' || expr.callee.kind !== 'defined') return [];
  return expr.callee.candidates.flatMap(({ parameters }) =>
    expr.arguments.filter(
      (_, index) => parameters[index]?.byReference && !parameters[index].type.isConst,
    ),
  );
}

/** An expression that may change `variable`, in the lambda or after it in its function. */
export function changeAfter(lambda: CProcedure, variable: Variable): Expr | undefined {
  const bodies = [lambda.definition.context.body?.procedure.body ?? [], lambda.body].flat();
  return bodies
    .flatMap(expressionsIn)
    .find(
      (expr) =>
        expr.span.start > lambda.span.start &&
        changedBy(expr).some((each) => each && storageOf(each) === variable),
    );
}

/** Throws unless the region in `scope` can pass the lambda's captures to a copy of it. */
export function requireCurrentCaptures(lambda: CProcedure, scope: Scope): void {
  const enclosing = lambda.definition.context.body?.procedure;
  if (!lambda.definition.captures || !enclosing || !isCopied(lambda, lambda.unit)) return;

  for (const variable of freeVariables(lambda)) {
    if (variable.storage !== 'local' && variable.storage !== 'parameter') continue;
    const { name } = variable;
    const entity = scope.lookup(name);
    if (
      variable.designator === undefined &&
      (entity?.kind !== 'variable' || entity.variable !== variable)
    ) {
      const message = `the \`${name}\` that \`${lambda.name}\` captures has no name at the region`;
      throw codes.refusal(
        'stale-capture',
        lambda.span,
        message,
        'capture a variable that is in scope at the region, under its own name',
      );
    }
    const change = isCopiedIn(lambda, variable) && changeAfter(lambda, variable);
    if (change) {
      const message = `\`${name}\` changes after \`${lambda.name}\` has captured a copy of it`;
      throw codes.refusal('stale-capture', change.span, message, 'capture a `const` copy of it');
    }
  }
}
