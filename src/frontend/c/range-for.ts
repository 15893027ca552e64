/** C++'s `for (auto &x : range)`. */

import type { Declaration, Expr, Stmt } from '../../ir/code.js';
import { LONG, type Variable } from '../../ir/types.js';
import { constant, deduced, targetOf, type CType } from './c-types.js';
import { containerPart } from './containers.js';
import type { Context } from './context.js';
import { readDeclaration } from './declarations.js';
import { lowerHeadExpression } from './expressions.js';
import { integerLiteral } from './literals.js';
import { elementsOf, hostClassReason } from './members.js';
import { addressOf, elementOf, other } from './nodes.js';
import type { TokenRange, TokenSpan } from './token-list.js';

/** Opens the body of a loop over an array. Its span has the declaration without its value. */
export interface RangeBinding extends Declaration {
  readonly range: Expr;
  readonly index: Variable;
}

export function isRangeBinding(stmt: Stmt | undefined): stmt is RangeBinding {
  return stmt !== undefined && 'range' in stmt;
}

/** Over an array of known extent it is a counted loop, and so can run in parallel. */
export function lowerRangeFor(
  context: Context,
  header: TokenRange,
  span: TokenSpan,
  lowerBody: () => Stmt,
): Stmt {
  const { list } = context;
  const colon = list.findColon(header.from, header.to);
  const range = lowerHeadExpression(context, { from: list.expect(colon, ':'), to: header.to });
  const made = { file: span.file, start: span.start, end: span.end };
  const elements = containerPart(range, made, 'data') ?? elementsOf(range) ?? range;
  const bound =
    elements.type.kind === 'array'
      ? elements.type.dimensions[0]?.length
      : containerPart(range, made, 'size');
  const index: Variable = {
    name: `${list.text(colon - 1).replace(/\W/, 'item')}_index`,
    type: LONG,
    storage: 'local',
    declaredAt: made,
  };
  const position: Expr = bound
    ? { kind: 'variable', variable: index, type: LONG, span: made }
    : other('position', LONG, made);
  const rangeType: CType = range.type;
  const type = targetOf(elements.type) ?? rangeType.argument ?? deduced();
  const binding = bind(
    context,
    { from: header.from, to: colon },
    { ...elementOf(context, elements, made, position), type },
  );
  const inner = lowerBody();
  if (!bound) {
    const condition = other('range', deduced(), made, [range], hostClassReason(rangeType));
    return { kind: 'loop', initial: binding, condition, body: inner, span };
  }
  const opening: RangeBinding = {
    ...binding,
    range: elements.kind === 'variable' ? elements : range,
    index,
  };
  const body: Stmt = { kind: 'block', body: [opening, inner], span: inner.span };
  return {
    kind: 'counted',
    index,
    declaresIndex: true,
    first: integerLiteral(0, made),
    test: '<',
    bound,
    body,
    span,
  };
}

function bind(context: Context, tokens: TokenRange, element: Expr): Declaration {
  const declared = readDeclaration(context, tokens.from, tokens.to).declared.map(({ variable }) => {
    const { isAuto, isConst }: CType = variable.type;
    if (isAuto) Object.assign(variable, { type: isConst ? constant(element.type) : element.type });
    return {
      variable,
      initial:
        variable.byReference && !isConst ? addressOf(context, element, element.span) : element,
    };
  });
  return { kind: 'declaration', declared, span: context.list.span(tokens.from, tokens.to) };
}
