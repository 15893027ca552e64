/**
 * Tokens and their origins. A token is a span: the place where it is spelled, which for the body of
 * a macro is in the `#define`. Its `invocation` leads back to the text that stands for it in the file.
 */

import type { SourceFile, Span } from '../../../ir/source.js';

export type TokenKind = 'identifier' | 'number' | 'string' | 'character' | 'punctuator' | 'other';

/**
 * A use of a macro that is written in the file, from its name to its closing parenthesis. Macros
 * that other macros call have none of their own.
 */
export interface Invocation {
  readonly file: SourceFile;
  readonly start: number;
  /** Grows when the expansion ends in a macro that takes its arguments from the file. */
  end: number;
  readonly name: string;
  /** The invocation in whose arguments this one is written. */
  readonly parent: Invocation | undefined;
}

/** One use of an object-like macro, outside any other. A printer can put its name back for its tokens. */
export interface Alias {
  readonly name: string;
  /** How many tokens it expands to. NaN where it ends in a macro whose arguments lie outside it. */
  length: number;
}

export class Token implements Span {
  alias: Alias | undefined = undefined;
  /** It named a macro during that macro's own expansion, so it is never expanded. */
  painted = false;

  constructor(
    readonly kind: TokenKind,
    /** Without line splices; a digraph has its usual spelling. */
    readonly text: string,
    readonly file: SourceFile,
    readonly start: number,
    readonly end: number,
    readonly spaceBefore: boolean,
    /** The innermost invocation that made it, or in whose arguments it is written. */
    readonly invocation: Invocation | undefined = undefined,
    /** It is written where it is used, as plain text or as a macro's argument: `start` and `end` may be edited. */
    readonly written = true,
  ) {}

  /** The narrowest text in the file that stands for it. */
  get span(): Span {
    return this.written || !this.invocation ? this : this.invocation;
  }

  /** The outermost invocation that it passed through, or the token itself. */
  get outerSpan(): Span {
    let outer = this.invocation;
    while (outer?.parent) outer = outer.parent;
    return outer ?? this;
  }

  /** A copy with another origin. */
  within(
    invocation: Invocation | undefined,
    written: boolean,
    spaceBefore = this.spaceBefore,
  ): Token {
    const { kind, text, file, start, end } = this;
    const copy = new Token(kind, text, file, start, end, spaceBefore, invocation, written);
    copy.painted = this.painted;
    copy.alias = this.alias;
    return copy;
  }
}

/** The token's own text if it is written, then the invocations around it, innermost first. */
function origins(token: Token): Span[] {
  const spans: Span[] = token.written ? [token] : [];
  for (let each = token.invocation; each; each = each.parent) spans.push(each);
  return spans;
}

/**
 * The narrowest text in the file that stands for the tokens from `first` to `last`. If they lie in
 * different files, it is that of `first`.
 */
export function spanOfTokens(first: Token, last: Token): Span {
  if (!first.invocation && !last.invocation && first.file === last.file) {
    return { file: first.file, start: first.start, end: Math.max(first.end, last.end) };
  }
  const [left, right] = [origins(first), origins(last)];
  let shared: Span | undefined;
  while (left.length > 0 && left.at(-1) === right.at(-1)) {
    shared = left.pop();
    right.pop();
  }
  const [from, to] = [left.at(-1), right.at(-1)];
  if (from && to && from.file === to.file && from.start <= to.start) {
    if (!shared || !crossesArguments(from, to)) {
      return { file: from.file, start: from.start, end: to.end };
    }
  }
  const { file, start, end } = shared ?? from ?? first;
  return { file, start, end };
}

/** Whether a comma of the enclosing invocation stands between two parts of its arguments. */
function crossesArguments(from: Span, to: Span): boolean {
  let depth = 0;
  for (const character of from.file.text.slice(from.start, to.end)) {
    if (character === '(') depth++;
    else if (character === ')') depth--;
    if (depth < 0 || (depth === 0 && character === ',')) return true;
  }
  return depth !== 0;
}

/** The tokens on one line, with a blank wherever the source has space. */
export function spell(tokens: readonly Token[]): string {
  let text = '';
  for (const token of tokens) text += token.spaceBefore && text ? ` ${token.text}` : token.text;
  return text;
}
