/** Tells, without reading it, whether text may hold OpenACC directives under some flags. */

import { contains, type SourceFile } from '../../../ir/source.js';
import type { FileReader } from '../../../ir/unit.js';
import { Refusal } from '../../../ir/diagnostic.js';
import { headerName, HeaderSearch } from './headers.js';
import { isAccLine, leavesOf, outlineOf } from './outline.js';
import type { ControlLine, Outline, Part } from './outline.js';
import type { Preprocessed } from './result.js';
import type { Token } from './token.js';

function spellsAcc({ kind, text }: Token): boolean {
  return kind === 'string' ? /^"\s*acc\b/i.test(text) : text === 'acc';
}

/** A file past the limits has no outline, and is refused by whatever reads it. */
function outlineIfAny(file: SourceFile): Outline | undefined {
  try {
    return outlineOf(file);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export class DirectiveSearch {
  /** The file and every user header that it includes in any branch. */
  readonly outlines = new Map<SourceFile, Outline>();
  private readonly headers: HeaderSearch;
  /** `_Pragma` and the macros that lead to it, if any of them may spell a directive. */
  private readonly pragmaMakers = new Set<string>();

  constructor(reading: Preprocessed, files: FileReader) {
    this.headers = new HeaderSearch(reading.options.includePaths, files);
    const pending = new Set([reading.file, ...reading.dependencies]);
    for (const file of pending) {
      const outline = outlineIfAny(file);
      if (outline) this.outlines.set(file, outline);
      for (const line of outline?.lines ?? []) {
        const header = this.headerOf(line);
        if (header) pending.add(header);
      }
    }
    this.findPragmaMakers();
  }

  /** Whether any branch of the file or of its headers holds a directive. */
  get findsAny(): boolean {
    if (this.pragmaMakers.size > 0) return true;
    return [...this.outlines.values()].some(({ lines }) =>
      lines.some((line) => this.isDirective(line)),
    );
  }

  /** Whether `parts` hold a directive outside their own `#if` groups, or include a header that does. */
  holdsDirectives(parts: readonly Part[], seen = new Set<SourceFile>()): boolean {
    return parts.some((part) => {
      if (part.kind === 'group') return false;
      if (part.kind === 'text' || part.name === 'define') return this.makesPragma(part.tokens);
      const header = this.headerOf(part);
      if (!header || seen.has(header)) return this.isDirective(part);
      seen.add(header);
      return this.holdsDirectives(leavesOf(this.outlines.get(header)?.parts ?? []), seen);
    });
  }

  private isDirective(line: ControlLine): boolean {
    const untouched = this.outlines.get(line.span.file)?.untouched ?? [];
    return isAccLine(line) && !untouched.some((range) => contains(range, line.span));
  }

  private makesPragma(tokens: readonly Token[]): boolean {
    const { pragmaMakers } = this;
    if (pragmaMakers.size === 0) return false;
    return tokens.some(({ text }, at) => {
      const operand = text === '_Pragma' ? tokens[at + 2] : undefined;
      return operand?.kind === 'string' ? spellsAcc(operand) : pragmaMakers.has(text);
    });
  }

  private headerOf(line: ControlLine): SourceFile | undefined {
    const name = line.name === 'include' ? headerName(line.tokens) : undefined;
    return name && this.headers.find(name, line.span.file);
  }

  private findPragmaMakers(): void {
    const outlines = [...this.outlines.values()];
    if (!outlines.some(({ file }) => file.text.includes('_Pragma'))) return;
    const isOutsidePragma = (token: Token, at: number, tokens: readonly Token[]) =>
      spellsAcc(token) && tokens[at - 1]?.text !== 'pragma';
    if (!outlines.some(({ tokens }) => tokens.some(isOutsidePragma))) return;
    const defines = outlines.flatMap(({ lines }) => lines.filter(({ name }) => name === 'define'));
    this.pragmaMakers.add('_Pragma');
    for (let known = 0; known < this.pragmaMakers.size;) {
      known = this.pragmaMakers.size;
      for (const { tokens } of defines) {
        if (tokens[0] && this.makesPragma(tokens.slice(1))) this.pragmaMakers.add(tokens[0].text);
      }
    }
  }
}
