/**
 * A statement, classified by its text alone. Tokens are made on first use, so that a file that is
 * only surveyed, or a module that is only used, costs little. In fixed form the text has no blanks,
 * and a keyword is whatever the text starts with.
 */

import type { Span } from '../../../ir/source.js';
import { Cursor, type Tokens } from './cursor.js';
import { tokenize } from './lexer.js';
import type { MappedText } from './mapped-text.js';
import { DIGITS, hasOpenComma, lowerCase, matchAt, NAME, skipBlanks, skipGroup } from './scan.js';

// A blank in a keyword is optional. Where one keyword starts another, the longer stands first.
const KEYWORDS = `
  end do, end if, end select, end where, end forall, end associate, end block data, end block,
  end critical, end subroutine, end function, end program, end module, end submodule, end procedure,
  end interface, end type, end enum, end file, end, else if, else where, else, do, if, call,
  select case, select type, select rank, case, type is, class is, class default, rank, where, forall,
  associate, block data, block, critical, continue, cycle, exit, go to, return, error stop, stop,
  print, write, read, open, close, inquire, rewind, backspace, flush, allocatable, allocate,
  deallocate, nullify, program, module procedure, module, submodule, contains, abstract interface,
  interface, use, import, implicit, parameter, dimension, common, equivalence, data, save, external,
  intrinsic, intent, optional, pointer, target, value, volatile, asynchronous, contiguous, protected,
  public, private, sequence, namelist, format, entry, enumerator, enum, procedure, generic, final,
  bind, type, include`
  .trim()
  .split(/,\s*/);

const alternatives = KEYWORDS.map((keyword) => keyword.replaceAll(' ', '\\s*')).join('|');
const KEYWORD = {
  fixed: new RegExp(alternatives, 'y'),
  free: new RegExp(`(?:${alternatives})\\b`, 'y'),
};
const TYPE =
  /integer|real|logical|complex|character|double\s*(?:precision|complex)|byte|(?:type|class)(?=\s*\()/y;
const PREFIX =
  /recursive|non_recursive|pure|impure|elemental|simple|module|attributes\s*\([^)]*\)/y;
const PROCEDURE = /(?:subroutine|function)(?=\s*[a-z])/y;
const CONSTRUCT_NAME = /[a-z][\w$]*\s*:(?!:)/y;

/** What a statement inherits from the place where it stands. */
export interface Surroundings {
  readonly fixed: boolean;
  /** The outermost `include` line that brought it in. */
  readonly includedAt?: Span;
  /** A procedure may start here, which settles what `real functionf(x)` is in fixed form. */
  readonly betweenProcedures: boolean;
}

export class Statement {
  /**
   * Without blanks: `enddo`, `selectcase`. Beside Fortran's own there are `=` for assignments,
   * `declaration`, `acc` for a directive, and the empty one for anything unknown.
   */
  keyword = '';
  readonly span: Span;
  readonly lower: string;
  /** Without leading zeros. */
  label?: string;
  constructName?: string;
  /** The label that ends a `do`. */
  terminal?: string;
  /** `elemental` and its kin, on a procedure's first statement. */
  prefixes?: readonly string[];
  private typeRange?: readonly [number, number];
  /** Where the text after the keyword starts. */
  private rest: number;
  private cachedTokens?: Tokens;

  constructor(
    readonly source: MappedText,
    readonly surroundings: Surroundings,
    from = 0,
    /** Of a directive, which starts at its sentinel. */
    directiveSpan?: Span,
  ) {
    this.lower = lowerCase(source.text.trimEnd());
    this.rest = skipBlanks(this.lower, from);
    this.span = directiveSpan ?? source.spanOf(this.rest, this.lower.length);
    if (directiveSpan) this.keyword = 'acc';
    else this.classify();
  }

  /** What follows the keyword, or the type of a declaration. */
  get tokens(): Tokens {
    return (this.cachedTokens ??= tokenize(this.source, this.lower, this.rest, this.lower.length));
  }

  /** Frees the tokens, which weigh more than the IR that is made of them. */
  release(): void {
    this.cachedTokens = undefined;
  }

  /** The same as text, in lower case. */
  get restText(): string {
    return this.lower.slice(this.rest).trimStart();
  }

  /** The type that opens a declaration or a function. */
  get typeTokens(): Tokens | undefined {
    return this.typeRange && tokenize(this.source, this.lower, ...this.typeRange);
  }

  /** Its place in the file that is being read. */
  get anchor(): Span {
    return this.surroundings.includedAt ?? this.span;
  }

  cursor(): Cursor {
    return new Cursor(this.tokens, this.span);
  }

  /** The statement that starts at the cursor: the action of an `if`, a `where` or a `forall`. */
  actionAt(cursor: Cursor): Statement {
    return new Statement(this.source, this.surroundings, cursor.next('a statement').at);
  }

  private take(pattern: RegExp): string | undefined {
    const text = matchAt(pattern, this.lower, this.rest);
    if (text) this.rest = skipBlanks(this.lower, this.rest + text.length);
    return text;
  }

  private classify(): void {
    this.label = this.take(DIGITS)?.replace(/^0+/, '');
    if (this.isAssignment()) {
      this.keyword = '=';
      return;
    }
    this.constructName = this.take(CONSTRUCT_NAME)?.slice(0, -1).trim();
    if (this.takeProcedureHead()) return;
    if (this.takeType()) {
      this.keyword = 'declaration';
      return;
    }
    const keyword = this.take(this.surroundings.fixed ? KEYWORD.fixed : KEYWORD.free) ?? '';
    this.keyword = keyword.replace(/\s+/g, '');
    if (this.keyword === 'do') this.terminal = this.take(DIGITS)?.replace(/^0+/, '');
  }

  /** A designator, then `=` or `=>`. In fixed form, only its comma tells `do10i=1,9` from one. */
  private isAssignment(): boolean {
    const { lower } = this;
    let at = this.rest;
    for (;;) {
      const name = matchAt(NAME, lower, at);
      if (!name) return false;
      at = skipBlanks(lower, at + name.length);
      while (lower[at] === '(' || lower[at] === '[') at = skipBlanks(lower, skipGroup(lower, at));
      if (lower[at] !== '%') break;
      at = skipBlanks(lower, at + 1);
    }
    return lower[at] === '=' && !(this.surroundings.fixed && hasOpenComma(lower, at));
  }

  private takeWord(pattern: RegExp): string | undefined {
    const word = matchAt(pattern, this.lower, this.rest);
    if (!word) return undefined;
    const runsOn = /\w\w/.test(this.lower.slice(this.rest + word.length - 1).slice(0, 2));
    return runsOn && !this.surroundings.fixed ? undefined : this.take(pattern);
  }

  private takeType(): boolean {
    const start = this.rest;
    if (!this.takeWord(TYPE)) return false;
    const starred = this.take(/\*/y);
    if (this.lower[this.rest] === '(') this.rest = skipGroup(this.lower, this.rest);
    else if (starred) this.take(DIGITS);
    this.typeRange = [start, this.rest];
    this.rest = skipBlanks(this.lower, this.rest);
    return true;
  }

  private takeProcedureHead(): boolean {
    const { fixed, betweenProcedures } = this.surroundings;
    if (fixed && !betweenProcedures) return false;
    const start = this.rest;
    const prefixes: string[] = [];
    for (;;) {
      const prefix = this.takeWord(PREFIX);
      if (prefix) prefixes.push(prefix);
      else if (this.typeRange || !this.takeType()) break;
    }
    const keyword = this.takeWord(PROCEDURE);
    if (keyword && (keyword === 'subroutine' || this.lower.includes('(', this.rest))) {
      this.keyword = keyword;
      this.prefixes = prefixes;
      return true;
    }
    this.rest = start;
    this.typeRange = undefined;
    return false;
  }
}
