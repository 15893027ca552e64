/** Changes to the user's text, in terms of its tokens. */

import type { Expr, Stmt } from '../../../ir/code.js';
import type { Span } from '../../../ir/source.js';
import { TokenSpan, type TokenRange } from '../../../frontend/c/token-list.js';

/** Text to stand for a part of the source that holds no tokens, such as a directive's line. */
export interface Cut {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class Patches {
  /** By first token. */
  readonly replaced = new Map<number, { readonly to: number; readonly text: string }>();
  readonly before = new Map<number, string>();
  /** By last token. */
  readonly after = new Map<number, string>();
  readonly wrapped: TokenRange[] = [];
  readonly cuts: Cut[] = [];

  replace({ from, to }: TokenRange, text: string): void {
    this.replaced.set(from, { to, text });
  }

  /** Of two wraps around the same tokens, the earlier is the outer. */
  wrap({ from, to }: TokenRange, prefix: string, suffix: string): void {
    this.wrapped.push({ from, to });
    if (prefix !== '') this.before.set(from, (this.before.get(from) ?? '') + prefix);
    if (suffix !== '') this.after.set(to - 1, suffix + (this.after.get(to - 1) ?? ''));
  }

  cut({ start, end }: Pick<Span, 'start' | 'end'>, text: string): void {
    this.cuts.push({ start, end, text });
  }

  /** Whether the text of these tokens changes, other than by additions at either end. */
  changesInside(from: number, to: number): boolean {
    for (let at = from; at < to; at++) {
      if (this.replaced.has(at) || (at > from && this.before.has(at))) return true;
      if (at < to - 1 && this.after.has(at)) return true;
    }
    return false;
  }
}

/** The tokens that spell `expr`. An expression that was made, not written, has none. */
export function tokensOf(expr: Expr): TokenSpan | undefined {
  return expr.span instanceof TokenSpan && expr.span.owner === expr ? expr.span : undefined;
}

/** The tokens of a statement. A standalone directive has none. */
export function statementTokens(stmt: Stmt): TokenSpan | undefined {
  if (stmt.kind === 'construct') return statementTokens(stmt.body);
  return stmt.kind !== 'directive' && stmt.span instanceof TokenSpan ? stmt.span : undefined;
}
