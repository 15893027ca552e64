/** A compute construct's own statements, where they run on the host. */

import type { CUnit } from '../../../frontend/c/unit.js';
import type { Construct } from '../../../ir/code.js';
import type { Item } from '../../../ir/directive.js';
import { textOf } from '../../../ir/source.js';
import { rootOf, statementsIn } from '../../../ir/walk.js';
import { Writer } from '../../writer.js';
import { Patches, statementTokens } from '../device/patches.js';
import { printExcerpt } from '../device/text.js';
import { runOf } from './items.js';
import { commentOn, marginOf } from './layout.js';

/** Without a margin, and with its directives as comments. `#if` branches that are off stay as they are. */
export function originalText(unit: CUnit, { body }: Construct): string {
  const { file, start, end } = body.span;
  const tokens = statementTokens(body);
  if (tokens && [tokens.from, tokens.to - 1].some((at) => tokens.list.token(at).invocation)) {
    return printExcerpt(unit.source, tokens, new Patches());
  }
  let [text, at] = ['', start];
  for (const { directive } of statementsIn(body).filter((stmt) => 'directive' in stmt)) {
    if (directive.span.start < at || !textOf(directive.span).startsWith('#')) continue;
    text += file.text.slice(at, directive.span.start) + commentOn(directive);
    at = directive.span.end;
  }
  return (text + file.text.slice(at, end)).replaceAll(`\n${marginOf(body, undefined)}`, '\n');
}

/** `text` between code that saves and restores `kept`: on a device, the region has copies of its own. */
export function keeping(kept: readonly Item[], text: string): string {
  if (kept.length === 0) return text;
  const out = new Writer();
  const parts = kept.map((item) => ({
    ...runOf(item),
    name: `${rootOf(item.expr)?.name ?? 'item'}_kept`,
  }));
  out.braced('', () => {
    for (const { name, address, bytes } of parts) {
      out.line(`const size_t ${name}_size = ${bytes};`);
      out.line(
        `void *${name} = __builtin_memcpy(__builtin_malloc(${name}_size), ${address}, ${name}_size);`,
      );
    }
    out.line(text);
    for (const { name, address } of parts) {
      out
        .line(`__builtin_memcpy(${address}, ${name}, ${name}_size);`)
        .line(`__builtin_free(${name});`);
    }
  });
  return out.toString();
}
