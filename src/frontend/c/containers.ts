/**
 * A container that owns or views contiguous elements cannot go to a device, but its elements can.
 * `v[i]`, `v.data()` and `v.size()` lower to variables that stand for the host's `v.data()` and `v.size()`.
 */

import type { Expr } from '../../ir/code.js';
import type { Span } from '../../ir/source.js';
import { hostName, type Variable } from '../../ir/types.js';
import { constant, deduced, pointerTo, SIZE, type CType } from './c-types.js';
import type { Context } from './context.js';

/** The method that gives the address of the elements. */
const ACCESSORS: ReadonlyMap<string, string> = new Map([
  ['vector', 'data'],
  ['span', 'data'],
  ['unique_ptr', 'get'],
  ['shared_ptr', 'get'],
]);

const views = new WeakMap<Variable, { readonly elements: Variable; readonly size: Variable }>();

function makeViews(container: Variable, accessor: string, element: CType): void {
  if (views.has(container)) return;
  const { name, declaredAt } = container;
  const { isConst, library }: CType = container.type;
  const base = { storage: 'local', declaredAt } as const;
  const host = hostName(container);
  const target = isConst && library === 'vector' ? constant(element) : element;
  const size: Variable = {
    ...base,
    name: `${name}_size`,
    designator: `${host}.size()`,
    type: constant(SIZE),
  };
  const length: Expr = { kind: 'variable', variable: size, type: SIZE, span: declaredAt };
  // Like a parameter `T a[n]`, it is a pointer whose extent is known.
  const type: CType =
    accessor === 'data'
      ? { kind: 'array', element: target, dimensions: [{ length }], shape: 'explicit' }
      : pointerTo(target);
  const elements: Variable = {
    ...base,
    name,
    storage: 'parameter',
    designator: `${host}.${accessor}()`,
    type,
    aliased: true,
  };
  views.set(container, { elements, size });
}

/** The members of `name` that the function's text uses. */
function membersNamed({ list, body }: Context, name: string): string[] {
  const { from = 0, to = 0 } = body?.procedure.definition.body ?? {};
  const tokens = body?.procedure.span.list ?? list;
  const members: string[] = [];
  for (let at = from; at < to; at++) {
    if (tokens.text(at) === name && tokens.text(at + 1) === '.') members.push(tokens.text(at + 2));
  }
  return members;
}

/**
 * Only the C++ compiler knows what a variable of a deduced type is, so its uses decide: with `size()`
 * or `data()` it is a container, with other members an object, and if it is only subscripted a pointer.
 */
function guessFromUses(context: Context, variable: Variable, isSubscripted: boolean): void {
  if (variable.type.kind !== 'deduced' || views.has(variable)) return;
  const members = membersNamed(context, variable.name);
  if (members.length === 0 && isSubscripted)
    Object.assign(variable, { type: pointerTo(deduced()) });
  else if (members.length > 0 && members.every((member) => /^(size|data)$/.test(member))) {
    makeViews(variable, 'data', variable.type.isConst ? constant(deduced()) : deduced());
  }
}

/** What `object.method()` stands for; without a method, the elements that a subscript reaches. */
export function containerPart(
  context: Context,
  object: Expr,
  span: Span,
  method?: string,
): Expr | undefined {
  if (object.kind !== 'variable') return undefined;
  guessFromUses(context, object.variable, method === undefined);
  const { library = '', argument, kind }: CType = object.variable.type;
  if (kind === 'pointer' && method === undefined) return { ...object, type: object.variable.type };
  const accessor = ACCESSORS.get(library) ?? 'data';
  if (ACCESSORS.has(library) && argument && argument.kind !== 'logical') {
    const isOwnedArray = argument.kind === 'array' && accessor === 'get';
    makeViews(object.variable, accessor, isOwnedArray ? argument.element : argument);
  }
  const { elements, size } = views.get(object.variable) ?? {};
  const variable =
    (method ?? accessor) === accessor ? elements : method === 'size' ? size : undefined;
  return variable && { kind: 'variable', variable, type: variable.type, span };
}
