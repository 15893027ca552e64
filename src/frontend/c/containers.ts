/**
 * A container that owns or views contiguous elements cannot go to a device, but its elements can.
 * `v[i]`, `v.data()` and `v.size()` lower to variables that stand for the host's `v.data()` and `v.size()`.
 */

import type { Expr } from '../../ir/code.js';
import type { Span } from '../../ir/source.js';
import { hostName, type Variable } from '../../ir/types.js';
import { constant, pointerTo, SIZE, targetOf, type CType } from './c-types.js';

/** The method that gives the address of the elements. */
const ACCESSORS: Readonly<Record<string, string>> = {
  vector: 'data',
  span: 'data',
  unique_ptr: 'get',
  shared_ptr: 'get',
};

const views = new WeakMap<Variable, { readonly elements: Variable; readonly size: Variable }>();

function viewsOf(
  container: Variable,
  accessor: string,
  element: CType,
): { elements: Variable; size: Variable } {
  const known = views.get(container);
  if (known) return known;
  const { name, declaredAt, type } = container;
  const base = { storage: 'local', declaredAt, aliased: true } as const;
  const host = hostName(container);
  const isConst = type.isConst && (type as CType).library === 'vector';
  const made = {
    elements: {
      ...base,
      name,
      designator: `${host}.${accessor}()`,
      type: pointerTo(isConst ? constant(element) : element),
    },
    size: {
      ...base,
      name: `${name}_size`,
      designator: `${host}.size()`,
      type: constant(SIZE),
      aliased: false,
    },
  };
  views.set(container, made);
  return made;
}

/** What `object.method()` stands for; without a method, the elements that a subscript reaches. */
export function containerPart(object: Expr, span: Span, method?: string): Expr | undefined {
  const { library = '', argument }: CType = object.type;
  const accessor = Object.hasOwn(ACCESSORS, library) ? ACCESSORS[library] : undefined;
  if (object.kind !== 'variable' || !accessor || !argument || argument.kind === 'logical')
    return undefined;
  const element =
    argument.kind === 'array' && accessor === 'get' ? (targetOf(argument) ?? argument) : argument;
  const { elements, size } = viewsOf(object.variable, accessor, element);
  const variable =
    (method ?? accessor) === accessor ? elements : method === 'size' ? size : undefined;
  return variable && { kind: 'variable', variable, type: variable.type, span };
}
