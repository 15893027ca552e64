/** Where statements may be added to a program unit, and how a file is written. */

import { lineEnd, lineStart, pointAt, contains, type Span } from '../../ir/source.js';
import type { Procedure, Unit } from '../../ir/unit.js';
import { fortranProcedure } from './procedure.js';
import { readingBehind, type Reading } from './reading.js';
import type { Scope } from './scopes/scope.js';
import type { SourceForm } from './source/form.js';
import type { Statement } from './source/statement.js';
import { allUnits, type ProgramUnit } from './structure.js';

export interface Style extends SourceForm {
  /** Most keywords are in capitals. */
  readonly upperCase: boolean;
}

/** A point between statements, outside any `#if` that the next statement is not in. */
export interface Place {
  readonly at: Span;
  /** What the lines around start with. */
  readonly indent: string;
  /** False where `;` joins statements: then added lines need a line end before them, and none after. */
  readonly startsLine: boolean;
}

export interface Places {
  /** For `use` statements: before all others. */
  readonly use: Place;
  /** For interface blocks, declarations and declarative directives, and then for what runs first. */
  readonly specification: Place;
  /** Before `contains` or `end`. */
  readonly exit: Place;
  /** The statement that `exit` stands before. */
  readonly closing?: { readonly span: Span; readonly isContains: boolean; readonly label?: string };
}

export function styleOf(unit: Unit): Style {
  const { form, scanned } = readingBehind(unit);
  const sample = scanned.statements
    .filter(({ keyword }) => keyword !== '=' && keyword !== 'acc')
    .slice(0, 100);
  const capitals = sample.filter(({ source }) => /^[\s\d]*[A-Z]{2}/.test(source.text));
  return { ...form, upperCase: 2 * capitals.length > sample.length };
}

/** The blanks before the statement on the line where `span` starts, with blanks for any label. */
export function indentAt(span: Span, fixed: boolean): string {
  const line = span.file.text.slice(
    lineStart(span.file, span.start),
    lineEnd(span.file, span.start),
  );
  if (!fixed) return /^[ \t]*(?:\d+[ \t]+)?/.exec(line)?.[0].replace(/\d/g, ' ') ?? '';
  return ' '.repeat(/^[\d ]{5}[ 0] */.exec(line)?.[0].length ?? 6);
}

/** After `last`, and after each `#endif` before `next` that closes a conditional around `last`. */
function placeAfter(last: Span, next: Span | undefined, indent: string): Place {
  const { file } = last;
  let at = Math.min(lineEnd(file, last.end) + 1, file.text.length);
  const limit = next?.file === file ? next.start : at;
  if (limit < at) return { at: pointAt(file, last.end), indent, startsLine: false };
  const from = at;
  let depth = 0;
  for (const { 1: word, index } of file.text
    .slice(from, limit)
    .matchAll(/^[ \t]*#[ \t]*(if|endif)/gm)) {
    if (word === 'if') depth++;
    else if (depth > 0) depth--;
    else at = lineEnd(file, from + index) + 1;
  }
  return { at: pointAt(file, at), indent, startsLine: true };
}

function placeBefore({ file, start }: Span, indent: string): Place {
  const startsLine = !file.text.slice(lineStart(file, start), start).includes(';');
  return {
    at: pointAt(file, startsLine ? lineStart(file, start) : file.text.lastIndexOf(';', start)),
    indent,
    startsLine,
  };
}

function placesIn(unit: ProgramUnit, reading: Reading): Places {
  const { header, statements, closing, span } = unit;
  const { end } = reading.scopeOf(unit);
  const place = (statement: Statement | undefined): Span | undefined =>
    statement && (statement.span.file === span.file ? statement.span : statement.anchor);
  const first = place(statements[0] ?? closing) ?? span;
  const code = statements.find(({ keyword, label }) => keyword !== 'acc' && !label);
  const indent = indentAt(place(code) ?? first, reading.form.fixed);
  const use = header ? placeAfter(header.span, first, indent) : placeBefore(first, indent);
  const last = place(statements[end - 1]);
  const specification = last ? placeAfter(last, place(statements[end] ?? closing), indent) : use;
  const exit = placeBefore(place(closing) ?? pointAt(span.file, span.end), indent);
  const closedBy = closing && {
    span: closing.span,
    isContains: closing.keyword === 'contains',
    label: closing.label,
  };
  return { use, specification, exit, closing: closedBy };
}

export function placesOf(procedure: Procedure): Places {
  const { programUnit, reading } = fortranProcedure(procedure);
  return placesIn(programUnit, reading);
}

/** The innermost program unit around `span`: a module, an interface body or a procedure. */
export function unitAround(
  unit: Unit,
  span: Span,
):
  | {
      readonly kind: ProgramUnit['kind'];
      readonly name: string;
      readonly scope: Scope;
      readonly places: Places;
    }
  | undefined {
  const reading = readingBehind(unit);
  const found = allUnits(reading.structure.units).findLast(
    (each) =>
      contains(each.span, span) ||
      each.statements.some((statement) => contains(statement.span, span)),
  );
  return (
    found && {
      kind: found.kind,
      name: found.name,
      scope: reading.scopeOf(found).scope,
      places: placesIn(found, reading),
    }
  );
}

/** The statement of the source that holds `span`: for the action of a logical `if`, the whole `if`. */
export function statementAround(procedure: Procedure, span: Span): Statement | undefined {
  return fortranProcedure(procedure).programUnit.statements.find((statement) =>
    contains(statement.span, span),
  );
}

/** Of each program unit that has the line as its own: several, for a line of an included file. */
export function placesOfUnitsHolding(unit: Unit, line: Span): Places[] {
  const reading = readingBehind(unit);
  const holders = allUnits(reading.structure.units).filter(({ statements }) =>
    statements.some(({ span }) => contains(line, span)),
  );
  const around = holders.length === 0 ? unitAround(unit, line) : undefined;
  return around ? [around.places] : holders.map((holder) => placesIn(holder, reading));
}
