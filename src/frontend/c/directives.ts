/** Gives directives their place among statements and declarations. */

import type { Construct, Standalone, Stmt } from '../../ir/code.js';
import { computeKind, governsLoop, opensConstruct, type Directive } from '../../ir/directive.js';
import type { Span } from '../../ir/source.js';
import { parseDirective } from '../directives/parse.js';
import { clauseExpression, clauseItems } from './clauses.js';
import { codes } from './codes.js';
import { nested, type Context, type Reading } from './context.js';
import { outlineOf } from './preprocessor/outline.js';
import type { AccPragma } from './preprocessor/result.js';
import { lowerLabelled } from './statements.js';

export function pragmasAt(
  { reading, list }: Context,
  at: number,
): readonly AccPragma[] | undefined {
  return list === reading.list ? reading.pragmas.get(at) : undefined;
}

/** A method's body is lowered once for each of its forms; only the first reports. */
function readDirective(context: Context, pragma: AccPragma): Directive {
  const { reading } = context;
  const isNew = !reading.placed.has(pragma);
  reading.placed.add(pragma);
  const directive = parseDirective({
    language: reading.source.language,
    tokens: pragma.tokens,
    span: pragma.span,
    text: pragma.text,
    deviceTypes: reading.source.options.deviceTypes,
    expression: (tokens) => clauseExpression(context, tokens, pragma.span),
    items: (tokens) => clauseItems(context, tokens, pragma.span),
    report: (diagnostic) => {
      if (isNew) reading.diagnostics.push(diagnostic);
    },
  });
  if (directive.name === 'routine' && directive.procedure === undefined)
    reading.unnamedRoutines.push(directive);
  return directive;
}

function standalone(directive: Directive): Standalone {
  return { kind: 'directive', directive, span: directive.span };
}

function misplaced(
  reading: Reading,
  directive: Directive,
  problem: string,
  help: string,
): Directive {
  if (!directive.malformed) {
    const message = `\`${directive.name}\` ${problem}`;
    reading.diagnostics.push(codes.error('misplaced-directive', directive.span, message, help));
  }
  return { ...directive, malformed: true };
}

/** The directives before `at`, outside any function. */
export function placeOuterDirectives(context: Context, at: number): void {
  const { reading } = context;
  for (const pragma of pragmasAt(context, at) ?? []) {
    if (reading.placed.has(pragma) || context.body) continue;
    const directive = readDirective(context, pragma);
    const allowed = directive.name === 'declare' || directive.name === 'routine';
    const help = 'move it into a function; only `declare` and `routine` may stand here';
    reading.directives.push(
      standalone(
        allowed ? directive : misplaced(reading, directive, 'is outside any function', help),
      ),
    );
  }
}

/** Reports the directives that no statement or declaration took. */
export function reportUnplaced(reading: Reading): void {
  for (const pragma of reading.source.directives) {
    if (reading.placed.has(pragma)) continue;
    const { span, text } = pragma;
    reading.directives.push(standalone({ name: 'wait', clauses: [], span, text, malformed: true }));
    reading.diagnostics.push(
      codes.error(
        'misplaced-directive',
        span,
        'the directive is in the middle of a statement, or in code that does not parse',
        'put it before a whole statement; if it is there, check the brackets around it, and pass -I or -D for the macros that the code needs',
      ),
    );
  }
}

/**
 * The statements that the directives before `at` make. If the last of them is a construct it holds
 * the statement at `at`, and `to` is past that. `isSole` says that only one statement may stand here.
 */
export function lowerDirected(
  context: Context,
  pragmas: readonly AccPragma[],
  at: number,
  limit: number,
  isSole = false,
): { statements: Stmt[]; to: number } {
  const { reading } = context;
  const statements: Stmt[] = [];
  for (const [index, pragma] of pragmas.entries()) {
    const directive = readDirective(context, pragma);
    if (!opensConstruct(directive)) {
      const problem = 'cannot be the whole body of a statement or a construct';
      const help = 'put braces around it, with any statements that belong with it';
      statements.push(
        standalone(isSole ? misplaced(reading, directive, problem, help) : directive),
      );
    } else if (at >= limit) {
      const help = 'put it directly before the statement that it governs';
      statements.push(
        standalone(misplaced(reading, directive, 'has no statement to govern', help)),
      );
    } else {
      const rest = pragmas.slice(index + 1);
      const { construct, to } = nested(context, at, () =>
        lowerConstruct(context, directive, rest, at, limit),
      );
      return { statements: [...statements, construct], to };
    }
  }
  return { statements, to: at };
}

function lowerConstruct(
  outer: Context,
  written: Directive,
  inner: readonly AccPragma[],
  at: number,
  limit: number,
): { construct: Construct; to: number } {
  const context = computeKind(written) ? { ...outer, region: written.span } : outer;
  context.body?.procedure.scopes.set(at, context.scope);
  const directed = lowerDirected(context, inner, at, limit, true);
  const plain = directed.to > at ? undefined : lowerLabelled(context, at, limit);
  const statements = plain ? [...directed.statements, plain.stmt] : directed.statements;
  const to = plain?.to ?? directed.to;
  const [only] = statements;
  const body: Stmt =
    only && statements.length === 1
      ? only
      : { kind: 'block', body: statements, span: context.list.span(at, to) };
  const directive = checked(context.reading, written, body);
  const span = spanOver(directive.span, body.span);
  const whole = computeKind(directive)
    ? withClosingGroups(span, context.list.tokens[to]?.outerSpan)
    : span;
  return { construct: { kind: 'construct', directive, body, span: whole }, to };
}

/** Extends a span that ends inside `#if` groups of its own to their `#endif`, unless the `next` token is there too. */
function withClosingGroups(span: Span, next: Span | undefined): Span {
  const { file, start } = span;
  const limit = next?.file === file ? next.start : file.text.length;
  if (!file.text.slice(span.end, limit).includes('endif')) return span;
  let [depth, end] = [0, span.end];
  for (const { name, span: line } of outlineOf(file).lines) {
    if (line.start < start) continue;
    if (line.start >= limit || (line.start >= span.end && depth <= 0)) break;
    depth += name.startsWith('if') ? 1 : name === 'endif' ? -1 : 0;
    if (line.start >= span.end && depth === 0) end = line.end;
  }
  return { file, start, end };
}

function spanOver(first: Span, last: Span): Span {
  const end = first.file === last.file ? Math.max(first.end, last.end) : first.end;
  return { file: first.file, start: Math.min(first.start, last.start), end };
}

function checked(reading: Reading, directive: Directive, body: Stmt): Directive {
  if (body.span.file !== directive.span.file) {
    return misplaced(
      reading,
      directive,
      'governs a statement in another file',
      'put braces around the `#include`',
    );
  }
  if (body.kind === 'declaration') {
    return misplaced(
      reading,
      directive,
      'cannot govern a declaration',
      'declare the variable before the directive',
    );
  }
  if (!governsLoop(directive) || /^(counted|loop|construct|block|other)$/.test(body.kind))
    return directive;
  return misplaced(
    reading,
    directive,
    'is not followed by a loop',
    'put it directly before a `for` loop',
  );
}
