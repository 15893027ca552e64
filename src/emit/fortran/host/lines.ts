/** Lays generated Fortran out in a file's form: margins, columns, continuation lines and case. */

import type { Style } from '../../../frontend/fortran/layout.js';

/** Narrower than free form's limit, for the reader's sake. */
const FREE_WIDTH = 100;
const FIXED_WIDTH = 72;
/** Leaves room for a name of 63 characters in free form, and for most statements in fixed form. */
const MAX_MARGIN = 30;
const KEYWORDS =
  /^(?:end )?(?:call|if|else|use|interface|subroutine|block|associate|continue|common|function|public|nullify|integer|real|complex|logical|character|type)\b|\b(?:then$|only(?=:)|bind(?=\()|(?<=, )(?:value|pointer|contiguous|optional|target|intent\(in\))(?=,| ::))/g;

export function quoted(text: string): string {
  // eslint-disable-next-line no-control-regex
  return `'${text.replace(/[\x00-\x1f\\]|[^\x00-\x7e]/g, '?').replaceAll("'", "''")}'`;
}

/** Where a line of at most `room` characters ends: after a comma as far out of brackets as can be. */
function breakAt(text: string, room: number): number | undefined {
  let best: { at: number; score: number } | undefined;
  let depth = 0;
  let quote = '';
  for (let at = 0; at < room; at++) {
    const character = text.charAt(at);
    if (quote) quote = character === quote ? '' : quote;
    else if (character === "'" || character === '"') quote = character;
    else if (character === ')') depth--;
    else if (',( '.includes(character) || character === '%') {
      if (character === '(') depth++;
      const score = at - 40 * depth + (character === ',' ? 60 : 0);
      // `(/` is one token.
      if (text[at + 1] !== '/' && (!best || score >= best.score)) best = { at: at + 1, score };
    }
  }
  return best?.at;
}

function wrapFree(statement: string, margin: string, width: number): string[] {
  const lines: string[] = [];
  let start = margin;
  let rest = statement;
  while (start.length + rest.length > width) {
    const room = width - start.length - 2;
    const at = breakAt(rest, room);
    // With nowhere to break, the token goes on after an ampersand.
    lines.push(start + (at ? `${rest.slice(0, at).trimEnd()} &` : `${rest.slice(0, room)}&`));
    rest = at ? rest.slice(at).trimStart() : rest.slice(room);
    start = `${margin}    ${at ? '' : '&'}`;
  }
  return [...lines, start + rest];
}

/** A string is never continued, since what fills its line depends on the compiler's line length. */
function inShortStrings(statement: string, length: number): string {
  return statement.replace(/'(?:[^']|'')*'/g, (literal) => {
    const parts = literal.slice(1, -1).match(new RegExp(`(?:[^']|''){1,${String(length)}}`, 'g'));
    return parts ? parts.map((part) => `'${part}'`).join(' // ') : literal;
  });
}

function wrapFixed(statement: string, margin: string): string[] {
  const lines: string[] = [];
  const continued = `     &${margin.slice(6)}  `;
  let start = margin;
  let rest = inShortStrings(statement, FIXED_WIDTH - continued.length - 6);
  while (start.length + rest.length > FIXED_WIDTH) {
    const room = FIXED_WIDTH - start.length;
    const at = breakAt(rest, room) ?? room;
    lines.push(start + rest.slice(0, at).trimEnd());
    rest = rest.slice(at).trimStart();
    start = continued;
  }
  return [...lines, start + rest];
}

function layOutLine(
  line: string,
  indent: string,
  { fixed, lineLength, upperCase }: Style,
): string[] {
  const text = line.trimStart();
  if (text === '' || text.startsWith('#')) return [text];
  const [, label = '', code = ''] = /^(\d+ )?(.*)/s.exec(text) ?? [];
  const wanted = indent.replaceAll('\t', fixed ? '      ' : '\t') + line.slice(0, -text.length);
  const margin = wanted.slice(0, MAX_MARGIN).padEnd(fixed ? 6 : label.length);
  if (code.startsWith('!')) return [fixed && code.startsWith('!$') ? code : margin + code];
  const statement = upperCase ? code.replace(KEYWORDS, (word) => word.toUpperCase()) : code;
  const width = Math.max(FIXED_WIDTH, Math.min(FREE_WIDTH, lineLength));
  const [first = '', ...rest] = fixed
    ? wrapFixed(statement, margin)
    : wrapFree(statement, margin, width);
  return [label + first.slice(label.length), ...rest];
}

/** `text` has one statement or comment a line, indented from column one. The result has no final line end. */
export function layOut(text: string, indent: string, style: Style): string {
  return text
    .split('\n')
    .flatMap((line) => layOutLine(line, indent, style))
    .join('\n');
}
