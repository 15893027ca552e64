/** Preprocessed tokens with their brackets paired. Positions are indices; ranges are half open. */

import type { Span } from '../../ir/source.js';
import { spanOfTokens, type Token } from './preprocessor/token.js';
import type { Entity } from './scope.js';

export interface TokenRange {
  readonly from: number;
  readonly to: number;
}

/** The code at `position` is not C or C++ as this parser knows it. */
export class ParseFailure extends Error {
  constructor(
    readonly position: number,
    message = 'does not parse',
  ) {
    super(message);
  }
}

/** A span that remembers its tokens, from which device code is printed. */
export class TokenSpan implements Span, TokenRange {
  file: Span['file'];
  start: number;
  end: number;
  /** The expression that these tokens spell. Another node with this span was made, not written. */
  owner: object | undefined = undefined;

  constructor(
    readonly list: TokenList,
    readonly from: number,
    public to: number,
  ) {
    const span = spanOfTokens(list.token(from), list.token(Math.max(from, to - 1)));
    this.file = span.file;
    this.start = span.start;
    this.end = span.end;
  }

  /** For a span that is handed out before its end is known. */
  extendTo(to: number): this {
    const { file, start, end } = this.list.span(this.from, to);
    return Object.assign(this, { file, start, end, to });
  }
}

const OPENER: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };

export class TokenList {
  /** What the name that starts at each position was found to mean. */
  readonly entities = new Map<number, Entity>();
  readonly length: number;
  private readonly texts: readonly string[];
  /** For an opening bracket, the position of its partner, or -1. Zero for other tokens. */
  private readonly closers: Int32Array;

  constructor(readonly tokens: readonly Token[]) {
    this.length = tokens.length;
    this.texts = tokens.map(({ text }) => text);
    this.closers = pairBrackets(this.texts);
  }

  /** Empty past either end. */
  text(at: number): string {
    return this.texts[at] ?? '';
  }

  token(at: number): Token {
    const token = this.tokens[at];
    if (!token) throw new ParseFailure(at, 'ends too soon');
    return token;
  }

  isIdentifier(at: number): boolean {
    return this.tokens[at]?.kind === 'identifier';
  }

  /** The position after the token at `at`, or after the whole group that it opens. */
  after(at: number): number {
    const closer = this.closers[at] ?? 0;
    if (closer < 0) throw new ParseFailure(at, `has no partner for its \`${this.text(at)}\``);
    return (closer || at) + 1;
  }

  /** As `after`, but a bracket without a partner is one token. */
  afterAny(at: number): number {
    return Math.max(this.closers[at] ?? 0, at) + 1;
  }

  /** What the group that `bracket` must open at `at` holds. */
  inside(at: number, bracket: '(' | '[' | '{'): TokenRange {
    this.expect(at, bracket);
    return { from: at + 1, to: this.after(at) - 1 };
  }

  /** The position after `text`, which must stand at `at`. */
  expect(at: number, text: string): number {
    if (this.text(at) !== text) throw new ParseFailure(at, `lacks a \`${text}\``);
    return at + 1;
  }

  /** The first `text` outside brackets, or `to`. */
  find(text: string, from: number, to: number): number {
    let at = from;
    while (at < to && this.texts[at] !== text) at = this.afterAny(at);
    return Math.min(at, to);
  }

  /** The first `:` outside brackets that belongs to no `?`, or `to`. */
  findColon(from: number, to: number): number {
    let open = 0;
    for (let at = from; at < to; at = this.afterAny(at)) {
      if (this.texts[at] === '?') open++;
      else if (this.texts[at] === ':' && open-- === 0) return at;
    }
    return to;
  }

  span(from: number, to: number): TokenSpan {
    return new TokenSpan(this, from, to);
  }
}

/** A `}` closes any `(` or `[` left open in its block, so one slip does not spoil the file. */
function pairBrackets(texts: readonly string[]): Int32Array {
  const closers = new Int32Array(texts.length);
  const open: number[] = [];
  const top = (): string | undefined => texts[open[open.length - 1] ?? -1];
  for (let at = 0; at < texts.length; at++) {
    const text = texts[at];
    if (text === '(' || text === '[' || text === '{') {
      closers[at] = -1;
      open.push(at);
    } else if (text === ')' || text === ']' || text === '}') {
      while (text === '}' && open.length > 0 && top() !== '{') open.pop();
      if (top() === OPENER[text]) closers[open.pop() ?? 0] = at;
    }
  }
  return closers;
}
