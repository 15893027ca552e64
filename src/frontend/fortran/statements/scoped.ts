/** Constructs that bring names of their own: `block`, `associate` and `select type`. */

import type { Declaration, Expr, Stmt } from '../../../ir/code.js';
import { constantValue } from '../../../ir/constant.js';
import { pointAt } from '../../../ir/source.js';
import type { Type, Variable } from '../../../ir/types.js';
import { integerLiteral, opaque, reference, scalarOf } from '../expressions/build.js';
import { isPolymorphicObject, type Subscript } from '../expressions/designators.js';
import type { FortranVariable } from '../scopes/entities.js';
import { SpecificationReader } from '../scopes/specification.js';
import { resolveType } from '../scopes/type-spec.js';
import { split, type Tokens } from '../source/cursor.js';
import type { Token } from '../source/lexer.js';
import type { Statement } from '../source/statement.js';
import { declarationOf, hasKeyword, type Body } from './body.js';
import { headOf } from './branches.js';
import { standalone } from './directives.js';

export function lowerBlockConstruct(body: Body, header: Statement): Stmt {
  const scope = body.scope.nested();
  const { end, directives } = new SpecificationReader(scope, body.unit).read(body.at);
  body.at = end;
  return body.within(
    header,
    hasKeyword('endblock'),
    (span) => {
      const declares = directives.map((directive) => standalone(directive, scope));
      const { body: statements } = body.block(header.span);
      return body.closed(
        {
          kind: 'block',
          body: [declarationOf(scope, header.span), ...declares, ...statements],
          span,
        },
        'endblock',
      );
    },
    scope,
  );
}

interface Association {
  readonly name: Token;
  readonly selector: Expr;
}

function associations(body: Body, header: Statement): Association[] {
  return split(headOf(header)).flatMap((part) => {
    const [name] = part;
    const selector = body.tolerant(split(part, '=>').at(-1) ?? [], header);
    return name ? [{ name, selector }] : [];
  });
}

function isDesignator({ kind }: Expr): boolean {
  return kind === 'variable' || kind === 'element' || kind === 'member';
}

/** The name as a variable of host code. Only a whole array keeps its lower bounds. */
function standIn(
  { name, selector }: Association,
  element: Type,
  polymorphic: boolean,
): FortranVariable {
  const isWhole =
    selector.kind === 'variable' ||
    (selector.kind === 'member' && selector.base.type.kind !== 'array');
  const dimensions = (selector.type.kind === 'array' ? selector.type.dimensions : []).map(
    ({ lower }) => {
      if (!isWhole) return { lower: integerLiteral(1, name) };
      return lower && constantValue(lower) !== undefined ? { lower } : {};
    },
  );
  const type: Type =
    dimensions.length > 0 ? { kind: 'array', element, dimensions, shape: 'assumed' } : element;
  return {
    name: name.text,
    type: isDesignator(selector) ? type : { ...type, isConst: true },
    storage: 'local',
    declaredAt: name.span,
    byReference: true,
    aliased: true,
    attributes: { polymorphic },
  };
}

/** Whether a directive of host code stands before the construct's end. */
function holdsHostDirectives({ unit, at }: Body): boolean {
  for (let index = at, depth = 1; depth > 0; index++) {
    const statement = unit.statements[index];
    if (!statement) break;
    if (statement.keyword === 'associate') depth++;
    else if (statement.keyword === 'endassociate') depth--;
    else if (
      statement.keyword === 'acc' &&
      !/^(?:end\s*)?(?:loop|atomic|cache)/.test(statement.restText)
    )
      return true;
  }
  return false;
}

/** The selector with the values that it has on entry, which `saved` holds. */
function frozen(
  { name, selector }: Association,
  body: Body,
  saved: Declaration['declared'][number][],
): Expr {
  const isSteady = (expr: Expr): boolean =>
    constantValue(expr) !== undefined ||
    (expr.kind === 'variable' &&
      body.open.some(
        ({ header }) =>
          header.keyword === 'do' &&
          header.tokens[0]?.text === expr.variable.name &&
          header.tokens[1]?.text === '=',
      ));
  const save = (initial: Expr, as: string): Expr => {
    if (isSteady(initial)) return initial;
    if (initial.type.kind === 'array')
      return opaque(
        'an associate name depends on the value of an array',
        initial.span,
        [initial],
        initial.type,
      );
    const variable: Variable = {
      name: as,
      type: { ...initial.type, isConst: false },
      storage: 'local',
      declaredAt: name.span,
    };
    saved.push({ variable, initial });
    return reference(variable, initial.span);
  };
  const index = (expr: Expr): Expr => save(expr, `${name.text}_at${String(saved.length + 1)}`);
  const subscript = (each: Subscript): Subscript =>
    each.kind === 'range'
      ? {
          kind: 'range',
          lower: each.lower && index(each.lower),
          upper: each.upper && index(each.upper),
          step: each.step && index(each.step),
        }
      : index(each);
  const designator = (expr: Expr): Expr => {
    if (expr.kind === 'member') return { ...expr, base: designator(expr.base) };
    return expr.kind === 'element'
      ? { ...expr, base: designator(expr.base), subscripts: expr.subscripts.map(subscript) }
      : expr;
  };
  return isDesignator(selector) ? designator(selector) : save(selector, name.text);
}

export function lowerAssociate(body: Body, header: Statement): Stmt {
  const scope = body.scope.nested();
  const list = associations(body, header);
  const inlines = body.inDevice || !holdsHostDirectives(body);
  const declared: Declaration['declared'][number][] = [];
  for (const each of list) {
    const { name, selector } = each;
    if (inlines) scope.define(name.text, { kind: 'alias', expr: frozen(each, body, declared) });
    else
      scope.define(name.text, {
        kind: 'variable',
        variable: standIn(each, scalarOf(selector.type), isPolymorphicObject(selector)),
      });
  }
  return body.within(
    header,
    hasKeyword('endassociate'),
    (span) => {
      const block = body.block(header.span);
      const reads = list.map(({ selector }) => selector);
      const declaration: Stmt = {
        kind: 'declaration',
        declared,
        span: pointAt(span.file, header.span.end),
      };
      const stmt: Stmt = inlines
        ? {
            kind: 'block',
            body: declared.length > 0 ? [declaration, ...block.body] : block.body,
            span,
          }
        : {
            kind: 'other',
            form: 'associate',
            reads,
            writes: reads.filter(isDesignator),
            body: [block],
            span,
            hostOnly: 'it holds host directives',
          };
      return body.closed(stmt, 'endassociate');
    },
    scope,
  );
}

function guardedType(guard: Statement, { selector }: Association, body: Body): Type {
  const spec: Tokens = headOf(guard);
  if (guard.keyword === 'rank') return { kind: 'unknown', spelling: 'dimension(..)' };
  if (spec.length === 0) return scalarOf(selector.type);
  const named = body.scope.lookup(spec[0]?.text ?? '', 'type ');
  return named?.kind === 'type'
    ? { kind: 'record', definition: named.definition }
    : resolveType(spec, body.scope);
}

export function lowerSelectType(body: Body, header: Statement): Stmt {
  const [association] = associations(body, header);
  const guards = ['typeis', 'classis', 'classdefault', 'rank'];
  return body.within(header, hasKeyword(...guards, 'endselect'), (span) => {
    const blocks: Stmt[] = [];
    for (let guard = body.accept(...guards); guard; guard = body.accept(...guards)) {
      const { span: after, keyword } = guard;
      const scope = body.scope.nested();
      const variable =
        association &&
        standIn(association, guardedType(guard, association, body), keyword !== 'typeis');
      if (variable) scope.define(variable.name, { kind: 'variable', variable });
      blocks.push(
        body.within(
          guard,
          () => false,
          () => body.block(after),
          scope,
        ),
      );
    }
    const reads = association ? [association.selector] : [];
    const hostOnly = 'a device cannot select by type or rank';
    return body.closed(
      {
        kind: 'other',
        form: 'associate',
        reads,
        writes: reads.filter(isDesignator),
        body: blocks,
        span,
        hostOnly,
      },
      'endselect',
    );
  });
}
