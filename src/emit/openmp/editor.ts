/**
 * Turns lines into edits. Edits cover whole lines wherever the source allows, so that they never
 * overlap and can be put under preprocessor guards.
 */

import type { Place } from '../../frontend/fortran/layout.js';
import type { Stmt } from '../../ir/code.js';
import { indentOf, lineEnd, lineStart, pointAt, type Edit, type Span } from '../../ir/source.js';
import type { Line } from './lines.js';
import type { OpenMpSyntax } from './syntax.js';

/** What goes before a statement and after it. Those of a construct replace its directives. */
export interface Frame {
  readonly before: readonly Line[];
  readonly after: readonly Line[];
}

/** `inner` inside `outer`. */
export function nestFrames(outer: Frame, inner: Frame): Frame {
  return { before: [...outer.before, ...inner.before], after: [...inner.after, ...outer.after] };
}

export const NO_FRAME: Frame = { before: [], after: [] };
export const BRACES: Frame = { before: [{ kind: 'open' }], after: [{ kind: 'close' }] };

function asText(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

export class Editor {
  private readonly keptCode = new Map<Span, string>();

  constructor(
    private readonly syntax: OpenMpSyntax,
    /** Sees and may respell all that is written at a place. */
    readonly review: (text: string, at: Span) => string,
  ) {}

  /** Nothing but blanks, or a Fortran label, stands before it on its line. */
  startsLine({ file, start }: Span): boolean {
    return /^[\s\d]*$/.test(file.text.slice(lineStart(file, start), start));
  }

  endsLine({ file, end }: Span): boolean {
    return this.syntax.isBlank(file.text.slice(end, lineEnd(file, end)));
  }

  /** The macro at `directive` also makes `code`, which must follow what replaces the directive. */
  keepCode(directive: Span, code: string): void {
    this.keptCode.set(directive, code);
  }

  /** Puts `lines` in place of a directive, and keeps its comments. */
  replace(directive: Span, lines: readonly Line[]): Edit {
    const { file } = directive;
    const printed = this.print(lines, directive);
    const code = this.keptCode.get(directive);
    if (code !== undefined) {
      const opening = this.startsLine(directive) ? printed.trimStart() : `\n${printed}`;
      return {
        span: directive,
        text: printed === '' ? code : opening + indentOf(directive) + code,
      };
    }
    const rest = file.text.slice(directive.end, lineEnd(file, directive.end));
    // What follows a Fortran directive on its line is a comment or a sequence number.
    const ownsLineEnd =
      rest.trim() === '' ||
      /^\s*[!cC*]\$/.test(file.text.slice(directive.start, directive.start + 40));
    const startsLine = this.startsLine(directive);
    const start = startsLine ? lineStart(file, directive.start) : directive.start;
    const end = ownsLineEnd
      ? Math.min(file.text.length, lineEnd(file, directive.end) + 1)
      : directive.end;
    const text = asText(this.syntax.commentsOf(directive)) + printed;
    const margin = ownsLineEnd ? '' : indentOf(directive);
    return { span: { file, start, end }, text: (startsLine ? '' : '\n') + text + margin };
  }

  before(span: Span, lines: readonly Line[], like = span): Edit[] {
    const text = this.print(lines, like);
    if (text === '') return [];
    if (this.startsLine(span))
      return [{ span: pointAt(span.file, lineStart(span.file, span.start)), text }];
    return [{ span: pointAt(span.file, span.start), text: `\n${text}` }];
  }

  /** `like` is the place whose indentation the lines take. */
  after(span: Span, lines: readonly Line[], like = span): Edit[] {
    const { file } = span;
    const text = this.print(lines, like);
    if (text === '') return [];
    const end = lineEnd(file, span.end);
    if (this.endsLine(span) && end < file.text.length)
      return [{ span: pointAt(file, end + 1), text }];
    return [{ span: pointAt(file, this.endsLine(span) ? end : span.end), text: `\n${text}` }];
  }

  /** At a place between Fortran statements. */
  at({ at, indent, startsLine }: Place, lines: readonly Line[], like = at): Edit[] {
    const text = this.print(lines, like, indent);
    return text === '' ? [] : [{ span: at, text: startsLine ? text : `\n${text.slice(0, -1)}` }];
  }

  /** Stops the compiler at what was not translated. */
  stop(directive: Span, message: string): Edit {
    const { file, start } = directive;
    const text = asText(this.syntax.stop(message, directive));
    return { span: pointAt(file, lineStart(file, start)), text };
  }

  opening(stmt: Stmt, lines: readonly Line[]): Edit[] {
    return 'directive' in stmt
      ? [this.replace(stmt.directive.span, lines)]
      : this.before(stmt.span, lines);
  }

  closing(stmt: Stmt, lines: readonly Line[]): Edit[] {
    if (stmt.kind !== 'construct') return this.after(stmt.span, lines);
    const { endDirective, span, directive } = stmt;
    return endDirective
      ? [this.replace(endDirective, lines)]
      : this.after(span, lines, directive.span);
  }

  frame(stmt: Stmt, { before, after }: Frame): Edit[] {
    return [...this.opening(stmt, before), ...this.closing(stmt, after)];
  }

  private print(lines: readonly Line[], at: Span, indent?: string): string {
    return lines.length === 0 ? '' : this.review(asText(this.syntax.print(lines, at, indent)), at);
  }
}
