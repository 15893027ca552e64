/** Initialisers: braced lists, constructor calls and the binding of references. */

import type { Expr, Stmt } from '../../ir/code.js';
import { isArithmetic, recordOf, targetOf, type CType } from './c-types.js';
import { callOverloads } from './calls.js';
import { nested, type Context } from './context.js';
import { lowerExpression } from './expressions.js';
import { integerLiteral } from './literals.js';
import { hostClassReason } from './members.js';
import { itemsOf, readName, type Name } from './names.js';
import { addressOf, opaque, other, written, type COther, type ListItem } from './nodes.js';
import { lowerName } from './operands.js';
import { viable } from './overloads.js';
import { CONSTRUCTOR, DESTRUCTOR } from './scope.js';
import { typeNamed } from './specifiers.js';
import type { TokenRange, TokenSpan } from './token-list.js';

/** What follows an `=`, or a group with its brackets. */
export interface Initializer extends TokenRange {
  readonly form: '=' | '{' | '(';
}

/** `T a[] = {...}` takes its extent from the list, which is counted where each item is one element. */
export function completedType(context: Context, type: CType, { from }: Initializer): CType {
  const { list } = context;
  if (type.kind !== 'array' || type.shape !== 'open') return type;
  const items = list.text(from) === '{' ? itemsOf(context, list.inside(from, '{')) : [];
  const isAggregate = type.element.kind === 'array' || type.element.kind === 'record';
  const isElement = (item: TokenRange): boolean =>
    isAggregate ? list.text(item.from) === '{' : list.text(item.from) !== '[';
  const count = { ...integerLiteral(items.length, list.span(from, from + 1)), configurable: true };
  const length = items.length > 0 && items.every(isElement) ? count : undefined;
  return { ...type, shape: 'explicit', dimensions: [{ length }] };
}

export function lowerInitial(
  context: Context,
  type: CType,
  initializer: Initializer | undefined,
  name: Name,
): Expr | undefined {
  const { list } = context;
  const span = list.span(initializer?.from ?? name.from, initializer?.to ?? name.to);
  if (!initializer) return constructed(context, type, [], span);
  const isGroup = initializer.form !== '=' || list.text(initializer.from) === '{';
  if (isGroup) return written(lowerConstruction(context, type, initializer.from, span));
  const value = lowerExpression(context, initializer);
  if (!type.isReference) return constructed(context, type, [value], span) ?? value;
  return type.isConst ? value : written(addressOf(context, value, span));
}

/** An object of `type` made from the group in braces or parentheses at `open`. */
export function lowerConstruction(
  context: Context,
  type: CType,
  open: number,
  span: TokenSpan,
): Expr {
  const group = lowerList(context, type, open);
  const [only, second] = group.operands;
  const isScalar = isArithmetic(type) || type.kind === 'pointer' || type.kind === 'deduced';
  if (context.cpp && isScalar && only && !second) {
    if (type.isReference && !type.isConst) return addressOf(context, only, span);
    return { kind: 'cast', operand: only, type: type.isAuto ? only.type : type, span };
  }
  return constructed(context, type, group.operands, span) ?? { ...group, span };
}

/** The call of the user's constructors and destructor that making an object of `type` takes, if any. */
function constructed(
  context: Context,
  type: CType,
  values: readonly Expr[],
  span: TokenSpan,
): Expr | undefined {
  if (!context.cpp || type.isReference) return undefined;
  const reason = hostClassReason(type);
  if (reason !== undefined) return other('host-class', type, span, values, reason);
  const record = recordOf(values.length === 0 ? innermost(type) : type);
  if (!record) return undefined;
  const overloads = [
    ...viable(record.overloadsOf(CONSTRUCTOR), values),
    ...record.overloadsOf(DESTRUCTOR),
  ];
  const defined = overloads.filter(({ isDefaulted }) => !isDefaulted);
  if (defined.length === 0) return undefined;
  const object = other('temporary', type, span);
  return { ...callOverloads(context, defined, { span, values }, object), type };
}

function innermost(type: CType): CType {
  return type.kind === 'array' ? innermost(type.element) : type;
}

export function lowerList(context: Context, type: CType, open: number): COther {
  const { list } = context;
  const close = list.after(open);
  const ranges = itemsOf(context, { from: open + 1, to: close - 1 });
  const items = nested(context, open, () =>
    ranges.map((range, index) => lowerItem(context, type, range, index)),
  );
  const operands = items.map(({ value }) => value);
  return { ...other('list', type, list.span(open, close), operands), items };
}

function lowerItem(
  context: Context,
  whole: CType,
  { from, to }: TokenRange,
  index: number,
): ListItem {
  const { list } = context;
  const designators: (string | Expr)[] = [];
  let at = from;
  while (list.text(at) === '.' || (list.text(at) === '[' && !context.cpp)) {
    const isField = list.text(at) === '.';
    designators.push(isField ? list.text(at + 1) : lowerExpression(context, list.inside(at, '[')));
    at = isField ? at + 2 : list.after(at);
  }
  if (designators.length > 0 && list.text(at) === '=') at++;
  if (list.text(at) !== '{')
    return { designators, value: lowerExpression(context, { from: at, to }) };
  const path = designators.length > 0 ? designators : [index];
  const type = path.reduce<CType | undefined>((outer, step) => outer && partAt(outer, step), whole);
  return { designators, value: written(lowerList(context, type ?? opaque(context), at)) };
}

function partAt(type: CType, step: string | number | Expr): CType | undefined {
  if (type.kind !== 'record') return targetOf(type);
  const { fields } = type.definition;
  return (typeof step === 'number' ? fields[step] : fields.find(({ name }) => name === step))?.type;
}

/** `x(1)` or `Base(n)` before the body of a constructor. */
export function lowerMemberInitializer(context: Context, { from, to }: TokenRange): Stmt {
  const { list, body } = context;
  const span = list.span(from, to);
  const scope = body?.record?.members ?? context.scope;
  const name = readName({ ...context, scope }, from, true);
  if (name.entity?.kind !== 'variable') {
    return {
      kind: 'expression',
      expr: lowerConstruction(context, typeNamed(context, name), name.to, span),
      span,
    };
  }
  const target = lowerName(context, name, span);
  const value = lowerConstruction(context, target.type, name.to, span);
  return {
    kind: 'expression',
    expr: { kind: 'assign', target, value, type: target.type, span },
    span,
  };
}
