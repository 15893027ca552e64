/** `do` in all its forms, and `forall`. */

import type { Block, CountedLoop, Expr, Stmt } from '../../../ir/code.js';
import { Refusal } from '../../../ir/diagnostic.js';
import { pointAt, type Span } from '../../../ir/source.js';
import { INT, type Variable } from '../../../ir/types.js';
import { reference } from '../expressions/build.js';
import type { Scope } from '../scopes/scope.js';
import { resolveType } from '../scopes/type-spec.js';
import {
  split,
  splitAtColons,
  syntaxError,
  takeKeyword,
  type Cursor,
  type Tokens,
} from '../source/cursor.js';
import type { Token } from '../source/lexer.js';
import type { Statement } from '../source/statement.js';
import { unreadStatement } from './actions.js';
import { hasKeyword, type Body } from './body.js';

/** Puts a loop's header around its body. */
type Wrap = (body: Stmt, span: Span) => Stmt;

function counted(body: Body, header: Statement, cursor: Cursor): Wrap {
  const variable = body.expression([cursor.name()], header);
  cursor.expect('=');
  const [first, bound, step] = split(cursor.rest()).map((part) => body.tolerant(part, header));
  if (variable.kind === 'other') throw syntaxError(variable.span, variable.hostOnly ?? '');
  if (variable.kind !== 'variable' || variable.type.kind !== 'integer') {
    throw syntaxError(variable.span, 'the index of the loop is not an integer variable');
  }
  if (!first || !bound) throw syntaxError(header.span, 'the loop has no last value');
  const index = variable.variable;
  return (inner, span) => ({
    kind: 'counted',
    index,
    declaresIndex: false,
    first,
    test: 'through',
    bound,
    step,
    body: inner,
    span,
  });
}

function localCopy(name: Token, outer: Scope, scope: Scope, fallback?: Variable['type']): Variable {
  const entity = outer.lookup(name.text);
  const known = entity?.kind === 'variable' ? entity.variable.type : undefined;
  const type = fallback ?? known ?? INT;
  const variable: Variable = { name: name.text, type, storage: 'local', declaredAt: name.span };
  scope.define(name.text, { kind: 'variable', variable });
  return variable;
}

/** `(type :: i = 1:n, j = 1:m, mask)`. The indices are declared in `scope`, which the mask sees. */
function concurrent(
  body: Body,
  header: Statement,
  control: Tokens,
  scope: Scope,
  isDo: boolean,
): Wrap {
  const outer = body.scope;
  const [typeSpec, list] = splitAtColons(control);
  const parts = split(list);
  const loops = parts
    .filter((part) => takeKeyword(part)[0] !== undefined)
    .map(([name, , ...range]) => {
      const [first, bound, step] = split(range, ':').map((part) => body.tolerant(part, header));
      if (!name || !first || !bound) throw syntaxError(header.span, 'an index has no range');
      const index = localCopy(
        name,
        outer,
        scope,
        typeSpec.length > 0 ? resolveType(typeSpec, outer) : undefined,
      );
      return {
        kind: 'counted',
        index,
        declaresIndex: true,
        first,
        test: 'through',
        bound,
        step,
        concurrent: isDo,
      } as const;
    });
  if (loops.length === 0) throw syntaxError(header.span, 'the loop has no index');
  const mask = parts[loops.length];
  const condition =
    mask &&
    body.within(
      header,
      () => false,
      () => body.tolerant(mask, header),
      scope,
    );
  // Jumps hold `span`, and a `cycle` continues the innermost loop.
  return (inner, span) =>
    loops.reduceRight<Stmt>(
      (nest, loop, depth): CountedLoop => ({
        ...loop,
        body: nest,
        span: depth === loops.length - 1 ? span : { ...span },
      }),
      condition ? { kind: 'if', condition, then: inner, span: inner.span } : inner,
    );
}

/** `local(...)` and `local_init(...)`. The other specifications change nothing that the analyses do not find. */
function localsOf(
  body: Body,
  cursor: Cursor,
  scope: Scope,
): { variable: Variable; initial?: Expr }[] {
  const locals = [];
  while (!cursor.done) {
    const { text } = cursor.name();
    const names = split(cursor.expectGroup()).flatMap((part) => part.slice(0, 1));
    for (const name of text.startsWith('local') ? names : []) {
      const outer = body.scope.lookup(name.text);
      const initial =
        text === 'local_init' && outer?.kind === 'variable'
          ? reference(outer.variable, name.span)
          : undefined;
      locals.push({ variable: localCopy(name, body.scope, scope), initial });
    }
  }
  return locals;
}

function doConcurrent(body: Body, header: Statement, cursor: Cursor, scope: Scope): Wrap {
  const wrap = concurrent(body, header, cursor.expectGroup(), scope, true);
  const declared = localsOf(body, cursor, scope);
  if (declared.length === 0) return wrap;
  const declaration: Stmt = {
    kind: 'declaration',
    declared,
    span: pointAt(header.span.file, header.span.end),
  };
  return (inner, span) =>
    wrap({ kind: 'block', body: [declaration, inner], span: inner.span }, span);
}

function doHeader(body: Body, header: Statement, scope: Scope): Wrap {
  const cursor = header.cursor();
  cursor.accept(',');
  try {
    if (cursor.done) return (inner, span) => ({ kind: 'loop', body: inner, span });
    if (!cursor.is('(', 1)) return counted(body, header, cursor);
    if (cursor.accept('concurrent')) return doConcurrent(body, header, cursor, scope);
    cursor.expect('while');
    const condition = body.tolerant(cursor.expectGroup(), header);
    return (inner, span) => ({ kind: 'loop', condition, body: inner, span });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const unread = unreadStatement(header, body.scope, error.message);
    return (inner, span) => ({ ...unread, body: [{ kind: 'loop', body: inner, span }], span });
  }
}

export function lowerDo(body: Body, header: Statement): Stmt {
  const scope = /^,?\s*concurrent\s*\(/.test(header.restText) ? body.scope.nested() : body.scope;
  const wrap = doHeader(body, header, scope);
  const read = (span: Span): Stmt => {
    const block = body.block(header.span);
    if (body.atTerminal && body.last?.label === header.terminal) return wrap(block, span);
    const closing = body.peek();
    if (closing?.keyword !== 'enddo') return body.closed(wrap(block, span), 'enddo');
    body.next();
    return wrap({ ...block, body: [...block.body, ...body.labelOf(closing)] }, span);
  };
  return body.within(header, hasKeyword('enddo'), read, scope);
}

export function lowerForall(body: Body, header: Statement): Stmt {
  const cursor = header.cursor();
  const scope = body.scope.nested();
  const wrap = concurrent(body, header, cursor.expectGroup(), scope, false);
  const forall = (block: Block, span: Span): Stmt => ({
    kind: 'other',
    form: 'forall',
    reads: [],
    writes: [],
    body: [wrap(block, { ...span })],
    span,
  });
  const read = (span: Span): Stmt => {
    if (cursor.done) {
      return body.closed(forall(body.block(header.span), span), 'endforall');
    }
    const action = body.lower(header.actionAt(cursor));
    return forall({ kind: 'block', body: [action], span: action.span }, span);
  };
  return body.within(header, hasKeyword('endforall'), read, scope);
}
