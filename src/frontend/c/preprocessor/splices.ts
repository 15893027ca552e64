/** Text without its backslash-newline pairs, and the way back to offsets in the file. */

import type { Span } from '../../../ir/source.js';

const SPLICE = /\\[ \t]*\n/g;

export class SplicedText {
  readonly text: string;
  /** For each splice: where it was in `text`, and how much was removed up to its end. */
  private readonly splices: { readonly at: number; readonly removed: number }[] = [];
  private passed = 0;
  private readonly base: number;

  constructor({ file, start, end }: Span) {
    let removed = 0;
    this.base = start;
    this.text = file.text.slice(start, end).replace(SPLICE, (splice, offset: number) => {
      this.splices.push({ at: offset - removed, removed: (removed += splice.length) });
      return '';
    });
  }

  /** The offset in the file of the character at `offset`. Offsets must be asked for in order. */
  original(offset: number): number {
    const { splices } = this;
    if (splices.length === 0) return this.base + offset;
    while (this.passed < splices.length && (splices[this.passed]?.at ?? 0) <= offset) this.passed++;
    return this.base + offset + (this.passed > 0 ? (splices[this.passed - 1]?.removed ?? 0) : 0);
  }
}
