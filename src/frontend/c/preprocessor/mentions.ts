/** What a file says about OpenACC outside its directives, in whatever branch. */

import { textOf, type SourceFile, type Span } from '../../../ir/source.js';
import type { Mention } from '../../../ir/unit.js';
import { headerName, isOpenAccHeader } from './headers.js';
import type { ControlLine } from './outline.js';
import type { Token } from './token.js';

const MARKER = /\bacc2cuda:\s*(off|on)\b/;

export function findMentions(tokens: readonly Token[], lines: readonly ControlLine[]): Mention[] {
  const mentions: Mention[] = [];
  const headerNames: Span[] = [];
  for (const line of lines) {
    const header = line.name === 'include' ? headerName(line.tokens) : undefined;
    if (!header) continue;
    headerNames.push(header.span);
    if (isOpenAccHeader(header.name)) {
      mentions.push({ kind: 'header', name: header.name, span: header.span });
    }
  }
  for (const span of tokens) {
    if (span.kind !== 'identifier') continue;
    const name = span.text;
    if (name === '_OPENACC') mentions.push({ kind: 'macro', name, span });
    else if (name.startsWith('acc_') || name.startsWith('cray_acc_')) {
      if (headerNames.some(({ start, end }) => start <= span.start && span.end <= end)) continue;
      mentions.push({ kind: 'name', name, span });
    }
  }
  return mentions.sort((a, b) => a.span.start - b.span.start);
}

/** From each `acc2cuda: off` comment to the next `acc2cuda: on`, or to the end of the file. */
export function findUntouched(file: SourceFile, comments: readonly Span[]): Span[] {
  const ranges: Span[] = [];
  if (!file.text.includes('acc2cuda:')) return ranges;
  let start: number | undefined;
  for (const comment of comments) {
    const state = MARKER.exec(textOf(comment))?.[1];
    if (state === 'off') start ??= comment.start;
    else if (state === 'on' && start !== undefined) {
      ranges.push({ file, start, end: comment.end });
      start = undefined;
    }
  }
  if (start !== undefined) ranges.push({ file, start, end: file.text.length });
  return ranges;
}
