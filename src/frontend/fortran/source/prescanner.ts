/**
 * Turns lines into statements: joins continuations, splits at `;`, follows `include`, and sets
 * comments and directives apart. A directive may stand between the lines of a continued statement.
 */

import type { SourceFile, Span } from '../../../ir/source.js';
import { recordComments } from '../comments.js';
import type { SourceForm } from './form.js';
import { joinSpans, MappedText } from './mapped-text.js';
import type { Preprocessor } from './preprocessor.js';
import { matchAt, skipBlanks } from './scan.js';
import { Statement } from './statement.js';

const FREE_SENTINEL = /!\$acc(?=[\s&]|$)/iy;
const FIXED_SENTINEL = /^[!c*]\$acc/i;
const OPENMP = /^(?:[ \t]*!|[c*])\$omp/im;
const MARKER = /^\s*acc2cuda:\s*(on|off)\b/;
const SPECIAL = /['"!;]/g;
const BEFORE_PROCEDURE =
  /^(?:end(?:subroutine|function|program|module|submodule|procedure|blockdata)?|contains|(?:abstract)?interface|moduleprocedure)$/;

export interface Prescanned {
  readonly statements: readonly Statement[];
  readonly untouched: readonly Span[];
  readonly usesOpenMp: boolean;
}

export function prescan(
  file: SourceFile,
  form: SourceForm,
  preprocessor: Preprocessor,
): Prescanned {
  const scanner = new Prescanner(form, preprocessor, OPENMP.test(file.text));
  preprocessor.read(file, scanner.line);
  scanner.finish();
  return scanner;
}

class Prescanner implements Prescanned {
  readonly statements: Statement[] = [];
  readonly untouched: Span[] = [];
  private code?: MappedText;
  /** The quote of a character literal that the last line left open. */
  private quote = '';
  private directive?: { readonly text: MappedText; span: Span };
  private includedAt?: Span;
  private betweenProcedures = true;
  private offSince?: Span;
  private before: string[] = [];
  private beside: string[] = [];
  /** Comment lines that may turn out to lie inside the open statement. */
  private waiting: string[] = [];

  constructor(
    private readonly form: SourceForm,
    private readonly preprocessor: Preprocessor,
    /** Then `!$` lines are code. */
    readonly usesOpenMp: boolean,
  ) {}

  readonly line = (line: MappedText, includedAt: Span | undefined): void => {
    if (includedAt !== this.includedAt) {
      this.flush();
      this.includedAt = includedAt;
    }
    const first = skipBlanks(line.text, 0);
    if (first === line.text.length) return;
    if (/^\s*include\s*['"]/i.test(line.text) && (this.form.fixed || !this.code))
      this.include(line);
    else if (this.form.fixed) this.fixedLine(line, first);
    else this.freeLine(line, first);
  };

  finish(): void {
    this.flush();
    const off = this.offSince;
    if (off) this.untouched.push({ ...off, end: off.file.text.length });
  }

  private include(line: MappedText): void {
    this.flush();
    const name = /(['"])(.*?)\1/.exec(line.text)?.[2] ?? '';
    const span = line.spanOf(skipBlanks(line.text, 0), line.text.length);
    const found = this.preprocessor.include(name, span, this.line, false);
    this.flush();
    this.before = [];
    if (!found) this.emit(line);
  }

  private freeLine(line: MappedText, first: number): void {
    const { text } = line;
    if (text[first] !== '!') return this.freeCode(line, first);
    if (matchAt(FREE_SENTINEL, text, first)) return this.freeDirective(line, first);
    if (this.usesOpenMp && /^!\$[\s&]/.test(text.slice(first, first + 3))) {
      return this.freeCode(line, skipBlanks(text, first + 2));
    }
    this.comment(line, first);
  }

  private freeCode(line: MappedText, first: number): void {
    this.endDirective();
    let from = first;
    if (this.code) {
      this.continued();
      if (line.text[first] === '&') from++;
      else if (this.quote) from = 0;
      else this.code.separate();
    }
    const [start, end] = this.splitCode(line, from, line.text.length);
    const last = line.text.slice(0, end).trimEnd().length;
    const continues = last > start && line.text[last - 1] === '&';
    this.append(line, start, continues ? last - 1 : last);
    if (!continues) this.endStatement();
  }

  private freeDirective(line: MappedText, first: number): void {
    const { text } = line;
    const end = this.directiveEnd(line, first + 5, text.length);
    const after = skipBlanks(text, first + 5);
    const from = text[after] === '&' && after < end - 1 ? after + 1 : first + 5;
    const continues = text[end - 1] === '&';
    this.addToDirective(line, first, from, continues ? end - 1 : end, end);
    if (!continues) this.endDirective();
  }

  private fixedLine(line: MappedText, first: number): void {
    const { text } = line;
    if (FIXED_SENTINEL.test(text)) return this.fixedDirective(line, 0);
    const conditional = this.usesOpenMp && /^[!c*]\$[\s\d]{3}/i.test(text);
    if (!conditional) {
      if (first !== 5 && matchAt(FREE_SENTINEL, text, first))
        return this.fixedDirective(line, first);
      if (/^[cd*!]/i.test(text) || (text[first] === '!' && first !== 5))
        return this.comment(line, first);
    }
    const labelStart = conditional ? 2 : 0;
    const tab = text.slice(0, 6).indexOf('\t');
    const continues = tab < 0 ? /[^\s0]/.test(text.charAt(5)) : /[1-9]/.test(text.charAt(tab + 1));
    const from = tab < 0 ? 6 : tab + (continues ? 2 : 1);
    const limit = this.fixedLimit(line, from - 6);
    if (first >= limit) return;
    this.endDirective();
    if (continues) this.continued();
    else {
      this.endStatement();
      this.append(line, labelStart, Math.min(tab < 0 ? 5 : tab, limit));
    }
    const [start, end] = this.splitCode(line, Math.min(from, limit), limit);
    this.append(line, start, end);
  }

  /** Columns count in the line as written, so that no expansion is cut short. */
  private fixedLimit(line: MappedText, shift: number): number {
    const { length } = line.text;
    const written = line.endOf(length) - line.startOf(0);
    return length - Math.max(0, written - this.form.lineLength - shift);
  }

  private fixedDirective(line: MappedText, first: number): void {
    const continues = /[^\s0]/.test(line.text.charAt(first + 5));
    if (!continues) this.endDirective();
    // Between its lines a statement would need a continuation mark, which a directive ends.
    this.endStatement();
    const limit = this.fixedLimit(line, 0);
    const end = this.directiveEnd(line, first + 6, limit);
    this.addToDirective(line, first, first + 6, line.text[end - 1] === '&' ? end - 1 : end, end);
    if (end < this.form.lineLength) this.directive?.text.separate();
  }

  private directiveEnd({ text }: MappedText, from: number, limit: number): number {
    const bang = text.indexOf('!', from);
    return text.slice(0, bang >= 0 && bang < limit ? bang : limit).trimEnd().length;
  }

  private addToDirective(
    line: MappedText,
    first: number,
    from: number,
    to: number,
    end: number,
  ): void {
    const span = line.spanOf(first, end);
    this.directive ??= { text: new MappedText(line.file), span };
    this.directive.span = joinSpans(this.directive.span, span);
    this.directive.text.copy(line, from, to);
  }

  private endDirective(): void {
    if (!this.directive) return;
    const { text, span } = this.directive;
    this.directive = undefined;
    if (!this.offSince) this.emit(text, span);
  }

  /** Ends a statement at each `;`, and takes any comment. Gives the code that is left. */
  private splitCode(line: MappedText, from: number, limit: number): [number, number] {
    let start = from;
    let quote = this.quote;
    let end = limit;
    SPECIAL.lastIndex = from;
    while (SPECIAL.test(line.text) && SPECIAL.lastIndex <= limit) {
      const at = SPECIAL.lastIndex - 1;
      const character = line.text.charAt(at);
      if (quote) quote = character === quote ? '' : quote;
      else if (character === '!') {
        this.beside.push(line.text.slice(at + 1, limit).trimEnd());
        end = at;
        break;
      } else if (character === ';') {
        this.append(line, start, at);
        this.endStatement();
        start = at + 1;
      } else quote = character;
    }
    if (!this.form.fixed) this.quote = quote;
    return [start, end];
  }

  /** Fixed form loses its blanks here, and with them the need to know where words end. */
  private append(line: MappedText, from: number, to: number): void {
    const code = (this.code ??= new MappedText(line.file));
    if (!this.form.fixed) return code.copy(line, from, to);
    let start = from;
    for (let at = from; at < to; at++) {
      const character = line.text.charAt(at);
      if (this.quote) this.quote = character === this.quote ? '' : this.quote;
      else if (character === "'" || character === '"') this.quote = character;
      else if (character <= ' ') {
        code.copy(line, start, at);
        start = at + 1;
      }
    }
    code.copy(line, start, to);
  }

  private comment(line: MappedText, first: number): void {
    const text = line.text.slice(first + 1).trimEnd();
    const marker = MARKER.exec(text)?.[1];
    if (marker) this.mark(marker, line.spanOf(first, line.text.length));
    else if (!/^\$omp/i.test(text)) (this.code ? this.waiting : this.before).push(text);
  }

  private mark(marker: string, span: Span): void {
    this.endDirective();
    if (marker === 'off') this.offSince ??= span;
    else if (this.offSince) {
      this.untouched.push(joinSpans(this.offSince, span));
      this.offSince = undefined;
    }
  }

  private continued(): void {
    if (this.waiting.length > 0) this.beside = this.beside.concat(this.waiting.splice(0));
  }

  private endStatement(): void {
    const { code } = this;
    this.code = undefined;
    this.quote = '';
    if (code && /\S/.test(code.text)) this.emit(code);
    if (this.waiting.length > 0) this.before = this.before.concat(this.waiting.splice(0));
  }

  private flush(): void {
    this.endStatement();
    this.endDirective();
  }

  private emit(text: MappedText, directiveSpan?: Span): void {
    const { includedAt, betweenProcedures, before, beside } = this;
    const surroundings = { fixed: this.form.fixed, includedAt, betweenProcedures };
    const statement = new Statement(text, surroundings, 0, directiveSpan);
    this.statements.push(statement);
    if (!directiveSpan) this.betweenProcedures = BEFORE_PROCEDURE.test(statement.keyword);
    if (before.length + beside.length === 0) return;
    recordComments(text.file, statement.span.start, { before, beside });
    this.before = [];
    this.beside = [];
  }
}
