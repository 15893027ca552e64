/** How C arrays and pointers reach a kernel. */

import { constant, pointerTo, targetOf, type CType } from '../../../frontend/c/c-types.js';
import type { Expr } from '../../../ir/code.js';
import type { ArrayCode, KernelCode, Qualifiers } from '../../device-syntax.js';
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
  /** Whether code has asked for an outermost extent that is known only at run time, which is then passed too. */
  readonly isMeasured: boolean;
  /** That extent, as device code spells it. */
  measure(length: Expr): string;
}

/** The name of the parameter that holds an extent. */
export function extentName(array: string, dimension: number): string {
  return `${array}_extent${String(dimension)}`;
}

function countOf(site: ArraySite, type: CType, array: string): string | undefined {
  const rank = runTimeDimensions(type).length;
  const extents = dimensionsOf(type).map((dimension, index) => {
    const length = lengthOf(dimension);
    if (index > 0 && index <= rank) return `${array}.extent(${String(index)})`;
    return (
      length && (isCompileTime(length) ? `(${site.types.length(length)})` : site.measure(length))
    );
  });
  return extents.length === 0 || extents.includes(undefined)
    ? undefined
    : `(size_t)${extents.join(' * ')}`;
}

type Access = Omit<ArrayCode, 'elementType' | 'count'>;

function viewCode(
  { name }: ArraySite,
  rows: RunTimeRows,
  restrict: boolean,
  elements: string,
): Access {
  const inParts = (array: string, qualifier: string): KernelCode => {
    const extents = rows.dimensions.map((_, index) => extentName(array, index + 1));
    return {
      parameters: [
        rows.pointer(`${qualifier}${array}_data`),
        ...extents.map((extent) => `long long ${extent}`),
      ],
      arguments: [
        `${array}.data()`,
        ...extents.map((_, index) => `${array}.extent(${String(index + 1)})`),
      ],
      setup: [`${rows.viewType} ${array}(${[`${array}_data`, ...extents].join(', ')});`],
    };
  };
  const { parameters, setup } = inParts(name, '');
  return {
    launcherParameters: parameters,
    setup,
    // A compiler heeds `__restrict__` on a parameter, and not on a member.
    kernelCode: (array) => inParts(array, restrict ? '__restrict__ ' : ''),
    declare: (array) => `${rows.viewType} ${array}`,
    data: (array) => `(${elements})${array}.data()`,
    over: (array, pointer) => `${array}.over((${rows.pointer()})(${pointer}))`,
  };
}

function pointerCode(
  { types, name, cpp }: ArraySite,
  target: CType,
  restrict: boolean,
  elements: string,
): Access {
  const pointer = pointerTo(target);
  const converts = cpp && hasStandIn(leafOf(target));
  const isFlat = target.kind !== 'array';
  return {
    launcherParameters: [
      converts ? types.host.declare(pointer, `${name}_host`) : types.declare(pointer, name),
    ],
    setup: converts
      ? [`${types.declare(pointer, name)} = (${types.name(pointer)})${name}_host;`]
      : [],
    declare: (array) => types.declare(pointer, restrict ? `__restrict__ ${array}` : array),
    data: (array) => (isFlat && !target.isConst ? array : `(${elements})${array}`),
    over: (_, address) => (isFlat ? address : `(${types.name(pointer)})(${address})`),
  };
}

/** `type` is the array's or the pointer's. */
export function arrayCode(
  site: ArraySite,
  type: CType,
  { readOnly, restrict }: Qualifiers,
): ArrayCode {
  const { types, name } = site;
  const declared = targetOf(type) ?? type;
  const target = readOnly ? constant(declared) : declared;
  const element = withoutConst(dimensionsOf(target).at(-1)?.element ?? target);
  const elements = types.name(pointerTo(element));
  const rows = new RunTimeRows(types, pointerTo(target));
  const access =
    rows.dimensions.length > 0
      ? viewCode(site, rows, restrict, elements)
      : pointerCode(site, target, restrict, elements);
  const code = {
    ...access,
    elementType: types.name(element),
    count: (array: string) => countOf(site, type, array),
  };
  if (!site.isMeasured) return code;
  const extent = extentName(name, 0);
  return {
    ...code,
    launcherParameters: [...code.launcherParameters, `long long ${extent}`],
    kernelCode(array, earlier) {
      const parts = code.kernelCode?.(array, earlier) ?? {
        parameters: [code.declare(array)],
        arguments: [array],
        setup: [],
      };
      return {
        ...parts,
        parameters: [...parts.parameters, `long long ${extent}`],
        arguments: [...parts.arguments, extent],
      };
    },
  };
}
