/** Turns the `_Pragma` operator into the line that it stands for. */

import { lineOf, type SourceFile } from '../../../ir/source.js';
import { codes } from './codes.js';
import type { Expander } from './expand.js';
import { tokenize } from './lexer.js';
import type { ControlLine } from './outline.js';
import { spanOfTokens, type Token } from './token.js';

/**
 * Reads `( "text" )` after `operator`. The tokens are spelled in a file of their own, which holds
 * the text on the operator's line: a diagnostic then gives the true line and shows the pragma that
 * the macros made, and a clause's text can be taken from its span.
 */
export function readPragmaOperator(operator: Token, input: Expander): ControlLine {
  const [opening, literal, closing] = [input.next(), input.next(), input.next()];
  if (opening?.text !== '(' || literal?.kind !== 'string' || closing?.text !== ')') {
    const help = 'write _Pragma("text")';
    throw codes.refusal('bad-preprocessor-line', operator.span, '_Pragma needs a string', help);
  }
  const span = spanOfTokens(operator, closing);
  const quoted = literal.text.slice(literal.text.indexOf('"') + 1, -1);
  const start = lineOf(span) - 1;
  const file: SourceFile = {
    path: `${span.file.path}#_Pragma`,
    displayPath: span.file.displayPath,
    outputPath: span.file.outputPath,
    text: '\n'.repeat(start) + quoted.replace(/\\(["\\])/g, '$1'),
  };
  const tokens = tokenize({ file, start, end: file.text.length }, 'c');
  return { kind: 'control', name: 'pragma', tokens, span };
}
