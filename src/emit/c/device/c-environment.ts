/**
 * The environment of C device code. Declarations at file scope are copied to the kernel file by the
 * placement; those of the enclosing function are repeated here.
 */

import { recordOf, type CType } from '../../../frontend/c/c-types.js';
import type { CRecord, Entity } from '../../../frontend/c/scope.js';
import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import type { Environment, PrintTokens } from './environment.js';

export class CEnvironment implements Environment {
  private readonly needed = new Map<number, TokenRange>();
  private readonly anonymous = new Map<CRecord, string>();

  constructor(
    private readonly list: TokenList,
    /** The device code itself. */
    private readonly own: TokenRange,
    private readonly print: PrintTokens,
  ) {}

  note({ scope, declaration, position }: Entity): void {
    const isOwn = this.own.from <= position && position < this.own.to;
    if (scope.kind !== 'file' && declaration && !isOwn) this.need(declaration);
  }

  private need(range: TokenRange): void {
    if (range.to > (this.needed.get(range.from)?.to ?? 0)) this.needed.set(range.from, range);
  }

  canName(): boolean {
    return true;
  }

  nameFor(type: CType): string | undefined {
    const record = recordOf(type);
    if (!record?.range) return undefined;
    const first = this.list.tokens.slice(record.range.to).find(({ kind }) => kind === 'identifier');
    const name = `${first?.text ?? 'unnamed'}_type`;
    this.anonymous.set(record, name);
    return name;
  }

  declarations(): { shared: string[]; local: string[] } {
    const { list } = this;
    const texts = new Map<TokenRange, string>();
    const shared: string[] = [];
    for (const [{ range, scope }, name] of this.anonymous) {
      if (!range) continue;
      const text = `typedef ${this.print({ list, ...range })} ${name};`;
      if (scope.kind !== 'file') texts.set(range, text);
      else shared.push(`#ifndef HAS_${name}\n#define HAS_${name}\n${text}\n#endif`);
    }
    // Printing one declaration may add others that it needs.
    for (const range of this.needed.values())
      texts.set(range, `${this.print({ list, ...range })};`);
    const ranges = [...texts.keys()].sort((a, b) => a.from - b.from || b.to - a.to);
    const local = ranges
      .filter((range, index) => !ranges.slice(0, index).some(({ to }) => range.to <= to))
      .map((range) => texts.get(range) ?? '');
    return { shared, local };
  }

  prologue(): string[] {
    return [];
  }

  templateParameters(): [] {
    return [];
  }
}
