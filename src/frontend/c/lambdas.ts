/** Lambdas. Each is a procedure whose body refers to the enclosing function's own variables. */

import type { Expr } from '../../ir/code.js';
import { contains } from '../../ir/source.js';
import { expressionsIn, statementsIn } from '../../ir/walk.js';
import { decayed, deduced, VOID, type CType } from './c-types.js';
import { inNewScope, type Context } from './context.js';
import { readFunction } from './declarators.js';
import { lowerExpression } from './expressions.js';
import { itemsOf } from './names.js';
import { readTemplateParameters } from './namespaces.js';
import { addressOf, other, type COther } from './nodes.js';
import { CProcedure } from './procedures.js';
import type { Signature } from './scope.js';
import type { TokenRange, TokenSpan } from './token-list.js';

const AUTO: CType = { kind: 'deduced', isAuto: true };

export function lambdaOf(expr: Expr): CProcedure | undefined {
  return expr.kind === 'other' ? (expr as COther).lambda : undefined;
}

export function lowerLambda(outer: Context, span: TokenSpan): Expr {
  const { list, reading } = outer;
  const context = inNewScope(outer);
  const captures = list.inside(span.from, '[');
  const initials = declareInitCaptures(context, captures);
  const { signature, returns, to } = readHead(context, captures.to + 1);
  const open = list.find('{', to, span.to);
  const isNamed = list.text(span.from - 1) === '=' && list.isIdentifier(span.from - 2);
  const lambda = new CProcedure({
    context,
    name: isNamed ? list.text(span.from - 2) : `${outer.body?.procedure.name ?? 'file'}_lambda`,
    signature,
    returns,
    prefix: '',
    exported: false,
    heads: [captures.to + 1],
    from: span.from,
    initializers: [],
    body: { from: open, to: span.to },
    captures,
  });
  // The scope around it still grows, so the body cannot wait.
  void lambda.body;
  if (!outer.body?.self) reading.lambdas.push(lambda);
  if (lambda.hasDirectives && !outer.body?.self) reading.procedures.push(lambda);
  const captured = expressionsIn(lambda.body).filter(
    (expr) => expr.kind === 'variable' && !contains(span, expr.variable.declaredAt),
  );
  // Whoever calls it may then assign what it assigns.
  const assigned = expressionsIn(lambda.body).flatMap((expr) =>
    expr.kind === 'assign' && captured.includes(expr.target)
      ? [addressOf(outer, expr.target, span)]
      : [],
  );
  const operands = [...initials, ...captured, ...assigned];
  const expr: COther = { ...other('lambda', deduced(), span, operands), lambda };
  return expr;
}

/** Declares the `x` of `[x = value]`, and gives the values. */
function declareInitCaptures(context: Context, captures: TokenRange): Expr[] {
  const { list, scope } = context;
  return itemsOf(context, captures).flatMap(({ from, to }) => {
    const equals = list.find('=', from + 1, to);
    if (equals === to) return [];
    const value = lowerExpression(context, { from: equals + 1, to });
    const [name, position] = [list.text(equals - 1), equals - 1];
    const declaredAt = list.span(position, equals);
    const variable = { name, type: decayed(value.type), storage: 'local', declaredAt } as const;
    scope.declare({ kind: 'variable', name, scope, position, variable });
    return [value];
  });
}

function readHead(
  context: Context,
  from: number,
): { signature: Signature; returns: CType; to: number } {
  const { list, scope } = context;
  const at = list.text(from) === '<' ? readTemplateParameters(context, from) : from;
  if (list.text(at) === '(') {
    const { signature, type, to } = readFunction(context, AUTO, at);
    return { signature, returns: type.returns ?? AUTO, to };
  }
  const range = { from: at, to: at };
  const signature = {
    parameters: [],
    required: 0,
    variadic: false,
    defaults: [],
    isConst: false,
    scope,
    range,
  };
  return { signature, returns: AUTO, to: at };
}

/** The declared result type, or that of the first `return`. */
export function lambdaResult(lambda: CProcedure): CType {
  if (!lambda.returns.isAuto) return lambda.returns;
  for (const stmt of statementsIn(lambda.body)) {
    if (stmt.kind !== 'jump' || !stmt.value) continue;
    const type = decayed(stmt.value.type);
    return type.kind === 'deduced' ? deduced() : type;
  }
  return VOID;
}
