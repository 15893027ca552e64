/** Keeps a macro's invocation where all that changes lies in its arguments: `MAX(f(x), 0)`. */

import type { TokenList } from '../../../frontend/c/token-list.js';
import type { Span } from '../../../ir/source.js';
import type { Patches } from './patches.js';

function depthChange(text: string): number {
  return text.split('(').length - text.split(')').length;
}

/**
 * The text of `invocation`, whose expansion runs from `from` to `to`, with the patches made in its
 * arguments. Undefined if one touches the macro's body, or two uses of an argument differ.
 */
export function withPatchedArguments(
  list: TokenList,
  { from, to }: { readonly from: number; readonly to: number },
  invocation: Span,
  patches: Patches,
): string | undefined {
  const edits = new Map<number, { end: number; text: string }>();
  let depth = 0;
  for (let at = from; at < to;) {
    const replaced = patches.replaced.get(at);
    const next = replaced?.to ?? at + 1;
    const tokens = list.tokens.slice(at, next);
    const [first, last] = [list.token(at), list.token(next - 1)];
    const before = at > from ? (patches.before.get(at) ?? '') : '';
    const after = next < to ? (patches.after.get(next - 1) ?? '') : '';
    const isArgument =
      next <= to && tokens.every((token) => token.written && token.invocation === first.invocation);
    if (!isArgument && (replaced || before + after !== '' || depth !== 0)) return undefined;
    if (replaced && /[,\n]/.test(replaced.text)) return undefined;
    depth += depthChange(before + after);
    const text = before + (replaced?.text ?? first.text) + after;
    if (isArgument && (edits.get(first.start)?.text ?? text) !== text) return undefined;
    if (isArgument) edits.set(first.start, { end: last.end, text });
    at = next;
  }
  if (depth !== 0) return undefined;
  const source = invocation.file.text;
  let [text, copied] = ['', invocation.start];
  for (const [start, edit] of [...edits].sort(([a], [b]) => a - b)) {
    if (start < copied) return undefined;
    text += source.slice(copied, start) + edit.text;
    copied = edit.end;
  }
  return text + source.slice(copied, invocation.end);
}
