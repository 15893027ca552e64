/** Expands the macros of one line and drops its C comments. Strings and Fortran comments stay as they are. */

import type { SourceFile } from '../../../ir/source.js';
import { expandAll } from '../../c/preprocessor/expand.js';
import { tokenize } from '../../c/preprocessor/lexer.js';
import type { MacroLookup } from '../../c/preprocessor/macros.js';
import { spell } from '../../c/preprocessor/token.js';
import { MappedText } from './mapped-text.js';
import { skipBlanks, skipGroup, skipString } from './scan.js';

// A word may start with a digit, so that the `e5` of `1e5` is no name.
const INTERESTING = /\w+|['"]|\/\*|!(?!\$)/g;

/** The end of the invocation that starts with the word at `from`, if it is one. */
function invocationEnd(
  text: string,
  from: number,
  to: number,
  macros: MacroLookup,
): number | undefined {
  const macro = macros.get(text.slice(from, to));
  if (!macro) return undefined;
  const open = skipBlanks(text, to);
  const last = macro.parameters ? macro : macros.get(macro.body.at(-1)?.text ?? '');
  if (!last?.parameters) return to;
  if (text[open] === '(') return skipGroup(text, open);
  return macro.parameters ? undefined : to;
}

/**
 * `from` skips what cannot be a macro. Gives the line, and where reading goes on: a C comment may end
 * on a later line. May throw a `Refusal`.
 */
export function expandLine(
  file: SourceFile,
  start: number,
  end: number,
  from: number,
  macros: MacroLookup,
): [line: MappedText, next: number] {
  const text = file.text.slice(start, end);
  const line = new MappedText(file);
  let done = 0;
  const keep = (to: number): MappedText =>
    line.add(text.slice(done, to), start + done, start + to, false);
  INTERESTING.lastIndex = from;
  for (
    let match = INTERESTING.exec(text);
    match && match[0] !== '!';
    match = INTERESTING.exec(text)
  ) {
    const { 0: found, index } = match;
    if (found === "'" || found === '"') INTERESTING.lastIndex = skipString(text, index);
    else if (found === '/*') {
      const close = file.text.indexOf('*/', start + index + 2) + 2;
      if (close === 1) continue;
      keep(index);
      if (close > end) return [line, close];
      INTERESTING.lastIndex = done = close - start;
    } else {
      const after = invocationEnd(text, index, index + found.length, macros);
      if (after === undefined) continue;
      const span = { file, start: start + index, end: start + after };
      keep(index).add(
        spell(expandAll(tokenize(span, 'fortran'), macros)),
        span.start,
        span.end,
        true,
      );
      INTERESTING.lastIndex = done = after;
    }
  }
  return [keep(text.length), end + 1];
}
