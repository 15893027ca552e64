/** The expressions, variables and sections in clauses, resolved in the directive's scope. */

import type { Expr, Range } from '../../ir/code.js';
import type { Item } from '../../ir/directive.js';
import { textOf, type Span } from '../../ir/source.js';
import { rootOf, subexpressions } from '../../ir/walk.js';
import { targetOf } from './c-types.js';
import { codes } from './codes.js';
import { containerPart } from './containers.js';
import { attempt, type Context } from './context.js';
import { lowerExpression } from './expressions.js';
import { elementsOf, hostClassReason, lowerMember } from './members.js';
import { itemsOf } from './names.js';
import { opaque, written } from './nodes.js';
import type { Token } from './preprocessor/token.js';
import { spellFolded } from './spelling.js';
import { ParseFailure, TokenList, type TokenRange, type TokenSpan } from './token-list.js';

/** Runs `read` on the tokens of a clause, and turns a failure to parse into a refusal. */
function inClause<T>(
  outer: Context,
  tokens: readonly Token[],
  directive: Span,
  help: string,
  read: (context: Context, all: TokenRange) => T,
): T {
  const list = new TokenList(tokens);
  return attempt(
    () => read({ ...outer, list }, { from: 0, to: list.length }),
    ({ message }) => {
      const span = list.length > 0 ? list.span(0, list.length) : directive;
      throw codes.refusal(
        'bad-clause-expression',
        span,
        `\`${spellFolded(tokens)}\` ${message}`,
        help,
      );
    },
  );
}

/** The user's text where it stands for just these tokens on one line; otherwise the tokens. */
function textOfRange({ list }: Context, { from, to }: TokenRange): string {
  const [first, last] = [list.token(from), list.token(to - 1)];
  const isWhole =
    list.tokens[from - 1]?.outerSpan !== first.outerSpan &&
    list.tokens[to]?.outerSpan !== last.outerSpan &&
    first.written &&
    last.written;
  const text =
    isWhole && !first.invocation && !last.invocation ? textOf(list.span(from, to)) : undefined;
  return text !== undefined && !/\n|\/[*/]/.test(text)
    ? text
    : spellFolded(list.tokens.slice(from, to));
}

export function clauseExpression(outer: Context, tokens: readonly Token[], directive: Span): Item {
  return inClause(outer, tokens, directive, 'write one C expression here', (context, all) => ({
    expr: lowerExpression(context, all),
    text: textOfRange(context, all),
  }));
}

export function clauseItems(outer: Context, tokens: readonly Token[], directive: Span): Item[] {
  const help = 'write a variable, a member, or a section such as `a[first:length]`';
  return inClause(outer, tokens, directive, help, (context, all) =>
    itemsOf(context, all).map((range) => {
      const named = lowerItem(context, range);
      const expr =
        hostClassReason(named.type) === undefined
          ? named
          : (containerPart(named, named.span) ?? named);
      requireVariable(expr, context.list.span(range.from, range.to));
      return { expr, text: textOfRange(context, range) };
    }),
  );
}

function requireVariable(item: Expr, span: TokenSpan): void {
  const reason = item.kind === 'variable' ? hostClassReason(item.type) : undefined;
  if (reason !== undefined)
    throw codes.refusal(
      'bad-clause-expression',
      span,
      reason,
      'name a section of its elements, as in `v[0:n]`',
    );
  if (rootOf(item)) return;
  const problem = subexpressions(item).find(
    (expr) => expr.kind === 'other' && expr.hostOnly !== undefined,
  );
  if (problem?.kind !== 'other' || problem.hostOnly === undefined) {
    throw new ParseFailure(span.from, 'is not a variable, a member or a section');
  }
  throw problem.form === 'undeclared'
    ? codes.refusal(
        'undeclared-name',
        problem.span,
        problem.hostOnly,
        'check its spelling, or pass the directory of its header with -I',
      )
    : codes.refusal(
        'bad-clause-expression',
        problem.span,
        problem.hostOnly,
        'name a section of a pointer',
      );
}

/** The position of the first `[` that holds a section's `:`, or `to`. */
function firstSection({ list }: Context, { from, to }: TokenRange): number {
  for (let at = from; at < to; at = list.after(at)) {
    if (list.text(at) === '[' && list.findColon(at + 1, list.after(at)) < list.after(at)) return at;
  }
  return to;
}

/** item: expression (`[` lower? `:` length? `]` | `[` index `]` | `.` field)* */
function lowerItem(context: Context, { from, to }: TokenRange): Expr {
  const { list } = context;
  let at = firstSection(context, { from, to });
  let expr = lowerExpression(context, { from, to: at });
  while (at < to) {
    if (list.text(at) === '.' && list.isIdentifier(at + 1)) {
      expr = lowerMember(context, expr, list.text(at + 1), list.span(from, at + 2));
      at += 2;
      continue;
    }
    const subscript = lowerSubscript(context, list.inside(at, '['));
    at = list.after(at);
    const base = targetOf(expr.type)
      ? expr
      : (containerPart(expr, expr.span) ?? elementsOf(expr) ?? expr);
    const type = targetOf(base.type) ?? opaque(context);
    expr = written({
      kind: 'element',
      base,
      subscripts: [subscript],
      type,
      span: list.span(from, at),
    });
  }
  return expr;
}

function lowerSubscript(context: Context, { from, to }: TokenRange): Expr | Range {
  const colon = context.list.findColon(from, to);
  if (colon === to) return lowerExpression(context, { from, to });
  return {
    kind: 'range',
    lower: from < colon ? lowerExpression(context, { from, to: colon }) : undefined,
    length: colon + 1 < to ? lowerExpression(context, { from: colon + 1, to }) : undefined,
  };
}
