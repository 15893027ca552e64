/**
 * A macro may hold a directive or its statement together with other code. Its invocation is then
 * replaced by its expansion, once, with the changes of all the directives in it.
 */

import type { AccPragma } from '../../../frontend/c/preprocessor/result.js';
import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import type { CUnit } from '../../../frontend/c/unit.js';
import type { Construct, Standalone } from '../../../ir/code.js';
import { contains, indentOf, type Edit, type Span } from '../../../ir/source.js';
import { statementsIn } from '../../../ir/walk.js';
import { Writer } from '../../writer.js';
import { Patches, statementTokens } from '../device/patches.js';
import { printExcerpt } from '../device/text.js';
import { codes } from './codes.js';
import { linesAt } from './layout.js';

/** Source text that is printed anew, and its tokens. */
interface Expansion extends TokenRange {
  readonly span: Span;
}

const overlap = (a: Span, b: Span): boolean =>
  a.file === b.file && a.start < b.end && b.start < a.end;

export class MacroExpansions {
  private readonly list: TokenList;
  private readonly patches = new Patches();
  /** For a macro that holds directives and no code. */
  private readonly bare = new Map<Span, string>();
  private expansions: Expansion[] = [];

  constructor(private readonly unit: CUnit) {
    this.list = unit.reading.list;
  }

  private pragmaOf({ directive }: Construct | Standalone): AccPragma | undefined {
    return this.unit.source.directives.find(({ span }) => span === directive.span);
  }

  private rangeOf(stmt: Construct | Standalone): TokenRange {
    const position = this.pragmaOf(stmt)?.position ?? 0;
    return statementTokens(stmt) ?? { from: position, to: position };
  }

  /** Whether replacing the text of `stmt` would take other code or directives with it. */
  isShared(stmt: Construct | Standalone): boolean {
    const { from, to } = this.rangeOf(stmt);
    const { span } = this.widened({ from, to }, stmt.directive.span);
    const isInside = (at: number): boolean => {
      const token = this.list.tokens[at];
      return token !== undefined && overlap(token.outerSpan, span);
    };
    if (isInside(from - 1) || isInside(to)) return true;
    const within = this.unit.source.directives.filter(
      (pragma) => pragma.fromMacro && overlap(pragma.span, span),
    );
    const own = statementsIn(stmt).filter((each) => 'directive' in each);
    return (
      within.length >
      own.filter(({ directive }) => within.some((pragma) => pragma.span === directive.span)).length
    );
  }

  /** Whether code can go neither before the construct's statement nor after it, without expanding a macro. */
  holdsEdge(construct: Construct): boolean {
    return construct.directive.span.end > construct.body.span.start || this.isShared(construct);
  }

  /** The range and the span, grown to whole invocations. */
  private widened(range: TokenRange, start: Span): Expansion {
    const { tokens } = this.list;
    const edges =
      range.from < range.to
        ? [start, this.list.token(range.from).outerSpan, this.list.token(range.to - 1).outerSpan]
        : [start];
    const span = {
      file: start.file,
      start: Math.min(...edges.map((each) => each.start)),
      end: Math.max(...edges.map((each) => each.end)),
    };
    const isInside = (at: number): boolean =>
      tokens[at] !== undefined && contains(span, this.list.token(at).outerSpan);
    let { from, to } = range;
    while (isInside(from - 1)) from--;
    while (isInside(to)) to++;
    return { from, to, span };
  }

  private expand(range: TokenRange, at: Span): Expansion {
    let merged = this.widened(range, at);
    if (
      this.unit.source.pragmas.some(
        ({ span, fromMacro }) => fromMacro && overlap(span, merged.span),
      )
    ) {
      const message = 'a macro holds this directive together with a pragma that is not OpenACC';
      throw codes.refusal('directive-in-macro', at, message, 'expand the macro here, or split it');
    }
    for (const { from, to, span } of this.expansions.filter((each) =>
      overlap(each.span, merged.span),
    )) {
      const [start, end] = [
        Math.min(span.start, merged.span.start),
        Math.max(span.end, merged.span.end),
      ];
      merged = {
        from: Math.min(from, merged.from),
        to: Math.max(to, merged.to),
        span: { ...span, file: at.file, start, end },
      };
    }
    this.expansions = [
      ...this.expansions.filter(({ span }) => !overlap(span, merged.span)),
      merged,
    ];
    return merged;
  }

  replace(stmt: Construct | Standalone, text: string): void {
    const range = this.rangeOf(stmt);
    const { from, to } = this.expand(range, stmt.directive.span);
    const lines = `\n${text}\n`;
    const { before, after } = this.patches;
    this.patches.cut(stmt.directive.span, '');
    if (range.from < range.to) this.patches.replace(range, lines);
    else if (range.from < to) before.set(range.from, (before.get(range.from) ?? '') + lines);
    else if (from < to) after.set(to - 1, (after.get(to - 1) ?? '') + lines);
    else this.bare.set(stmt.span, (this.bare.get(stmt.span) ?? '') + lines.slice(1));
  }

  /** Gives the edit for an end that lies outside any macro. */
  surround(construct: Construct, head: string, tail: string): Edit[] {
    const { from, to } = this.rangeOf(construct);
    const last = this.list.token(to - 1);
    this.expand({ from, to: from + 1 }, construct.directive.span);
    this.patches.cut(construct.directive.span, '');
    this.patches.wrap({ from, to }, `\n${head}\n`, last.invocation ? `\n${tail}\n` : '');
    if (last.invocation) this.expand({ from: to - 1, to }, last.outerSpan);
    return last.invocation
      ? []
      : [
          {
            span: { file: last.file, start: last.end, end: last.end },
            text: `\n${new Writer(indentOf(last)).line(tail).toString()}`,
          },
        ];
  }

  edits(): Edit[] {
    for (const [span, text] of this.bare) this.patches.cut(span, text);
    return this.expansions.map(({ from, to, span }) => {
      const text = printExcerpt(
        this.unit.source,
        { list: this.list, from, to, bounds: span },
        this.patches,
      );
      return linesAt(span, new Writer(indentOf(span)).line(text).toString());
    });
  }
}
