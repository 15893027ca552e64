/** The comments that stand before a statement. */

import type { CUnit } from '../../../frontend/c/unit.js';
import type { Stmt } from '../../../ir/code.js';
import { textOf } from '../../../ir/source.js';
import {
  afterTrailingComments,
  commentsIn,
  expandLeadingTabs,
  marginAt,
  removals,
} from './gaps.js';
import { statementTokens } from './patches.js';

/** Those after the previous token or directive. One that ends the line of a statement belongs to that. */
export function commentsBefore({ source, reading }: CUnit, stmt: Stmt): string[] {
  const { file, start: end } = stmt.span;
  const pragma = source.directives.find(({ span }) => span.file === file && span.start === end);
  const position = pragma?.position ?? statementTokens(stmt)?.from ?? 0;
  const previous = reading.list.tokens[position - 1];
  if (previous?.outerSpan.file !== file) return [];
  let start = previous.outerSpan.end;
  if (previous.text === ';' || previous.text === '}') start = afterTrailingComments(file, start);
  for (const { span } of reading.pragmas.get(position) ?? []) {
    if (span.file === file && span.end <= end) start = Math.max(start, span.end);
  }
  const hidden = removals(source, file, [{ start, end }], [], false);
  return commentsIn(file, { start, end })
    .filter(
      (comment) => !hidden.some((cut) => cut.start <= comment.start && comment.start < cut.end),
    )
    .flatMap((comment) => {
      const margin = new RegExp(`^ {0,${String(marginAt(file, comment.start).length)}}`);
      return expandLeadingTabs(textOf(comment))
        .split('\n')
        .map((line) => line.replace(margin, '').trimEnd());
    });
}
