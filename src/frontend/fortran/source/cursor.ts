/** Reading a list of tokens. */

import type { Refusal } from '../../../ir/diagnostic.js';
import type { Span } from '../../../ir/source.js';
import { codes } from '../codes.js';
import type { Token } from './lexer.js';
import { joinSpans } from './mapped-text.js';

export type Tokens = readonly Token[];

function depthChange({ text }: Token): number {
  if (text === '(' || text === '[') return 1;
  return text === ')' || text === ']' ? -1 : 0;
}

/** Splits at each `separator` outside all brackets. No tokens give no parts. */
export function split(tokens: Tokens, separator = ','): Token[][] {
  if (tokens.length === 0) return [];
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

/** What stands before and after a `::` outside all brackets. Without one, all is after. */
export function splitAtColons(tokens: Tokens): [before: Tokens, after: Tokens] {
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    depth += depthChange(token);
    if (depth === 0 && token.text === ':' && tokens[index + 1]?.text === ':') {
      return [tokens.slice(0, index), tokens.slice(index + 2)];
    }
  }
  return [[], tokens];
}

/** Takes `name =` off the front of an argument. */
export function takeKeyword(tokens: Tokens): [keyword: string | undefined, value: Tokens] {
  const named = tokens[0]?.kind === 'name' && tokens[1]?.text === '=';
  return named ? [tokens[0]?.text, tokens.slice(2)] : [undefined, tokens];
}

export function joined(tokens: Tokens): string {
  return tokens.map(({ text }) => text).join('');
}

export function syntaxError(at: Span, message: string): Refusal {
  return codes.refusal('fortran-syntax', at, message, 'check that a Fortran compiler accepts it');
}

export class Cursor {
  position = 0;

  constructor(
    private readonly tokens: Tokens,
    /** Where an error is reported if there are no tokens. */
    private readonly place: Span,
  ) {}

  get done(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  is(text: string, ahead = 0): boolean {
    return this.tokens[this.position + ahead]?.text === text;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.error(`\`${text}\``);
  }

  expectEnd(): void {
    if (!this.done) throw this.error('nothing more');
  }

  next(expected = 'more'): Token {
    const token = this.peek();
    if (!token) throw this.error(expected);
    this.position++;
    return token;
  }

  name(): Token {
    if (this.peek()?.kind !== 'name') throw this.error('a name');
    return this.next();
  }

  /** The tokens between the bracket that comes next and its match. */
  group(opener = '('): Tokens | undefined {
    if (!this.is(opener)) return undefined;
    const start = this.position;
    let depth = 0;
    do depth += depthChange(this.next('a closing bracket'));
    while (depth > 0);
    return this.tokens.slice(start + 1, this.position - 1);
  }

  expectGroup(): Tokens {
    const group = this.group();
    if (!group) throw this.error('`(`');
    return group;
  }

  rest(): Tokens {
    const rest = this.tokens.slice(this.position);
    this.position = this.tokens.length;
    return rest;
  }

  /** From `first` to the last token that was read. */
  spanFrom(first: Span): Span {
    return joinSpans(first, this.tokens[this.position - 1] ?? first);
  }

  error(expected: string): Refusal {
    const token = this.peek();
    const found = token ? `, not \`${token.text}\`` : '';
    return syntaxError(token ?? this.tokens.at(-1) ?? this.place, `expected ${expected}${found}`);
  }
}
