/** How C arrays and pointers reach a kernel. */

import { constant, pointerTo, targetOf, type CType } from '../../../frontend/c/c-types.js';
import type { Variable } from '../../../ir/types.js';
import type { ArrayCode, Qualifiers } from '../../device-syntax.js';
import {
  dimensionsOf,
  hasStandIn,
  isCompileTime,
  leafOf,
  lengthOf,
  runTimeDimensions,
} from './shapes.js';
import type { TypePrinter } from './types.js';

function withoutConst(type: CType): CType {
  if (type.kind === 'array') return { ...type, element: withoutConst(type.element) };
  return { ...type, isConst: false };
}

/** `acc2cuda::vla<T, rank>` for a pointer to rows whose extents vary at run time. */
export class RunTimeRows {
  /** The dimensions that the view holds. */
  readonly dimensions: ReturnType<typeof runTimeDimensions>;
  /** What its data pointer points at. */
  readonly item: CType;

  constructor(
    private readonly types: TypePrinter,
    type: CType,
  ) {
    this.dimensions = runTimeDimensions(type);
    this.item = this.dimensions.at(-1)?.element ?? targetOf(type) ?? type;
  }

  get viewType(): string {
    return `acc2cuda::vla<${this.types.declare(this.item, '', true)}, ${String(this.dimensions.length + 1)}>`;
  }

  pointer(name = ''): string {
    return this.types.declare(pointerTo(this.item), name);
  }
}

export interface ArraySite {
  readonly types: TypePrinter;
  readonly cpp: boolean;
  readonly name: string;
}

/** `target` is what the variable's first subscript reaches. */
export function arrayCode(
  site: ArraySite,
  variable: Variable,
  target: CType,
  { readOnly, restrict }: Qualifiers,
): ArrayCode {
  const { types, name } = site;
  const pointer = pointerTo(readOnly ? constant(target) : target);
  const inner = dimensionsOf(target);
  const element = withoutConst(inner.at(-1)?.element ?? target);
  const elementType = types.name(element);
  const elementPointer = (): string => types.name(pointerTo(element));
  const rows = new RunTimeRows(types, pointer);
  const rank = rows.dimensions.length;
  const count = (array: string): string | undefined => {
    if (variable.type.kind !== 'array') return undefined;
    const extents = [variable.type, ...inner].map((dimension, index) => {
      const length = lengthOf(dimension);
      if (index > 0 && index <= rank) return `${array}.extent(${String(index)})`;
      return length && isCompileTime(length) ? `(${types.length(length)})` : undefined;
    });
    const known = extents.filter((extent) => extent !== undefined);
    return known.length === extents.length ? `(size_t)${known.join(' * ')}` : undefined;
  };
  if (rank > 0) {
    const extents = rows.dimensions.map((_, index) => `${name}_extent${String(index + 1)}`);
    return {
      launcherParameters: [
        rows.pointer(`${name}_data`),
        ...extents.map((extent) => `long long ${extent}`),
      ],
      setup: [`${rows.viewType} ${name}(${[`${name}_data`, ...extents].join(', ')});`],
      declare: (array) => `${rows.viewType} ${array}`,
      elementType,
      data: (array) => `(${elementPointer()})${array}.data()`,
      count,
      over: (array, elements) => `${array}.over((${rows.pointer()})(${elements}))`,
    };
  }
  const converts = site.cpp && hasStandIn(leafOf(target));
  const isPlain = inner.length === 0;
  return {
    launcherParameters: [
      converts ? types.host.declare(pointer, `${name}_host`) : types.declare(pointer, name),
    ],
    setup: converts
      ? [`${types.declare(pointer, name)} = (${types.name(pointer)})${name}_host;`]
      : [],
    declare: (array) => types.declare(pointer, restrict ? `__restrict__ ${array}` : array),
    elementType,
    data: (array) =>
      isPlain && !readOnly && !target.isConst ? array : `(${elementPointer()})${array}`,
    count,
    over: (_, elements) => (isPlain ? elements : `(${types.name(pointer)})(${elements})`),
  };
}
