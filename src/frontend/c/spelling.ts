/** Spells expanded tokens so that the text still follows the user's `-D` flags. */

import type { Token } from './preprocessor/token.js';

/** How many tokens from `at` are the whole expansion of one object-like macro: 0 if they are not. */
export function aliasLength(tokens: readonly Token[], at: number, to: number): number {
  const alias = tokens[at]?.alias;
  if (!alias || alias.length < 1 || at + alias.length > to) return 0;
  for (let each = at; each < at + alias.length; each++) {
    if (tokens[each]?.alias !== alias) return 0;
  }
  return alias.length;
}

/** `left` and `right` with a blank between them, if one is wanted or they would fuse without. */
export function joined(left: string, right: string, wanted: boolean): string {
  if (left === '' || right === '') return left + right;
  const seam = left.slice(-1) + right.slice(0, 1);
  return wanted || /^(\w\w|\+\+|--|&&|\|\||\/\*|\/\/|<<|[-+*/<>=!&|^%]=)$/.test(seam)
    ? `${left} ${right}`
    : left + right;
}

/** The tokens on one line, with each whole expansion of an object-like macro folded back to its name. */
export function spellFolded(tokens: readonly Token[]): string {
  let text = '';
  let skip = 0;
  tokens.forEach((token, at) => {
    if (at < skip) return;
    skip = at + aliasLength(tokens, at, tokens.length);
    text = joined(text, skip > at ? (token.alias?.name ?? '') : token.text, token.spaceBefore);
  });
  return text;
}
