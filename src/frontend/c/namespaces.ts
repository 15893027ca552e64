/**
 * Sequences of declarations: the file, a namespace, a linkage block or a class. One that does not
 * parse is passed over, as far as its `;` or its closing brace.
 */

import type { Variable } from '../../ir/types.js';
import { deduced, recordOf, type CType } from './c-types.js';
import { attempt, inNewScope, nested, type Context } from './context.js';
import { readDeclaration } from './declarations.js';
import { readDeclarator, readTypeId } from './declarators.js';
import { placeOuterDirectives } from './directives.js';
import { skipAttributes } from './keywords.js';
import { afterTemplateArguments, itemsOf, membersOf, readName } from './names.js';
import { Scope, type Entity } from './scope.js';
import { readSpecifiers, startsType, typeOrInt } from './specifiers.js';
import { ParseFailure, type TokenList, type TokenRange } from './token-list.js';

export function readDeclarations(context: Context, { from, to }: TokenRange): void {
  const { list, scope, record } = context;
  let hidden = record?.range !== undefined && list.text(record.range.from) === 'class';
  for (let at = from; at < to;) {
    placeOuterDirectives(context, at);
    const start = at;
    if (record && /^(public|protected|private)$/.test(list.text(at)) && list.text(at + 1) === ':') {
      hidden = list.text(at) !== 'public';
      at += 2;
      continue;
    }
    const inner = record ? context : { ...context, outermost: { position: at, scope } };
    const end = attempt(
      () => nested(context, start, () => readMember(inner, start, to)),
      () => afterUnparsed(list, start, to),
    );
    at = Math.max(end, start + 1);
    if (hidden) hide(context, { from: start, to: at });
  }
  placeOuterDirectives(context, to);
}

function hide({ list, scope, record: owner }: Context, range: TokenRange): void {
  owner?.hiddenRanges.push(range);
  const entity = scope.own(`struct ${list.text(range.from + 1)}`);
  const record = entity?.kind === 'type' ? recordOf(entity.type) : undefined;
  if (record) record.hidden = true;
}

export function afterUnparsed(list: TokenList, from: number, to: number): number {
  for (let at = from; at < to; at = list.afterAny(at)) {
    const endsBlock = list.text(at) === '{' && !/^[;,)]$/.test(list.text(list.afterAny(at)));
    if (list.text(at) === ';' || endsBlock) return list.afterAny(at);
  }
  return to;
}

function readMember(context: Context, at: number, to: number): number {
  const { list, cpp } = context;
  const text = list.text(at);
  if (text === ';') return at + 1;
  if (text === 'extern' && list.tokens[at + 1]?.kind === 'string') {
    if (list.text(at + 2) !== '{') return readMember(context, at + 2, to);
    readDeclarations(context, list.inside(at + 2, '{'));
    return list.after(at + 2);
  }
  if (cpp && text === 'inline' && list.text(at + 1) === 'namespace') {
    return readNamespace(context, at + 2, true);
  }
  if (cpp && text === 'template') return readTemplate(context, at, to);
  return readNonDeclarator(context, at, to) ?? readDeclaration(context, at, to).to;
}

/** Reads a declaration that declares no object or function, if one starts at `at`. */
export function readNonDeclarator(context: Context, at: number, to: number): number | undefined {
  const { list, cpp } = context;
  const text = list.text(at);
  if (cpp && text === 'namespace') return readNamespace(context, at + 1, false);
  const isUsing = cpp && text === 'using';
  if (!isUsing && text !== 'static_assert' && text !== '_Static_assert') return undefined;
  const end = list.find(';', at, to);
  if (isUsing) readUsing(context, { from: at, to: end });
  return end + 1;
}

function readNamespace(context: Context, from: number, isInline: boolean): number {
  const { list, scope } = context;
  if (list.text(from + 1) === '=') {
    const target = readName(context, from + 2);
    if (target.entity) scope.declare(target.entity, list.text(from));
    return target.to + 1;
  }
  const open = list.find('{', from, list.length);
  let inner = scope;
  for (let at = skipAttributes(context, from); at < open && list.isIdentifier(at); at += 2) {
    inner = namespaceIn(inner, list.text(at), at);
  }
  if (isInline && inner !== scope) scope.imports.push(inner);
  readDeclarations({ ...context, scope: inner }, list.inside(open, '{'));
  return list.after(open);
}

function namespaceIn(scope: Scope, name: string, position: number): Scope {
  const known = scope.own(name);
  if (known?.kind === 'namespace') return known.members;
  const members = new Scope('namespace', scope, name);
  if (name !== 'std') scope.declare({ kind: 'namespace', name, scope, position, members });
  return members;
}

function readUsing(context: Context, declaration: TokenRange): void {
  const { list } = context;
  const { from, to } = declaration;
  const scope = context.scope.nearest('block', 'class', 'namespace');
  const equals = list.find('=', from, to);
  if (equals < to) {
    const type = readTypeId(context, { from: equals + 1, to });
    const isTemplate = context.scope.kind === 'template';
    const parameters = isTemplate ? context.scope.ownEntities() : undefined;
    const [name, position] = [list.text(from + 1), from + 1];
    scope.declare({
      kind: 'type',
      name,
      scope,
      position,
      type,
      isTemplate,
      parameters,
      declaration,
    });
    return;
  }
  const importsAll = /^(namespace|enum)$/.test(list.text(from + 1));
  const skip = importsAll || list.text(from + 1) === 'typename' ? 2 : 1;
  const { entity, text } = readName(context, from + skip, true);
  const members = entity && membersOf(entity);
  if (importsAll && members) scope.imports.push(members);
  else if (entity && !importsAll) scope.declare(entity, text);
  if (scope.kind === 'block') scope.usings.push(declaration);
}

function readTemplate(context: Context, at: number, to: number): number {
  const { list } = context;
  if (list.text(at + 1) !== '<') return afterUnparsed(list, at, to);
  const inner = context.scope.kind === 'template' ? context : inNewScope(context, 'template');
  let next = readTemplateParameters(inner, at + 1);
  placeOuterDirectives(context, next);
  if (list.text(next) === 'requires') next = afterConstraint(inner, next);
  if (list.text(next) !== 'concept') return nested(context, at, () => readMember(inner, next, to));
  context.reading.concepts.add(list.text(next + 1));
  return list.find(';', next, to) + 1;
}

/** Declares the parameters of the head that opens at `open`, and gives the position after it. */
export function readTemplateParameters(context: Context, open: number): number {
  const end = afterTemplateArguments(context.list, open, true);
  if (end === undefined) throw new ParseFailure(open);
  const range = { from: open + 1, to: end - 1 };
  for (const item of itemsOf(context, range)) declareTemplateParameter(context, item);
  context.scope.templateHead = range;
  return end;
}

function declareTemplateParameter(context: Context, { from, to }: TokenRange): void {
  const { list, scope } = context;
  const position = list.find('=', from, to) - 1;
  if (position <= from || !list.isIdentifier(position)) return;
  const name = list.text(position);
  const base = { name, scope, position, parameterIndex: scope.ownEntities().length };
  const isConstrained =
    context.reading.concepts.has(list.text(from)) ||
    (list.text(from) === 'std' && !startsType(context, from));
  if (/^(class|typename|template)$/.test(list.text(from)) || isConstrained) {
    const type: CType & { parameter?: Entity } = deduced();
    const isTemplate = list.text(from) === 'template';
    type.parameter = scope.declare({ ...base, kind: 'type', type, isTemplate });
    return;
  }
  const specifiers = readSpecifiers(context, from);
  const { type } = readDeclarator(context, typeOrInt(specifiers), specifiers.to);
  const span = list.span(position, position + 1);
  const variable: Variable = {
    name,
    type,
    storage: 'local',
    declaredAt: span,
    constant: { kind: 'other', form: 'constant', operands: [], type, span },
  };
  scope.declare({ ...base, kind: 'variable', variable });
}

/** The position after `requires A<T> && (B)`. */
export function afterConstraint(context: Context, keyword: number): number {
  const { list } = context;
  let at = keyword;
  do {
    at++;
    at = list.text(at) === '(' ? list.after(at) : readName(context, at, true).to;
  } while (list.text(at) === '&&' || list.text(at) === '||');
  return at;
}
