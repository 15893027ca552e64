/** The unit in which source text is chosen for a kernel file. */

import { tokenizeText } from '../../../frontend/c/preprocessor/lexer.js';
import type { Token } from '../../../frontend/c/preprocessor/token.js';
import type { Span } from '../../../ir/source.js';
import type { Path } from './skeleton.js';

/** The C++ spelling of a C token, where it differs. */
export type Respell = (token: Token) => string | undefined;

export interface Entry {
  /** `header` includes one of the user's headers, `system` any other. `layout` is a `#pragma pack`. */
  readonly kind: 'macro' | 'type' | 'header' | 'system' | 'layout' | 'piece';
  readonly span: Span;
  readonly text: string;
  /** Both as C++ spells them. */
  readonly declares: readonly string[];
  readonly uses: readonly string[];
  readonly path: Path;
}

export function identifiersIn(tokens: readonly Token[], respell?: Respell): string[] {
  const names = new Set<string>();
  for (const token of tokens) {
    if (token.kind === 'identifier') names.add(respell?.(token) ?? token.text);
  }
  return [...names];
}

/** `text` with its identifiers respelled, and its comments and layout as they are. */
export function respelled(text: string, respell: Respell): string {
  let result = '';
  let copied = 0;
  for (const token of tokenizeText(text)) {
    const spelling = token.kind === 'identifier' ? respell(token) : undefined;
    if (spelling === undefined) continue;
    result += text.slice(copied, token.start) + spelling;
    copied = token.end;
  }
  return result + text.slice(copied);
}
