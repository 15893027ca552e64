/** Finds the user's headers. Those of the system and of OpenACC are named but never read. */

import { dirname, resolve } from 'node:path';
import type { SourceFile, Span } from '../../../ir/source.js';
import type { FileReader } from '../../../ir/unit.js';
import { spanOfTokens, spell, type Token } from './token.js';

export interface HeaderName {
  readonly name: string;
  readonly angled: boolean;
  /** With its quotes or angle brackets. */
  readonly span: Span;
}

const OPENACC_HEADERS = new Set(['openacc.h', 'accel.h', 'accelmath.h']);
const SYSTEM_DIRECTORY = /^\/usr\/(?:include|lib|lib64)\//;

export function isOpenAccHeader(name: string): boolean {
  return OPENACC_HEADERS.has(name);
}

/** Reads `"name"` or `<name>` at the start of `tokens`. */
export function headerName(tokens: readonly Token[]): HeaderName | undefined {
  const [first] = tokens;
  if (first?.kind === 'string') {
    return { name: first.text.slice(1, -1), angled: false, span: first.span };
  }
  const closing = tokens.findIndex(({ text }) => text === '>');
  const last = tokens[closing];
  if (first?.text !== '<' || !last) return undefined;
  return { name: spell(tokens.slice(1, closing)), angled: true, span: spanOfTokens(first, last) };
}

export class HeaderSearch {
  constructor(
    private readonly includePaths: readonly string[],
    private readonly files: FileReader,
  ) {}

  /** With `next`, as `#include_next`: only the directories after the one that holds `from`. */
  find({ name, angled }: HeaderName, from: SourceFile, next = false): SourceFile | undefined {
    if (isOpenAccHeader(name) || name === '' || name.includes('\0')) return undefined;
    const { includePaths } = this;
    let directories = angled ? includePaths : [dirname(from.path), ...includePaths];
    if (next) {
      const own = includePaths.findIndex((directory) => resolve(directory, name) === from.path);
      directories = includePaths.slice(own + 1);
    }
    for (const directory of directories) {
      const path = resolve(directory, name);
      const header = SYSTEM_DIRECTORY.test(path) ? undefined : this.files.read(path);
      if (header) return header;
    }
    return undefined;
  }
}
