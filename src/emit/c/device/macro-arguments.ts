/** Keeps a macro's invocation where all that changes lies in its arguments: `MAX(f(x), 0)`. */

import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import type { Span } from '../../../ir/source.js';
import type { Patches } from './patches.js';

/** Whether the tokens are written together, in one argument. */
function isInArgument({ tokens }: TokenList, { from, to }: TokenRange): boolean {
  return tokens
    .slice(from, to)
    .every(({ written, invocation }) => written && invocation === tokens[from]?.invocation);
}

/**
 * The text of `invocation`, whose expansion runs from `from` to `to`, with the patches made in its
 * arguments. Undefined if one touches the macro's body, or two uses of an argument differ.
 */
export function withPatchedArguments(
  list: TokenList,
  { from, to }: TokenRange,
  invocation: Span,
  patches: Patches,
): string | undefined {
  const isInside = (range: TokenRange): boolean =>
    (from < range.from && range.from < to) || (from < range.to && range.to < to);
  if (
    !patches.wrapped
      .filter(isInside)
      .every((range) => range.from > from && range.to < to && isInArgument(list, range))
  )
    return undefined;
  const edits = new Map<number, { end: number; text: string }>();
  for (let at = from; at < to;) {
    const replaced = patches.replaced.get(at);
    const next = replaced?.to ?? at + 1;
    const isArgument = next <= to && isInArgument(list, { from: at, to: next });
    if (replaced && (!isArgument || /[,\n]/.test(replaced.text))) return undefined;
    const { start, text: own } = list.token(at);
    const before = at > from ? (patches.before.get(at) ?? '') : '';
    const text =
      before + (replaced?.text ?? own) + (next < to ? (patches.after.get(next - 1) ?? '') : '');
    if (isArgument && (edits.get(start)?.text ?? text) !== text) return undefined;
    if (isArgument) edits.set(start, { end: list.token(next - 1).end, text });
    at = next;
  }
  const source = invocation.file.text;
  let [text, copied] = ['', invocation.start];
  for (const [start, edit] of [...edits].sort(([a], [b]) => a - b)) {
    if (start < copied) return undefined;
    text += source.slice(copied, start) + edit.text;
    copied = edit.end;
  }
  return text + source.slice(copied, invocation.end);
}
