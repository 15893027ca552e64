/** Text put together from parts of a file and from macro expansions, which knows where each came from. */

import type { SourceFile, Span } from '../../../ir/source.js';

export interface Piece {
  /** Where it starts in the text. It runs to the next piece. */
  readonly at: number;
  /** Its origin: the same characters, or the invocation of a macro. */
  readonly start: number;
  readonly end: number;
  readonly macro: boolean;
}

const NO_PIECES: Piece[] = [];

export class MappedText {
  text = '';
  /** It is a declaration that an `#if` chose among others. */
  isConditional = false;
  private pieces: Piece[] = NO_PIECES;

  constructor(readonly file: SourceFile) {}

  static of(file: SourceFile, start: number, end: number): MappedText {
    return new MappedText(file).add(file.text.slice(start, end), start, end, false);
  }

  add(text: string, start: number, end: number, macro: boolean): this {
    if (text === '') return this;
    const piece = { at: this.text.length, start, end, macro };
    // Most have one piece, and a first `push` would reserve room for many.
    if (this.pieces === NO_PIECES) this.pieces = [piece];
    else this.pieces.push(piece);
    this.text += text;
    return this;
  }

  /** Appends a part of `source`. */
  copy(source: MappedText, from: number, to: number): void {
    for (let index = source.indexAt(from), at = from; at < to; index++) {
      const piece = source.pieces[index];
      if (!piece) return;
      const stop = Math.min(to, source.pieces[index + 1]?.at ?? to);
      const start = piece.macro ? piece.start : piece.start + at - piece.at;
      const end = piece.macro ? piece.end : start + stop - at;
      this.add(source.text.slice(at, stop), start, end, piece.macro);
      at = stop;
    }
  }

  /** Appends a blank that the source only implies. */
  separate(): void {
    const end = this.pieces.at(-1)?.end ?? 0;
    if (this.text !== '') this.add(' ', end, end, false);
  }

  /** The offset in the file of the character at `at`. */
  startOf(at: number): number {
    const piece = this.pieces[this.indexAt(at)];
    if (!piece) return 0;
    return piece.macro ? piece.start : Math.min(piece.end, piece.start + at - piece.at);
  }

  /** The offset in the file after the character before `to`. */
  endOf(to: number): number {
    const piece = this.pieces[this.indexAt(to - 1)];
    if (!piece) return 0;
    return piece.macro ? piece.end : Math.min(piece.end, piece.start + to - piece.at);
  }

  spanOf(from: number, to: number): Span {
    const start = this.startOf(from);
    return { file: this.file, start, end: Math.max(start, this.endOf(to)) };
  }

  isFromMacro(at: number): boolean {
    return this.pieces[this.indexAt(at)]?.macro ?? false;
  }

  /** A part of the text, with each expansion that lies wholly inside it as its invocation. */
  written(from: number, to: number): string {
    let written = '';
    for (let index = this.indexAt(from), at = from; at < to; index++) {
      const piece = this.pieces[index];
      if (!piece) break;
      while (piece.macro && this.pieces[index + 1]?.start === piece.start) index++;
      const end = this.pieces[index + 1]?.at ?? this.text.length;
      const whole = piece.macro && piece.at >= from && end <= to && !this.continuesMacro(piece);
      written += whole
        ? this.file.text.slice(piece.start, piece.end)
        : this.text.slice(at, Math.min(end, to));
      at = end;
    }
    return written;
  }

  private continuesMacro(piece: Piece): boolean {
    return (
      piece.at > 0 && this.isFromMacro(piece.at - 1) && this.startOf(piece.at - 1) === piece.start
    );
  }

  private indexAt(at: number): number {
    let low = 0;
    for (let high = this.pieces.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.pieces[middle]?.at ?? 0) <= at) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** From the start of `first` to the end of `last`; `first` alone if they lie in different files. */
export function joinSpans(first: Span, last: Span): Span {
  const end = last.file === first.file ? Math.max(first.end, last.end) : first.end;
  return { file: first.file, start: first.start, end };
}
