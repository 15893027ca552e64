/** Builds the replacement of one macro call: arguments, `#`, `##` and `__VA_OPT__`. */

import { tokenizeText } from './lexer.js';
import type { Macro } from './result.js';
import { Token, type Alias, type Invocation, type TokenKind } from './token.js';

/** The origin of the tokens that a macro makes. */
export interface Maker {
  readonly invocation: Invocation;
  readonly alias: Alias | undefined;
}

export interface MacroCall extends Maker {
  readonly macro: Macro;
  /** One for each parameter, as written. */
  readonly arguments: readonly (readonly Token[])[];
  /** The argument at `index`, with its own macros expanded. */
  expanded(index: number): readonly Token[];
}

/** The tokens that one element of a macro's body stands for, and where the next element starts. */
interface Operand {
  readonly tokens: readonly Token[];
  readonly next: number;
}

/** A token that the preprocessor makes, spelled at the place of `at`. */
export function madeToken(
  kind: TokenKind,
  text: string,
  at: Token,
  { invocation, alias }: Maker,
): Token {
  const token = new Token(kind, text, at.file, at.start, at.end, at.spaceBefore, invocation, false);
  token.alias = alias;
  return token;
}

function stringize(tokens: readonly Token[]): string {
  const words = tokens.map(({ kind, text, spaceBefore }, index) => {
    const escaped =
      kind === 'string' || kind === 'character' ? text.replace(/["\\]/g, '\\$&') : text;
    return spaceBefore && index > 0 ? ` ${escaped}` : escaped;
  });
  return `"${words.join('')}"`;
}

/** Tokens that do not join into one stay apart, as compilers leave them after their warning. */
function paste(left: Token, right: Token, maker: Maker): Token[] {
  const [joined, ...rest] = tokenizeText(left.text + right.text);
  if (!joined || rest.length > 0) return [left, right];
  return [madeToken(joined.kind, joined.text, left, maker)];
}

function closingParenthesis(body: readonly Token[], opening: number): number {
  let depth = 0;
  for (let at = opening; at < body.length; at++) {
    if (body[at]?.text === '(') depth++;
    else if (body[at]?.text === ')' && --depth === 0) return at;
  }
  return body.length;
}

function withSpace(tokens: readonly Token[], spaceBefore: boolean): readonly Token[] {
  const [first] = tokens;
  if (!first || first.spaceBefore === spaceBefore) return tokens;
  return tokens.with(0, first.within(first.invocation, first.written, spaceBefore));
}

function operandAt(call: MacroCall, body: readonly Token[], at: number, raw: boolean): Operand {
  const { macro, invocation } = call;
  const token = body[at];
  if (!token) return { tokens: [], next: at + 1 };
  if (token.text === '#' && macro.parameters && body[at + 1]?.kind === 'identifier') {
    const { tokens, next } = operandAt(call, body, at + 1, true);
    return { tokens: [madeToken('string', stringize(tokens), token, call)], next };
  }
  if (token.text === '__VA_OPT__' && macro.variadic && body[at + 1]?.text === '(') {
    const closing = closingParenthesis(body, at + 1);
    const isOn = call.expanded(call.arguments.length - 1).length > 0;
    const tokens = isOn ? substitute(call, body.slice(at + 2, closing)) : [];
    return { tokens: withSpace(tokens, token.spaceBefore), next: closing + 1 };
  }
  const index = token.kind === 'identifier' ? (macro.parameters?.indexOf(token.text) ?? -1) : -1;
  if (index < 0) {
    const copy = token.within(invocation, false);
    copy.alias = call.alias;
    return { tokens: [copy], next: at + 1 };
  }
  const isPasted = raw || body[at + 1]?.text === '##';
  const tokens = isPasted ? (call.arguments[index] ?? []) : call.expanded(index);
  return { tokens: withSpace(tokens, token.spaceBefore), next: at + 1 };
}

/** GCC's `, ## __VA_ARGS__`, which drops the comma when there are no such arguments. */
function isOptionalComma({ macro }: MacroCall, body: readonly Token[], paste: number): boolean {
  return (
    macro.variadic &&
    body[paste - 1]?.text === ',' &&
    body[paste + 1]?.text === macro.parameters?.at(-1)
  );
}

/** The replacement, before it is scanned again. */
export function substitute(call: MacroCall, body: readonly Token[] = call.macro.body): Token[] {
  const result: Token[] = [];
  let leftIsEmpty = true;
  for (let at = 0; at < body.length;) {
    const pastes = at > 0 && body[at]?.text === '##';
    const { tokens, next } = operandAt(call, body, pastes ? at + 1 : at, pastes);
    const [first] = tokens;
    let skip = 0;
    if (pastes && isOptionalComma(call, body, at)) {
      if (!first) result.pop();
    } else if (pastes && first && !leftIsEmpty) {
      const left = result.pop();
      result.push(...(left ? paste(left, first, call) : [first]));
      skip = 1;
    }
    for (const token of skip ? tokens.slice(skip) : tokens) result.push(token);
    leftIsEmpty = !first && (!pastes || leftIsEmpty);
    at = next;
  }
  return result;
}
