/** Diagnostics as a compiler prints them: the place and the message, the source line, a caret, the remedy. */

import type { Diagnostic } from '../ir/diagnostic.js';
import { paint, printable } from './terminal.js';

/** A longer source line is cut around the caret. */
const WIDEST_LINE = 200;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

function blanksUnder(text: string): string {
  return text.replace(DOUBLE_WIDTH, '  ').replace(/[^\t]/gu, ' ');
}

function excerpt({ sourceLine, column, length, line }: Diagnostic, colour: boolean): string[] {
  if (sourceLine.trim() === '') return [];
  const from = sourceLine.length > WIDEST_LINE ? Math.max(0, column - 1 - WIDEST_LINE / 2) : 0;
  const shown = printable(sourceLine.slice(from, from + WIDEST_LINE));
  const at = column - 1 - from;
  const caret = '^'.padEnd(Math.min(length, shown.length - at), '~');
  const number = String(line).padStart(5);
  return [
    `${number} | ${shown}`,
    `${' '.repeat(number.length)} | ${blanksUnder(shown.slice(0, at))}${paint('green', caret, colour)}`,
  ];
}

/** Ends in a newline. */
export function formatDiagnostic(diagnostic: Diagnostic, colour = false): string {
  const { file, line, column, severity, message, code, help } = diagnostic;
  const place = paint('bold', `${printable(file)}:${String(line)}:${String(column)}:`, colour);
  const label = paint(severity === 'error' ? 'red' : 'yellow', `${severity}:`, colour);
  return [
    `${place} ${label} ${printable(message)} [${code}]`,
    ...excerpt(diagnostic, colour),
    `${paint('cyan', 'help:', colour)} ${help.split('\n').map(printable).join('\n')}\n`,
  ].join('\n');
}

export function formatDiagnostics(diagnostics: readonly Diagnostic[], colour: boolean): string {
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, colour)).join('');
}
