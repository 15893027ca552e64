/** Reading a directive's tokens: words, bracketed groups and the lists inside them. */

import type { Span } from '../../ir/source.js';
import { codes } from './codes.js';
import type { DirectiveToken } from './tokens.js';

const OPENERS = new Set(['(', '[', '{', '(/']);
const CLOSERS = new Set([')', ']', '}', '/)']);

function depthChange({ text }: DirectiveToken): number {
  if (OPENERS.has(text)) return 1;
  return CLOSERS.has(text) ? -1 : 0;
}

export function wordOf(token: DirectiveToken | undefined): string {
  return token?.text.toLowerCase() ?? '';
}

/** Splits at each `separator` that is outside all brackets. */
export function splitAt<Token extends DirectiveToken>(
  tokens: readonly Token[],
  separator: string,
): Token[][] {
  let part: Token[] = [];
  const parts = [part];
  let depth = 0;
  for (const token of tokens) {
    depth += depthChange(token);
    if (depth === 0 && token.text === separator) parts.push((part = []));
    else part.push(token);
  }
  return parts;
}

/** Takes `word:` off the front of `tokens`, if the word is one of `words`. */
export function takeLabel<Token extends DirectiveToken, Word extends string>(
  tokens: readonly Token[],
  ...words: Word[]
): [Word | undefined, readonly Token[]] {
  const word = words.find((each) => each === wordOf(tokens[0]));
  return word && tokens[1]?.text === ':' ? [word, tokens.slice(2)] : [undefined, tokens];
}

export class Cursor<Token extends DirectiveToken> {
  private at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(): Token | undefined {
    return this.tokens[this.at];
  }

  next(): Token | undefined {
    return this.tokens[this.at++];
  }

  accept(word: string): boolean {
    if (wordOf(this.peek()) !== word) return false;
    this.at++;
    return true;
  }

  /** The tokens between `opener` and its match, if `opener` comes next. */
  group(opener: '(' | '['): Token[] | undefined {
    const first = this.peek();
    if (first?.text !== opener) return undefined;
    const start = this.at;
    let depth = 0;
    for (let token = this.next(); token; token = this.next()) {
      depth += depthChange(token);
      if (depth === 0) return this.tokens.slice(start + 1, this.at - 1);
    }
    const closer = opener === '(' ? ')' : ']';
    throw codes.refusal(
      'malformed-clause',
      first.span,
      `this \`${opener}\` is never closed`,
      `add the \`${closer}\`, or continue the directive on the next line`,
    );
  }

  /** From `first` to the last token that was read. */
  spanFrom({ span }: Token): Span {
    const last = this.tokens[this.at - 1]?.span;
    return last?.file === span.file && last.end > span.end ? { ...span, end: last.end } : span;
  }
}
