/** Declarators: the pointers, arrays and parameter lists around a declared name. */

import type { Expr } from '../../ir/code.js';
import { UNKNOWN, type Variable } from '../../ir/types.js';
import { constant, pointerTo, type CType } from './c-types.js';
import { attempt, nested, type Context } from './context.js';
import { lowerExpression } from './expressions.js';
import { isSpecifierWord, QUALIFIERS, RESTRICT_WORDS, skipAttributes } from './keywords.js';
import { itemsOf, noteNames, readName, startsName, type Name } from './names.js';
import { Scope, type Signature } from './scope.js';
import {
  namesType,
  readSpecifiers,
  startsDeclaration,
  startsType,
  typeOrInt,
} from './specifiers.js';
import type { TokenRange } from './token-list.js';

export interface Declarator {
  readonly name: Name | undefined;
  readonly type: CType;
  /** Present if it declares a function. */
  readonly signature: Signature | undefined;
  readonly to: number;
}

interface Suffixes {
  readonly type: CType;
  readonly signature?: Signature;
  readonly to: number;
}

/** declarator: pointer* (name | `(` declarator `)`)? suffix* */
export function readDeclarator(context: Context, base: CType, from: number): Declarator {
  const { list } = context;
  const { type, to: at } = readPointers(context, base, from);
  if (list.text(at) === '(' && opensInnerDeclarator(context, at)) {
    const outer = readSuffixes(context, type, list.after(at));
    const inner = nested(context, at, () => readDeclarator(context, outer.type, at + 1));
    const signature = inner.type === outer.type ? outer.signature : inner.signature;
    return { ...inner, signature, to: outer.to };
  }
  const named = startsName(context, at) || (context.cpp && list.text(at) === '~');
  const name = named ? readName(context, at, true) : undefined;
  if (name && name.to === at + 1) list.entities.delete(at);
  const suffixes = readSuffixes(withinQualifier(context, name), type, name?.to ?? at);
  return { name, type: suffixes.type, signature: suffixes.signature, to: suffixes.to };
}

function readPointers(context: Context, base: CType, from: number): Suffixes {
  const { list } = context;
  let type = base;
  for (let at = skipAttributes(context, from); ; at = skipAttributes(context, at + 1)) {
    const text = list.text(at);
    if (text === '*') type = pointerTo(type);
    else if (text === '&' || text === '&&') type = { ...type, isReference: true };
    else if (text === 'const') type = constant(type);
    else if (RESTRICT_WORDS.has(text))
      type = type.kind === 'pointer' ? { ...type, restrict: true } : type;
    else if (!QUALIFIERS.has(text) && text !== '...' && !isUnknownQualifier(context, at)) {
      return { type, to: at };
    }
  }
}

/** A macro from a missing header, as in `double *RESTRICT a`. */
function isUnknownQualifier(context: Context, at: number): boolean {
  const { list } = context;
  return (
    list.isIdentifier(at) &&
    list.isIdentifier(at + 1) &&
    list.text(at) !== 'operator' &&
    skipAttributes(context, at + 1) === at + 1 &&
    !/^_*asm_*$/.test(list.text(at + 1))
  );
}

function opensInnerDeclarator(context: Context, open: number): boolean {
  const { list } = context;
  if (/^[*&(]$/.test(list.text(open + 1))) return true;
  return list.isIdentifier(open + 1) && !startsType(context, open + 1);
}

/** After `A::f`, the members of `A` are in scope. */
function withinQualifier(context: Context, name: Name | undefined): Context {
  if (!name?.qualifier) return context;
  const scope = new Scope('block', context.scope);
  for (let each: Scope | undefined = name.qualifier; each?.parent; each = each.parent) {
    if (each.kind !== 'template') scope.imports.push(each);
  }
  return { ...context, scope };
}

function readSuffixes(context: Context, base: CType, from: number): Suffixes {
  const { list } = context;
  const at = skipAttributes(context, from);
  if (list.text(at) === '(' && opensParameters(context, at)) return readFunction(context, base, at);
  if (list.text(at) !== '[' || base.isAuto) return { type: base, to: at };
  const length = readLength(context, list.inside(at, '['));
  const rest = nested(context, at, () => readSuffixes(context, base, list.after(at)));
  const shape = length ? 'explicit' : 'open';
  const type: CType = { kind: 'array', element: rest.type, dimensions: [{ length }], shape };
  return { type, to: rest.to };
}

function readLength(context: Context, { from, to }: TokenRange): Expr | undefined {
  const { list } = context;
  let at = from;
  while (/^(static|const|_*restrict_*)$/.test(list.text(at))) at++;
  if (at === to || (at + 1 === to && list.text(at) === '*')) return undefined;
  return lowerExpression(context, { from: at, to });
}

/** In C++, `T x(...)` may instead initialise a variable. */
function opensParameters(context: Context, open: number): boolean {
  const { list } = context;
  const at = skipAttributes(context, open + 1);
  if (!context.cpp || list.text(at) === ')' || list.text(at) === '...') return true;
  if (context.record && !context.body) return true;
  if (!startsName(context, at)) return false;
  const keyword = isSpecifierWord(context, at);
  const name = readName(context, at, true);
  if (!keyword && !namesType(context, name)) {
    return !name.entity && (!context.body || startsDeclaration(context, at));
  }
  const next = list.text(name.to);
  return next !== '{' && (next !== '(' || /^[*&]$/.test(list.text(name.to + 1)));
}

/** A parameter list, and what C++ allows between it and the body. */
export function readFunction(
  context: Context,
  result: CType,
  open: number,
): Suffixes & { signature: Signature } {
  const { list } = context;
  const range = list.inside(open, '(');
  const inner = { ...context, scope: new Scope('block', context.scope), record: undefined };
  const parameters = nested(context, open, () => readParameters(inner, range));
  let returns = result;
  let isConst = false;
  let at = skipAttributes(context, range.to + 1);
  for (; context.cpp; at = skipAttributes(context, at)) {
    const text = list.text(at);
    if (text === '->') {
      const specifiers = readSpecifiers({ ...inner, body: undefined }, at + 1);
      ({ type: returns, to: at } = readTrailingType(inner, typeOrInt(specifiers), specifiers.to));
    } else if (
      /^(const|volatile|&&?|noexcept|throw|override|final|mutable|constexpr)$/.test(text)
    ) {
      isConst ||= text === 'const';
      at = list.text(at + 1) === '(' ? list.after(at + 1) : at + 1;
    } else break;
  }
  const signature = { ...parameters, isConst, scope: inner.scope, range };
  return { type: { kind: 'function', returns }, signature, to: at };
}

function readTrailingType(context: Context, base: CType, from: number): Suffixes {
  return /^[*&]/.test(context.list.text(from))
    ? readPointers(context, base, from)
    : { type: base, to: from };
}

function readParameters(
  context: Context,
  range: TokenRange,
): Pick<Signature, 'parameters' | 'required' | 'variadic' | 'defaults'> {
  const { list } = context;
  const parameters: Variable[] = [];
  const defaults: (TokenRange | undefined)[] = [];
  let [required, variadic] = [0, false];
  for (const item of itemsOf(context, range)) {
    const isPack = list.find('...', item.from, item.to) < item.to;
    variadic ||= isPack;
    if (item.to === item.from + 1 && (isPack || list.text(item.from) === 'void')) continue;
    parameters.push(readParameter(context, item));
    const value = { from: list.find('=', item.from, item.to) + 1, to: item.to };
    noteNames(context, value);
    defaults.push(value.from < value.to ? value : undefined);
    if (!isPack && !defaults.at(-1)) required = parameters.length;
  }
  return { parameters, required, variadic, defaults };
}

function readParameter(context: Context, item: TokenRange): Variable {
  const { list, scope } = context;
  const { name, type } = attempt<Pick<Declarator, 'name' | 'type'>>(
    () => {
      const specifiers = readSpecifiers(context, item.from);
      return readDeclarator(context, typeOrInt(specifiers), specifiers.to);
    },
    () => ({ name: undefined, type: UNKNOWN }),
  );
  const variable: Variable = {
    name: name?.text ?? '',
    type: parameterType(type),
    storage: 'parameter',
    declaredAt: list.span(name?.from ?? item.from, name?.to ?? item.to),
    byReference: type.isReference,
  };
  if (name)
    scope.declare({ kind: 'variable', name: name.text, scope, position: name.from, variable });
  return variable;
}

function parameterType(type: CType): CType {
  if (type.kind === 'function') return pointerTo(type);
  return type.kind === 'array' && type.shape === 'open' ? pointerTo(type.element) : type;
}

/** A type without a name, as in a cast. */
export function readTypeId(context: Context, { from }: TokenRange): CType {
  const specifiers = readSpecifiers({ ...context, record: undefined }, from);
  return readDeclarator(context, typeOrInt(specifiers), specifiers.to).type;
}
