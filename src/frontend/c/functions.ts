/** Declarations and definitions of functions. Bodies are passed over here, and lowered on demand. */

import { INT, type Variable } from '../../ir/types.js';
import { typeKey, VOID, type CType } from './c-types.js';
import type { Context } from './context.js';
import { nameRoutines, readDeclaration } from './declarations.js';
import { placeOuterDirectives } from './directives.js';
import { itemsOf, readName, type Name } from './names.js';
import { afterConstraint } from './namespaces.js';
import { CProcedure } from './procedures.js';
import { CONSTRUCTOR, DESTRUCTOR, Scope } from './scope.js';
import type { FunctionEntity, Overload, Signature } from './scope.js';
import { startsType, type Specifiers } from './specifiers.js';
import type { TokenRange } from './token-list.js';

export interface FunctionHead {
  /** The first specifier. */
  readonly from: number;
  readonly specifiers: Specifiers;
  readonly name: Name;
  readonly signature: Signature;
  readonly type: CType;
}

function homeOf({ scope, cpp }: Context, { name, specifiers }: FunctionHead): Scope {
  if (!cpp) return scope.nearest('file');
  if (name.qualifier) return name.qualifier;
  return specifiers.words.includes('friend')
    ? scope.nearest('namespace')
    : scope.nearest('class', 'namespace');
}

function keyOf(home: Scope, { text }: Name): string {
  if (home.kind !== 'class') return text;
  if (text.startsWith('~')) return DESTRUCTOR;
  return text === home.name ? CONSTRUCTOR : text;
}

export function sameSignature(a: Signature, b: Signature): boolean {
  const key = ({ parameters }: Signature): string =>
    parameters.map(({ type }) => typeKey(type)).join();
  return a.isConst === b.isConst && key(a) === key(b);
}

export function declareFunction(context: Context, head: FunctionHead): Overload {
  const { name, signature, specifiers } = head;
  const scope = homeOf(context, head);
  const key = keyOf(scope, name);
  const known = scope.own(key);
  const entity: FunctionEntity =
    known?.kind === 'function'
      ? known
      : scope.declare({ kind: 'function', name: key, scope, position: name.from, overloads: [] });
  entity.isTemplate ||= context.scope.kind === 'template';
  placeOuterDirectives(context, specifiers.to);
  nameRoutines(context, name.text);
  const undefinedOnes = entity.overloads.filter(({ definition }) => !definition);
  let overload = context.cpp
    ? entity.overloads.find((each) => sameSignature(each.signature, signature))
    : entity.overloads[0];
  if (name.qualifier) {
    const count = signature.parameters.length;
    overload ??= undefinedOnes.find((each) => each.signature.parameters.length === count);
  }
  if (!overload) {
    overload = newOverload(context, head, scope);
    entity.overloads.push(overload);
  }
  overload.heads.push(head.from);
  return overload;
}

function newOverload(context: Context, head: FunctionHead, home: Scope): Overload {
  const { name, signature, specifiers, type } = head;
  const isStatic = specifiers.words.includes('static');
  const inherited = home.imports.map((base) => base.member(name.text));
  return {
    name: name.text,
    prefix: home.prefix,
    signature,
    returns: specifiers.type || !context.cpp ? (type.returns ?? INT) : VOID,
    record: home === context.record?.members && !isStatic ? context.record : undefined,
    isVirtual:
      specifiers.words.includes('virtual') ||
      inherited.some(
        (each) => each?.kind === 'function' && each.overloads.some((o) => o.isVirtual),
      ),
    isStatic,
    heads: [],
  };
}

/** If a body follows the declarator that ends at `from`, defines the function and gives its end. */
export function readDefinition(
  context: Context,
  head: FunctionHead,
  overload: Overload,
  from: number,
): number | undefined {
  const { list, cpp, reading } = context;
  let at = cpp && list.text(from) === 'requires' ? afterConstraint(context, from) : from;
  let { signature } = head;
  overload.isDefaulted ||= list.text(at) === '=' && /^(default|delete)$/.test(list.text(at + 1));
  if (!cpp && !context.body && startsType(context, at)) {
    ({ signature, to: at } = readOldStyleParameters(context, signature, at));
  }
  const initializers: TokenRange[] = [];
  while (cpp && list.text(at) === (initializers.length === 0 ? ':' : ',')) {
    const to = list.after(readName({ ...context, scope: signature.scope }, at + 1, true).to);
    initializers.push({ from: at + 1, to });
    at = to;
  }
  if (list.text(at) !== '{' && !(cpp && list.text(at) === 'try')) return undefined;
  const body = { from: at, to: afterBody(context, at) };
  const home = homeOf(context, head);
  const procedure = new CProcedure({
    context,
    name: head.name.text,
    owner: home.kind === 'class' ? home.name : undefined,
    prefix: home.prefix,
    record: overload.record,
    signature: { ...signature, defaults: overload.signature.defaults },
    returns: head.specifiers.type ? (head.type.returns ?? INT) : overload.returns,
    exported:
      !overload.isStatic && !head.specifiers.words.includes('static') && home.kind !== 'class',
    heads: overload.heads,
    from: head.from,
    initializers,
    body,
  });
  overload.definition ??= procedure;
  reading.procedures.push(procedure);
  return body.to;
}

function afterBody({ list }: Context, from: number): number {
  if (list.text(from) === '{') return list.after(from);
  let at = list.after(from + 1);
  while (list.text(at) === 'catch') at = list.after(list.after(at + 1));
  return at;
}

/** `f(a, b) int a; double *b; {`, where a name that is not declared is an `int`. */
function readOldStyleParameters(
  context: Context,
  written: Signature,
  from: number,
): { signature: Signature; to: number } {
  const { list } = context;
  const scope = new Scope('block', context.scope);
  let at = from;
  while (startsType(context, at)) at = readDeclaration({ ...context, scope }, at, list.length).to;
  const parameters = itemsOf(context, written.range).map(({ from: position, to }) => {
    const name = list.text(position);
    const declared = scope.own(name);
    const variable: Variable = {
      name,
      type: declared?.kind === 'variable' ? declared.variable.type : INT,
      storage: 'parameter',
      declaredAt: list.span(position, to),
    };
    return scope.declare({ kind: 'variable', name, scope, position, variable }).variable;
  });
  return { signature: { ...written, parameters, scope }, to: at };
}
