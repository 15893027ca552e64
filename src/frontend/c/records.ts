/** `struct`, `union`, `class` and `enum` specifiers. */

import type { Expr } from '../../ir/code.js';
import { INT, type Variable } from '../../ir/types.js';
import { recordOf, type CType } from './c-types.js';
import { attempt, type Context } from './context.js';
import { lowerExpression } from './expressions.js';
import { skipAttributes } from './keywords.js';
import { integerLiteral } from './literals.js';
import { enumerators, itemsOf, readName, startsName, type Name } from './names.js';
import { readDeclarations } from './namespaces.js';
import { CRecord, Scope, type TypeEntity } from './scope.js';
import { positionsIn, readSpecifiers, typeNamed, typeOrInt } from './specifiers.js';
import type { TokenRange } from './token-list.js';

interface Head {
  readonly keyword: number;
  readonly name: Name | undefined;
  /** What follows the `:`, as far as the body. */
  readonly bases: TokenRange;
  /** Inside the braces. */
  readonly body: TokenRange | undefined;
  readonly to: number;
}

function readHead(context: Context, keyword: number): Head {
  const { list } = context;
  const scoped = list.text(keyword) === 'enum' && /^(class|struct)$/.test(list.text(keyword + 1));
  let at = skipAttributes(context, keyword + (scoped && context.cpp ? 2 : 1));
  const name = startsName(context, at) ? readName(context, at, true) : undefined;
  at = name?.to ?? at;
  const plain = { keyword, name, bases: { from: at, to: at }, body: undefined, to: at };
  if (list.text(at) === 'final' && /^[:{]$/.test(list.text(at + 1))) at++;
  const from = list.text(at) === ':' ? at + 1 : at;
  if (from > at) while (at < list.length && !/^[{;]$/.test(list.text(at))) at = list.after(at);
  if (list.text(at) !== '{') return plain;
  return { keyword, name, bases: { from, to: at }, body: list.inside(at, '{'), to: list.after(at) };
}

/** The type, the tokens that name it, and the position after the specifier. */
export function readTagged(
  context: Context,
  keyword: number,
): { type: CType; positions: number[]; to: number } {
  const head = readHead(context, keyword);
  const { name, to } = head;
  const type =
    context.list.text(keyword) === 'enum' ? readEnum(context, head) : readRecord(context, head);
  if (!name) return { type, positions: [], to };
  const positions = positionsIn(name.from, name.to);
  return { type, positions: context.cpp ? positions : [keyword, ...positions], to };
}

/** The scope in which a tag is declared: C has no class scope. */
function homeOf({ scope, cpp }: Context): Scope {
  return cpp ? scope.nearest('block', 'class', 'namespace') : scope.nearest('block');
}

/** The entity that the tag already has. A definition or a lone `struct s;` looks in its own scope only. */
function knownTag(context: Context, { name, body, to }: Head): TypeEntity | undefined {
  if (!name) return undefined;
  const key = `struct ${name.text}`;
  const declares = body !== undefined || context.list.text(to) === ';';
  const nearby = declares ? homeOf(context).own(key) : context.scope.lookup(key);
  const entity = name.qualifier ? name.qualifier.member(key) : nearby;
  if (entity?.kind !== 'type') return undefined;
  context.list.entities.set(name.from, entity);
  return entity;
}

function declareTag(context: Context, head: Head, name: Name, type: CType): TypeEntity {
  const scope = homeOf(context);
  const isTemplate = context.scope.kind === 'template';
  const entity: TypeEntity = {
    kind: 'type',
    name: name.text,
    scope,
    position: name.from,
    type,
    isTemplate,
    parameters: isTemplate ? context.scope.ownEntities() : undefined,
    declaration: { from: head.keyword, to: head.to },
  };
  scope.declare(entity, `struct ${name.text}`);
  if (context.cpp) scope.declare(entity);
  context.list.entities.set(name.from, entity);
  return entity;
}

function readRecord(context: Context, head: Head): CType {
  const { list } = context;
  const { keyword, name, body } = head;
  const known = knownTag(context, head);
  if (!body && name && (known || name.arguments || name.qualifier)) {
    return typeNamed(context, { ...name, entity: known });
  }
  const specializes = name?.arguments !== undefined && !name.qualifier;
  const declaredAt = list.span(keyword, head.to);
  const earlier = known && !specializes ? recordOf(known.type) : undefined;
  const record =
    earlier ??
    new CRecord(name?.text ?? '', list.text(keyword) === 'union', declaredAt, homeOf(context));
  const type: CType = { kind: 'record', definition: record };
  const entity =
    name && !specializes && !name.qualifier ? declareTag(context, head, name, type) : known;
  if (!body) return type;
  record.declaredAt = declaredAt;
  record.range = { from: keyword, to: head.to };
  record.parameters = entity?.parameters ?? [];
  record.members.parent = context.scope;
  inherit(context, record, head.bases);
  readDeclarations({ ...context, scope: record.members, record, body: undefined }, body);
  return type;
}

function inherit(context: Context, record: CRecord, bases: TokenRange): void {
  for (const { from } of itemsOf(context, bases)) {
    let at = from;
    while (/^(public|protected|private|virtual)$/.test(context.list.text(at))) at++;
    const base = recordOf(typeOrInt(readSpecifiers(context, at)));
    if (base && base !== record) adopt(record, base);
  }
}

/** Makes the members of a base class, or of an anonymous member, members of `record`. */
export function adopt(record: CRecord, part: CRecord): void {
  record.members.imports.push(part.members);
  record.fields.push(...part.fields);
}

function readEnum(context: Context, head: Head): CType {
  const { list } = context;
  const { name, bases, body } = head;
  const known = knownTag(context, head);
  if (known && !body) return typeNamed(context, { ...(name as Name), entity: known });
  const underlying = bases.from < bases.to ? typeOrInt(readSpecifiers(context, bases.from)) : INT;
  const bytes = underlying.kind === 'integer' ? underlying.bytes : 4;
  const type: CType = { kind: 'integer', bytes, isEnum: true };
  const members = new Scope('class', context.scope, name?.text);
  if (name) enumerators.set(declareTag(context, head, name, type), members);
  const scoped = /^(class|struct)$/.test(list.text(head.keyword + 1)) && context.cpp;
  if (body)
    readEnumerators({ ...context, scope: members }, head, body, scoped ? members : homeOf(context));
  return type;
}

function readEnumerators(context: Context, head: Head, body: TokenRange, home: Scope): void {
  const { list } = context;
  const declaration = { from: head.keyword, to: head.to };
  let base: Expr | undefined;
  let offset = 0;
  for (const { from, to } of itemsOf(context, body)) {
    const equals = list.find('=', from, to);
    const declaredAt = list.span(from, from + 1);
    if (equals < to) [base, offset] = [enumeratorValue(context, { from: equals + 1, to }), 0];
    const step = { ...integerLiteral(offset++, declaredAt), configurable: true };
    const value: Expr = base
      ? { kind: 'binary', operator: '+', left: base, right: step, type: INT, span: declaredAt }
      : step;
    const name = list.text(from);
    const variable: Variable = {
      name,
      type: INT,
      storage: home.kind === 'block' ? 'local' : 'global',
      declaredAt,
      constant: equals < to && base ? base : value,
    };
    const entity = {
      kind: 'variable',
      name,
      scope: home,
      position: from,
      variable,
      declaration,
    } as const;
    context.scope.declare(entity);
    home.declare(entity);
  }
}

function enumeratorValue(context: Context, range: TokenRange): Expr {
  const span = context.list.span(range.from - 1, range.to);
  return attempt(
    () => lowerExpression(context, range),
    (): Expr => ({ kind: 'other', form: 'constant', operands: [], type: INT, span }),
  );
}
