/**
 * Splits text into preprocessing tokens. It accepts anything, since text in a branch that is off
 * need not be C: a stray quote is a token of its own. Fortran has the same tokens as far as macros
 * go, but `//` is an operator and a backslash in a string is a character.
 */

import type { Language, SourceFile, Span } from '../../../ir/source.js';
import { SplicedText } from './splices.js';
import { Token, type TokenKind } from './token.js';

export interface Lexed {
  readonly tokens: Token[];
  /** Lines that start with `#`: their tokens' range, and the offset of their LF. */
  readonly controlLines: { readonly first: number; readonly last: number; readonly end: number }[];
  readonly comments: Span[];
  readonly unterminatedComment: Span | undefined;
}

const [TAB, LF, CR, SPACE, QUOTE, DOLLAR, APOSTROPHE] = [9, 10, 13, 32, 34, 36, 39];
const [STAR, DOT, SLASH, BACKSLASH, UNDERSCORE] = [42, 46, 47, 92, 95];

const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y;
const PUNCTUATOR =
  /%:%:|\.\.\.|<<=|>>=|<=>|->\*?|\+\+|--|<<|>>|&&|\|\||##|::|\.\*|<%|%>|%:|<:(?!:[^:>])|[-+*/%&|^<>=!]=?|[.:#]/y;
const RAW_OPENING = /"([^\s()\\]{0,16})\(/y;
const LITERAL_PREFIX = /^(?:u8|[uUL])?R?$/;
const DIGRAPHS: Readonly<Record<string, string>> = {
  '<%': '{',
  '%>': '}',
  '%:': '#',
  '%:%:': '##',
};

const STANDS_ALONE = new Uint8Array(128);
for (const character of '()[]{},;?~') STANDS_ALONE[character.charCodeAt(0)] = 1;

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isLetter(code: number): boolean {
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || code === UNDERSCORE || code === DOLLAR || code > 160;
}

class Lexer {
  private readonly tokens: Token[] = [];
  private readonly controlLines: Lexed['controlLines'] = [];
  private readonly comments: Span[] = [];
  private unterminatedComment: Span | undefined;
  private readonly source: SplicedText;
  private readonly text: string;
  private readonly file: SourceFile;
  private at = 0;
  private spaceBefore = true;
  private firstOfLine = 0;
  /** Closers that the last `<:` digraphs await; `:>` is otherwise left alone. */
  private openDigraphs = 0;

  constructor(
    span: Span,
    private readonly language: Language,
  ) {
    this.file = span.file;
    this.source = new SplicedText(span);
    this.text = this.source.text;
  }

  run(): Lexed {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === SPACE || (code >= TAB && code <= CR) || code === 160) {
        if (code === LF) this.endLine();
        this.spaceBefore = true;
        this.at++;
      } else if (isLetter(code)) this.word();
      else if (STANDS_ALONE[code] === 1) this.push('punctuator', this.at + 1);
      else if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(this.at + 1)))) {
        this.push('number', this.endOfMatch(NUMBER, this.at));
      } else if (code === QUOTE || code === APOSTROPHE) {
        if (!this.literal(this.at)) this.push('other', this.at + 1);
      } else if (code !== SLASH || !this.comment()) this.punctuator();
    }
    this.endLine();
    const { tokens, controlLines, comments, unterminatedComment } = this;
    return { tokens, controlLines, comments, unterminatedComment };
  }

  private endLine(): void {
    const last = this.tokens.length;
    if (last > this.firstOfLine && this.tokens[this.firstOfLine]?.text === '#') {
      this.controlLines.push({ first: this.firstOfLine, last, end: this.source.original(this.at) });
    }
    this.firstOfLine = last;
  }

  private push(kind: TokenKind, end: number, text = this.text.slice(this.at, end)): void {
    const start = this.source.original(this.at);
    const after = this.source.original(end - 1) + 1;
    this.tokens.push(new Token(kind, text, this.file, start, after, this.spaceBefore));
    this.spaceBefore = false;
    this.at = end;
  }

  /** Where the sticky `pattern` ends if it matches at `from`, and otherwise `from`. */
  private endOfMatch(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex : from;
  }

  private word(): void {
    const { text } = this;
    let end = this.at + 1;
    let code = text.charCodeAt(end);
    while (isLetter(code) || isDigit(code)) code = text.charCodeAt(++end);
    const word = text.slice(this.at, end);
    if ((code === QUOTE || code === APOSTROPHE) && LITERAL_PREFIX.test(word)) {
      if (word.endsWith('R') ? this.rawString(end) : this.literal(end)) return;
    }
    this.push('identifier', end, word);
  }

  private literal(opening: number): boolean {
    const { text } = this;
    const quote = text.charCodeAt(opening);
    for (let at = opening + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LF) break;
      if (code === BACKSLASH && this.language !== 'fortran') at++;
      else if (code === quote) {
        this.push(quote === QUOTE ? 'string' : 'character', at + 1);
        return true;
      }
    }
    return false;
  }

  private rawString(opening: number): boolean {
    RAW_OPENING.lastIndex = opening;
    const delimiter = RAW_OPENING.exec(this.text)?.[1];
    if (delimiter === undefined || this.language === 'fortran') return false;
    const closing = this.text.indexOf(`)${delimiter}"`, RAW_OPENING.lastIndex);
    if (closing < 0) return false;
    this.push('string', closing + delimiter.length + 2);
    return true;
  }

  private comment(): boolean {
    const { text, at } = this;
    const second = text.charCodeAt(at + 1);
    const isBlock = second === STAR;
    if (!isBlock && (second !== SLASH || this.language === 'fortran')) return false;
    const closing = text.indexOf(isBlock ? '*/' : '\n', at + 2);
    this.at = closing < 0 ? text.length : closing + (isBlock ? 2 : 0);
    const start = this.source.original(at);
    const span = { file: this.file, start, end: this.source.original(this.at - 1) + 1 };
    if (isBlock && closing < 0) this.unterminatedComment = span;
    this.comments.push(span);
    this.spaceBefore = true;
    return true;
  }

  private punctuator(): void {
    const { at } = this;
    if (this.openDigraphs > 0 && this.text.startsWith(':>', at)) {
      this.openDigraphs--;
      this.push('punctuator', at + 2, ']');
      return;
    }
    const end = this.endOfMatch(PUNCTUATOR, at);
    const text = this.text.slice(at, end);
    if (end === at) this.push('other', at + 1);
    else if (end === at + 1) this.push('punctuator', end, text);
    else if (text === '<:') {
      this.openDigraphs++;
      this.push('punctuator', end, '[');
    } else this.push('punctuator', end, DIGRAPHS[text] ?? text);
  }
}

export function lex(span: Span, language: Language): Lexed {
  return new Lexer(span, language).run();
}

/** The tokens of the text as it is written: all branches, `#` lines included, macros unexpanded. */
export function tokenize(span: Span, language: Language): Token[] {
  return lex(span, language).tokens;
}

/** The tokens of text that is in no file, such as the value of a `-D` flag. */
export function tokenizeText(text: string, language: Language = 'c'): Token[] {
  const file = { path: '<command line>', displayPath: '<command line>', text };
  return tokenize({ file, start: 0, end: text.length }, language);
}
