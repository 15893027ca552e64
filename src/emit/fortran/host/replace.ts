/** Puts calls in place of a construct, with or without its statements as a branch for the host. */

import type { Style } from '../../../frontend/fortran/layout.js';
import { sharedLabelOf } from '../../../frontend/fortran/statements/constructs.js';
import type { Construct } from '../../../ir/code.js';
import { lineEnd, lineStart, pointAt, textOf, type Edit, type Span } from '../../../ir/source.js';
import { statementsIn } from '../../../ir/walk.js';
import { ORIGINAL } from './calls.js';
import { codes } from './codes.js';
import { layOut } from './lines.js';
import {
  asComment,
  commentOut,
  indentFor,
  isBalanced,
  rivalDirectives,
  toLineEnd,
} from './text-edits.js';

/** Lines that mean something to the statements after the construct. */
const LASTING = /^[ \t]*#[ \t]*(?:define|undef)|^[ \t]*\d+[ \t]+format[ \t]*\(/im;
const MARK = 'ACC2CUDA_OFFLOADED';

function directivesInside({ body, endDirective }: Construct): Span[] {
  const inner = statementsIn(body).flatMap((stmt) => {
    if (stmt.kind === 'directive') return [stmt.directive.span];
    return stmt.kind === 'construct'
      ? [stmt.directive.span, ...(stmt.endDirective ? [stmt.endDirective] : [])]
      : [];
  });
  return endDirective ? [...inner, endDirective] : inner;
}

/** The whole lines of its statements. */
function linesOfBody({ body, span }: Construct): Span {
  const statements =
    body.kind === 'block' ? body.body.filter((stmt) => stmt.span.file === span.file) : [body];
  const [first = body, last = body] = [statements[0], statements.at(-1)];
  return toLineEnd({
    file: span.file,
    start: lineStart(span.file, first.span.start),
    end: last.span.end,
  });
}

function refuse({ directive }: Construct, message: string, help: string): Error {
  return codes.refusal('no-place-for-calls', directive.span, message, help);
}

/** The statements stay where they are, between the two halves of `code`. */
function aroundOriginal(construct: Construct, code: string, indent: string, style: Style): Edit[] {
  const { span, directive } = construct;
  if (sharedLabelOf(construct) !== undefined) {
    throw refuse(
      construct,
      'this loop ends on the label of a loop around it, so it cannot be made conditional',
      'give each loop its own `end do`',
    );
  }
  const [before = '', after = ''] = layOut(code, indent, style).split(ORIGINAL);
  const rest = toLineEnd({ ...span, start: toLineEnd(directive.span).end });
  // The directive may be under an `#if` that its statements are not under.
  const isCut = !isBalanced(textOf(rest));
  return [
    commentOut(directive.span, before.trimEnd() + (isCut ? `\n#define ${MARK}` : '')),
    ...directivesInside(construct)
      .filter(({ file }) => file === span.file)
      .map((each) => commentOut(each)),
    {
      span: pointAt(span.file, rest.end),
      text: isCut ? `\n#ifdef ${MARK}${after}\n#undef ${MARK}\n#endif` : after,
    },
  ];
}

/** Whether all that keeps the directive from its statements is an `#ifdef _OPENACC` right before it. */
function isAlwaysOn({ file, start, end }: Span, body: Span): boolean {
  const line = lineStart(file, start);
  const before = file.text.slice(lineStart(file, Math.max(0, line - 1)), line);
  const between = file.text.slice(end, body.start).match(/^[ \t]*#[ \t]*(?:if|endif)/gm) ?? [];
  return (
    /^\s*#\s*(?:ifdef\s+|if\s+defined[\s(]*)_OPENACC[\s)]*$/.test(before) && between.length === 1
  );
}

/** Where `#if` lines cut across the construct, its statements stay for the builds in which the directive is off. */
function besideConditionals(construct: Construct, lines: string): Edit[] {
  const body = linesOfBody(construct);
  if (!isBalanced(textOf(body)) || sharedLabelOf(construct) !== undefined) {
    throw refuse(
      construct,
      'an `#if` or a label of this region starts inside it and ends outside',
      'make the `#if` hold the whole region, or whole statements of it',
    );
  }
  const { directive, endDirective } = construct;
  const ending = endDirective ? [commentOut(endDirective)] : [];
  if (isAlwaysOn(directive.span, body) && !LASTING.test(textOf(body))) {
    return [commentOut(directive.span, lines), { span: body, text: '' }, ...ending];
  }
  const kept = textOf(body).match(new RegExp(`(?:${LASTING.source}).*`, 'gim')) ?? [];
  const text = `#ifndef ${MARK}\n${textOf(body).replace(/^([ \t]*!|[c*])\$(?=acc)/gim, '$1 ')}\n${kept.length > 0 ? `#else\n${kept.join('\n')}\n` : ''}#endif\n#undef ${MARK}`;
  return [commentOut(directive.span, `${lines}\n#define ${MARK}`), { span: body, text }, ...ending];
}

export function replaceConstruct(construct: Construct, code: string, style: Style): Edit[] {
  const { directive } = construct;
  const indent = indentFor(directive.span, style);
  const rivals = rivalDirectives(construct).map((span) => commentOut(span));
  if (code.includes(ORIGINAL))
    return [...rivals, ...aroundOriginal(construct, code, indent, style)];
  const label = sharedLabelOf(construct);
  const lines = layOut(label === undefined ? code : `${code}\n${label} continue`, indent, style);
  const span = toLineEnd(construct.span);
  const head = { ...span, end: lineEnd(span.file, directive.span.end) };
  const rest = span.file.text.slice(head.end, span.end);
  if (!isBalanced(rest) || /^[ \t]*#[ \t]*(?:define|undef)/m.test(rest))
    return [...rivals, ...besideConditionals(construct, lines)];
  const formats = rest.split('\n').filter((line) => LASTING.test(line));
  return [
    ...rivals,
    { span, text: [asComment(textOf(head)), lines, ...formats].filter(Boolean).join('\n') },
  ];
}
