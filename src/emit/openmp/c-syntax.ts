/** OpenMP as C and C++ spell it. */

import { lex } from '../../frontend/c/preprocessor/lexer.js';
import { spellFolded } from '../../frontend/c/spelling.js';
import { TokenSpan } from '../../frontend/c/token-list.js';
import { indentOf, lineEnd, textOf, type Span } from '../../ir/source.js';
import { hostName } from '../../ir/types.js';
import { quoted } from '../writer.js';
import { fill, wordsOf, type Line, type OmpDirective } from './lines.js';
import type { OpenMpSyntax } from './syntax.js';

const WIDTH = 100;
const SENTINEL = '#pragma omp ';
const NEXT_CODE = /^[ \t]*(?=[^\s#])/gm;

/** A directive in the first column says nothing about the indentation; the code after it does. */
function codeIndent(at: Span): string {
  const own = indentOf(at);
  if (own !== '' || at.file.text[at.start] !== '#') return own;
  NEXT_CODE.lastIndex = lineEnd(at.file, at.end);
  return NEXT_CODE.exec(at.file.text)?.[0] ?? '';
}

function directiveLines(directive: OmpDirective, margin: string): string[] {
  const room = Math.max(40, WIDTH - margin.length - 6);
  const lines = fill(
    wordsOf(directive, (word) => word),
    room + 4 - SENTINEL.length,
    room,
  );
  return lines.map((line, at) => {
    const text = margin + (at === 0 ? SENTINEL : '    ') + line;
    return at < lines.length - 1 ? `${text} \\` : text;
  });
}

/** Directives are indented like the code, or go to the first column if that is where the file has them. */
function printAll(lines: readonly Line[], indent: string, isIndented: boolean): string[] {
  const nested = (inner: readonly Line[]) => printAll(inner, `${indent}  `, isIndented);
  return lines.flatMap((line) => {
    switch (line.kind) {
      case 'directive':
        return directiveLines(line, isIndented ? indent : '');
      case 'end':
        return [];
      case 'open':
      case 'close':
        return [indent + (line.kind === 'open' ? '{' : '}')];
      case 'call':
        return [`${indent}${line.name}(${line.arguments.join(', ')});`];
      case 'code':
        return [indent + line.text];
      case 'if': {
        const otherwise = line.otherwise ? [`${indent}} else {`, ...nested(line.otherwise)] : [];
        return [
          `${indent}if (${line.condition}) {`,
          ...nested(line.then),
          ...otherwise,
          `${indent}}`,
        ];
      }
      case 'loop': {
        const {
          index,
          range: { first, extent },
        } = line;
        const end = first === '0' ? operand(extent) : `${operand(first)} + ${operand(extent)}`;
        const head = `for (long ${index} = ${first}; ${index} < ${end}; ${index}++) {`;
        return [indent + head, ...nested(line.body), `${indent}}`];
      }
    }
  });
}

/** `text`, in parentheses unless it is a name or a number. */
export function operand(text: string): string {
  return /^[\w.]+$/.test(text) ? text : `(${text})`;
}

export const cSyntax: OpenMpSyntax = {
  print(lines, at) {
    const isDirective = at.file.text[at.start] === '#';
    const model = isDirective
      ? indentOf(at)
      : /^([ \t]*)#[ \t]*pragma[ \t]+acc/m.exec(at.file.text)?.[1];
    return printAll(lines, codeIndent(at), model !== '');
  },
  commentsOf(directive) {
    if (!/\/[*/]/.test(textOf(directive))) return [];
    return lex(directive, 'c').comments.map((comment) => codeIndent(directive) + textOf(comment));
  },
  isBlank: (text) => /^\s*(?:\/\*(?:(?!\*\/).)*\*\/\s*)*(?:\/\/.*)?$/.test(text),
  nameOf: hostName,
  expression(expr) {
    const { span } = expr;
    if (
      span instanceof TokenSpan &&
      expr.kind !== 'variable' &&
      (expr.kind !== 'literal' || expr.configurable)
    ) {
      return spellFolded(span.list.tokens.slice(span.from, span.to));
    }
    if (expr.kind === 'variable') return hostName(expr.variable);
    return expr.kind === 'literal' ? expr.text : textOf(span);
  },
  operator: (operator) => operator,
  not: (condition) => `!${operand(condition)}`,
  and: (left, right) => `${operand(left)} && ${operand(right)}`,
  subscripted: (array, subscripts) => array + subscripts.map((each) => `[${each}]`).join(''),
  stop: (message) => [`#error ${quoted(message)}`],
};
