/** Tokens. `(/` and `::` are two tokens each, since what they mean depends on the place. */

import type { SourceFile, Span } from '../../../ir/source.js';
import type { MappedText } from './mapped-text.js';
import { matchAt, NAME, skipBlanks, skipString } from './scan.js';

export type TokenKind = 'name' | 'number' | 'string' | 'boz' | 'symbol';

export class Token implements Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;

  constructor(
    readonly kind: TokenKind,
    /** In lower case, but for a string, which keeps its quotes too. */
    readonly text: string,
    readonly source: MappedText,
    /** Its offset in `source`. */
    readonly at: number,
  ) {
    this.file = source.file;
    this.start = source.startOf(at);
    this.end = source.endOf(at + text.length);
  }

  get span(): Span {
    return { file: this.file, start: this.start, end: this.end };
  }

  /** Another `-D` may change it. */
  get isConfigurable(): boolean {
    return this.source.isConditional || this.source.isFromMacro(this.at);
  }
}

// The point of `1.eq.n` belongs to the operator.
const NUMBER = /(?:\d+(?:\.(?![a-z]+\.)\d*)?|\.\d+)(?:[edq][+-]?\d+)?(?:_\w+)?/y;
const BOZ = /[bozx](?:'[\da-f]+'|"[\da-f]+")/y;
const SYMBOL = /\.(?:true|false)\._\w+|\.[a-z]+\.|\*\*|\/\/|[=/<>]=|=>|[^]/y;

function scan(lower: string, at: number): [TokenKind, string] {
  const first = lower.charAt(at);
  const quoteFollows = lower[at + 1] === "'" || lower[at + 1] === '"';
  const boz = quoteFollows ? matchAt(BOZ, lower, at) : undefined;
  if (boz) return ['boz', boz];
  const name = first >= '_' ? matchAt(NAME, lower, at) : undefined;
  if (name) return ['name', name];
  const number = first >= '.' && first <= '9' ? matchAt(NUMBER, lower, at) : undefined;
  if (number) return ['number', number];
  return ['symbol', matchAt(SYMBOL, lower, at) ?? first];
}

/** The tokens of `source` from `from` to `to`, given its text in lower case. */
export function tokenize(source: MappedText, lower: string, from: number, to: number): Token[] {
  const text = to < lower.length ? lower.slice(0, to) : lower;
  const tokens: Token[] = [];
  for (let at = skipBlanks(text, from); at < to;) {
    let token: Token;
    const quote = text[at];
    if (quote === "'" || quote === '"') {
      let end = skipString(text, at);
      while (text[end] === quote) end = skipString(text, end);
      token = new Token('string', source.text.slice(at, end), source, at);
    } else {
      const [kind, spelling] = scan(text, at);
      token = new Token(kind, spelling, source, at);
    }
    tokens.push(token);
    at = skipBlanks(text, at + token.text.length);
  }
  return tokens;
}

/** The tokens as the user wrote them, on one line. */
export function writtenText(tokens: readonly Token[]): string {
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last) return '';
  const text = first.source.written(first.at, last.at + last.text.length);
  return /['"]/.test(text) ? text : text.replace(/\s+/g, ' ');
}
