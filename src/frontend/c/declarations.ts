/** One declaration, in any scope: of variables, fields, typedef names or functions. */

import type { Declaration, Expr } from '../../ir/code.js';
import type { Variable } from '../../ir/types.js';
import { subexpressions } from '../../ir/walk.js';
import { constant, decayed, deduced, isArithmetic, recordOf, targetOf } from './c-types.js';
import type { CType } from './c-types.js';
import type { Context } from './context.js';
import { readDeclarator, type Declarator } from './declarators.js';
import { declareFunction, readDefinition } from './functions.js';
import { completedType, lowerInitial, type Initializer } from './initializers.js';
import { skipAttributes } from './keywords.js';
import { lambdaOf } from './lambdas.js';
import { endOfItem, itemsOf, type Name } from './names.js';
import { adopt } from './records.js';
import type { Scope, VariableEntity } from './scope.js';
import { readSpecifiers, typeOrInt, type Specifiers } from './specifiers.js';
import { ParseFailure, type TokenRange } from './token-list.js';

type Declared = Declaration['declared'][number];
type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Reads as far as the `;`, the end of a function's body, or `limit`. */
export function readDeclaration(
  context: Context,
  from: number,
  limit: number,
): { declared: Declared[]; to: number } {
  const { list } = context;
  const specifiers = readSpecifiers(context, from);
  const declared: Declared[] = [];
  let at = specifiers.to;
  if (list.text(at) === ';') adoptAnonymous(context, specifiers);
  while (at < limit && list.text(at) !== ';') {
    const declarator = readDeclarator(context, typeOrInt(specifiers), at);
    const { name, signature } = declarator;
    if (name && signature && !specifiers.words.includes('typedef')) {
      const head = { from, specifiers, name, signature, type: declarator.type };
      const overload = declareFunction(context, head);
      const end = readDefinition(context, head, overload, declarator.to);
      if (end !== undefined) return { declared, to: end };
    }
    at = endOfItem(context, declarator.to, limit);
    if (name && specifiers.words.includes('typedef')) {
      declareTypedef(context, name, declarator.type, { from, to: list.find(';', at, limit) });
    } else if (!signature) {
      declared.push(...declareObjects(context, specifiers, declarator, at));
    }
    if (list.text(at) === ',') at++;
  }
  return { declared, to: list.text(at) === ';' ? at + 1 : at };
}

function adoptAnonymous({ record }: Context, { type }: Specifiers): void {
  const part = type && recordOf(type);
  if (record && part?.name === '') adopt(record, part);
}

function homeOf({ scope }: Context): Scope {
  return scope.nearest('block', 'class', 'namespace');
}

function declareTypedef(context: Context, name: Name, type: CType, declaration: TokenRange): void {
  const scope = homeOf(context);
  const record = recordOf(type);
  if (record?.name === '') record.name = name.text;
  scope.declare({ kind: 'type', name: name.text, scope, position: name.from, type, declaration });
}

function readInitializer(context: Context, from: number, to: number): Initializer | undefined {
  const { list } = context;
  const labelled = /^_*asm_*$/.test(list.text(from));
  const at = skipAttributes(context, labelled ? list.after(from + 1) : from);
  const text = list.text(at);
  if (at >= to || (text === ':' && context.record)) return undefined;
  if (text === '=') return { form: '=', from: at + 1, to };
  if (context.cpp && (text === '{' || text === '(')) return { form: text, from: at, to };
  throw new ParseFailure(at);
}

/** One variable, or those of a structured binding. `end` is the position after the initialiser. */
function declareObjects(
  context: Context,
  specifiers: Specifiers,
  { name, type, to }: Declarator,
  end: number,
): Declared[] {
  const { list } = context;
  if (name)
    return [declareObject(context, specifiers, name, type, readInitializer(context, to, end))];
  if (context.record && list.text(to) === ':') return [];
  const initializer = readInitializer(context, list.after(to), end);
  return itemsOf(context, list.inside(to, '[')).map((item) => {
    const text = list.text(item.from);
    const part = { ...deduced(), isReference: type.isReference };
    return declareObject(context, specifiers, { ...item, text, path: text }, part, initializer);
  });
}

function declareObject(
  context: Context,
  { words }: Specifiers,
  name: Name,
  written: CType,
  initializer: Initializer | undefined,
): Declared {
  const qualified = words.includes('constexpr') ? constant(written) : written;
  const type = initializer ? completedType(context, qualified, initializer) : qualified;
  const entity =
    redeclared(context, words, name, type) ?? declareVariable(context, words, name, type);
  const variable: Mutable<Variable> = entity.variable;
  const isAuto = (targetOf(type) ?? type).isAuto === true;
  const mayBeConstant =
    context.cpp && type.isConst && variable.storage !== 'member' && (isAuto || !targetOf(type));
  if (!context.body && !isAuto && !(mayBeConstant && initializer)) return { variable };
  const initial = lowerInitial(context, type, initializer, name);
  if (initial && isAuto) variable.type = deducedFrom(type, initial);
  if (initial && mayBeConstant && isConstant(variable, initial, words.includes('constexpr')))
    variable.constant = initial;
  entity.lambda = initial && lambdaOf(initial);
  if (entity.lambda) nameRoutines(context, entity.lambda.name);
  return { variable, initial };
}

export function nameRoutines({ reading }: Context, name: string): void {
  for (const directive of reading.unnamedRoutines.splice(0)) directive.procedure = name;
}

/** A global is one variable, however often it is declared; a later declaration may give its extent. */
function redeclared(
  context: Context,
  words: readonly string[],
  name: Name,
  type: CType,
): VariableEntity | undefined {
  const home = homeOf(context);
  if (!name.qualifier && home.kind === 'block' && !words.includes('extern')) return undefined;
  const outer = name.qualifier ?? (home.kind === 'block' ? home.nearest('namespace') : home);
  const known = outer.own(name.text);
  if (known?.kind !== 'variable' || known.variable.storage !== 'global') return undefined;
  const variable: Mutable<Variable> = known.variable;
  if (variable.type.kind === 'array' && variable.type.shape === 'open') variable.type = type;
  return home.kind === 'block' ? home.declare(known) : known;
}

function storageOf(scope: Scope, words: readonly string[]): Variable['storage'] {
  if (scope.kind === 'class') return words.includes('static') ? 'global' : 'member';
  if (scope.kind !== 'block' || words.includes('extern')) return 'global';
  return words.includes('static') ? 'static' : 'local';
}

function declareVariable(
  context: Context,
  words: readonly string[],
  name: Name,
  type: CType,
): VariableEntity {
  const scope = homeOf(context);
  const storage = storageOf(scope, words);
  const path = scope.kind === 'block' ? name.text : scope.prefix + name.text;
  const internal =
    words.includes('static') || (context.cpp && type.isConst && !words.includes('extern'));
  const linked =
    scope.kind === 'class' ? context.cpp && scope.name !== '' : storage === 'global' && !internal;
  // The name of a class template means nothing without its arguments.
  const qualified = scope.nearest('template').kind === 'template' ? name.text : path;
  const designator = storage === 'member' ? `this->${name.text}` : qualified;
  const variable: Variable = {
    name: name.text,
    type,
    storage,
    declaredAt: context.list.span(name.from, name.to),
    linkName: linked ? path : undefined,
    designator: designator === name.text ? undefined : designator,
    byReference: type.isReference,
  };
  if (storage === 'member') context.record?.fields.push({ name: name.text, type });
  const isTemplate = context.scope.kind === 'template';
  return scope.declare({
    kind: 'variable',
    name: name.text,
    scope,
    position: name.from,
    variable,
    isTemplate,
  });
}

/** The type that `auto`, `const auto &` or `auto *` takes from its initialiser. */
function deducedFrom(written: CType, initial: Expr): CType {
  const bound = written.isReference && initial.kind === 'unary' && initial.operator === '&';
  const source: CType = bound ? initial.operand.type : initial.type;
  let type = written.isReference ? source : decayed(source);
  if (type.kind === 'unknown' || type.kind === 'void') type = deduced();
  // The compiler has the last word on the type of a computed number: `long` is not `long long`.
  const isComputed = /^(binary|unary|conditional|call|other)$/.test(initial.kind) && !bound;
  if (isArithmetic(type) && type.kind !== 'complex' && isComputed) {
    type = { ...type, spelling: undefined, written: undefined, meaning: undefined, identity: {} };
  }
  if (written.kind === 'pointer') {
    const to = targetOf(type) ?? deduced();
    return { ...written, to: written.to.isConst ? constant(to) : to };
  }
  return { ...(written.isConst ? constant(type) : type), isReference: written.isReference };
}

/** Whether device code can use a `const` scalar with this initialiser without being passed it. */
function isConstant(
  { type, storage, byReference }: Variable,
  initial: Expr,
  isConstexpr: boolean,
): boolean {
  const isWhole = ({ kind }: CType): boolean => kind === 'integer' || kind === 'logical';
  const qualifies =
    isWhole(type) ||
    (type.kind === 'real' && storage === 'global') ||
    (isConstexpr && /^(real|deduced)$/.test(type.kind));
  if (!qualifies || byReference) return false;
  return subexpressions(initial).every((expr) => {
    if (expr.kind === 'variable')
      return (
        expr.variable.constant !== undefined &&
        (isConstexpr || isWhole(expr.type) || !isWhole(type))
      );
    if (expr.kind === 'other') return expr.hostOnly === undefined;
    return isConstexpr ? expr.kind !== 'assign' : !/^(call|element|assign)$/.test(expr.kind);
  });
}
