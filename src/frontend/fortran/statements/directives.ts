/** Directives, through the shared grammar: this file reads their variables and expressions. */

import type { Expr, Standalone } from '../../../ir/code.js';
import type { Directive, Item } from '../../../ir/directive.js';
import type { Span } from '../../../ir/source.js';
import { rootOf } from '../../../ir/walk.js';
import { parseDirective } from '../../directives/parse.js';
import { codes } from '../codes.js';
import { reference } from '../expressions/build.js';
import { parseExpression } from '../expressions/parser.js';
import type { Scope } from '../scopes/scope.js';
import { syntaxError, type Tokens } from '../source/cursor.js';
import { Token, writtenText } from '../source/lexer.js';
import type { Statement } from '../source/statement.js';

const GLUED = /^(end)?(parallel|kernels|serial|enter|exit|host_data|atomic)?(loop|data)?$/;
const DECLARE_IT = 'declare it, or translate this file together with the source that does';

/** The words of a directive's name, like keywords, need no blanks between them. */
export function wordsOf({ tokens }: Statement): Tokens {
  return tokens.flatMap((token, index) => {
    const words =
      index < 2 && token.kind === 'name'
        ? GLUED.exec(token.text)?.slice(1).filter(Boolean)
        : undefined;
    if (!words || words.length < 2) return [token];
    return words.map(
      (word) => new Token('name', word, token.source, token.at + token.text.indexOf(word)),
    );
  });
}

const written = new WeakSet<Expr>();

/** Whether a clause has the item, rather than an analysis having made it. */
export function isWrittenItem({ expr }: Item): boolean {
  return written.has(expr);
}

function baseOf(expr: Expr): Expr {
  return expr.kind === 'element' || expr.kind === 'member' ? baseOf(expr.base) : expr;
}

function commonMembers(block: Token, scope: Scope, seen = new Set<Scope>()): Item[] | undefined {
  if (seen.has(scope)) return undefined;
  seen.add(scope);
  const items = scope
    .common(block.text)
    ?.map((variable) => ({ expr: reference(variable, block.span), text: variable.name }));
  const others = [...scope.uses.map(({ module }) => scope.context.module(module)), scope.host];
  return others.reduce(
    (found, other) => found ?? (other && commonMembers(block, other, seen)),
    items,
  );
}

function itemsOf(tokens: Tokens, at: Span, scope: Scope): Item[] {
  const [first, block] = tokens;
  if (first?.text === '/' && block) {
    const members = commonMembers(block, scope);
    if (members) return members;
    throw codes.refusal(
      'undeclared-name',
      block.span,
      `there is no common block \`${block.text}\` here`,
      DECLARE_IT,
    );
  }
  const expr = parseExpression(tokens, at, scope);
  const base = baseOf(expr);
  if (base.kind === 'other' && base.hostOnly)
    throw codes.refusal('undeclared-name', base.span, base.hostOnly, DECLARE_IT);
  const root = rootOf(expr);
  // Kernels hold the values of named constants, so there is nothing to map.
  if (root?.constant) return [];
  if (!root)
    throw syntaxError(
      expr.span,
      `\`${writtenText(tokens)}\` is not a variable, an array section or a component`,
    );
  written.add(expr);
  return [{ expr, text: writtenText(tokens) }];
}

export function directiveOf(statement: Statement, scope: Scope): Directive {
  const { span } = statement;
  const directive = parseDirective({
    language: 'fortran',
    tokens: wordsOf(statement),
    span,
    text: writtenText(statement.tokens),
    deviceTypes: scope.context.deviceTypes,
    expression: (tokens) => ({
      expr: parseExpression(tokens, span, scope),
      text: writtenText(tokens),
    }),
    items: (tokens) => itemsOf(tokens, span, scope),
    report: (diagnostic) => scope.context.report(diagnostic),
  });
  const isOwn = directive.name === 'routine' && directive.procedure === undefined;
  return isOwn
    ? { ...directive, procedure: scope.chain.find(({ unit }) => unit)?.unit?.name }
    : directive;
}

/** A directive of a specification part, or one outside all procedures. */
export function standalone(statement: Statement, scope: Scope): Standalone {
  const { span } = statement;
  const directive = directiveOf(statement, scope);
  if (directive.malformed || directive.name === 'declare' || directive.name === 'routine') {
    return { kind: 'directive', directive, span };
  }
  const message = `\`${directive.name}\` stands outside the executable part of a procedure`;
  scope.context.report(
    codes.error('misplaced-directive', span, message, 'move it among the executable statements'),
  );
  return { kind: 'directive', directive: { ...directive, malformed: true }, span };
}
