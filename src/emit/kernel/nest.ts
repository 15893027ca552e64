/** The loops of a nest, divided among threads, with the private copies of each iteration. */

import { pathTo } from '../../analysis/liveness.js';
import type { LoopInfo } from '../../analysis/loops.js';
import type { Axis, Nest } from '../../analysis/schedule.js';
import type { CountedLoop, Element, Stmt } from '../../ir/code.js';
import { constantValue, fixedValue } from '../../ir/constant.js';
import { expressionsIn } from '../../ir/walk.js';
import { wrapList, type Writer } from '../writer.js';
import type { DeviceFunction } from './device-function.js';
import { operand } from './spelling.js';
import { declareCopy } from './storage.js';

const SECTOR_BYTES = 32;
/** More idle threads than this would cost what aligning the others gains. */
const WIDEST_MARGIN = 8;

function isUnitStep({ step }: CountedLoop): boolean {
  return !step || fixedValue(step) === 1;
}

/** The first index, as the index's own type holds it. */
function firstOf({ first, index }: CountedLoop, fn: DeviceFunction): string {
  const [from, to] = [first.type, index.type];
  const isAlike =
    from.kind === 'integer' &&
    to.kind === 'integer' &&
    from.bytes <= to.bytes &&
    (from.bytes < to.bytes ? !to.unsigned : !from.unsigned === !to.unsigned);
  const isSmall =
    to.kind === 'integer' &&
    !to.unsigned &&
    to.bytes >= 4 &&
    fixedValue(first) !== undefined &&
    from.kind === 'integer' &&
    !from.unsigned;
  const widens =
    to.kind === 'integer' && from.kind === 'integer' && from.bytes < to.bytes && to.bytes > 4;
  return (isAlike || isSmall) && !widens
    ? fn.expression(first)
    : `static_cast<${fn.scope.typeName(to)}>(${fn.expression(first)})`;
}

/** The arguments that name a loop's iterations: `first, bound` where that is enough. */
export function iterationsOf(loop: CountedLoop, fn: DeviceFunction): string[] {
  const ends = [firstOf(loop, fn), fn.expression(loop.bound)];
  if (loop.test === '<' && isUnitStep(loop)) return ends;
  const step = loop.step && !isUnitStep(loop) ? fn.expression(loop.step) : undefined;
  const stride = loop.test === '>=' ? (step ? `-(long long)${operand(step)}` : '-1') : step;
  const maker = {
    '<': 'below',
    '>': 'above',
    '<=': 'through',
    '>=': 'through',
    through: 'through',
  }[loop.test];
  return [`acc2cuda::${maker}(${[...ends, ...(stride === undefined ? [] : [stride])].join(', ')})`];
}

/** The same for loops that are dealt out together. */
export function indexSpace(loops: readonly LoopInfo[], fn: DeviceFunction): string[] {
  const each = loops.map(({ loop }) => iterationsOf(loop, fn));
  const [only, ...others] = each;
  if (only && others.length === 0) return only;
  return [
    `acc2cuda::collapse(${each.map((parts) => (parts.length === 1 ? parts[0] : `acc2cuda::below(${parts.join(', ')})`)).join(', ')})`,
  ];
}

/** Whether the loop's index can be one thread's coordinate, with a test that no overflow defeats. */
export function suitsGuard(loop: CountedLoop): boolean {
  const types = [loop.index.type, loop.first.type, loop.bound.type];
  const width = loop.index.type.kind === 'integer' ? loop.index.type.bytes : 0;
  return (
    width >= 4 &&
    loop.test !== '>' &&
    loop.test !== '>=' &&
    isUnitStep(loop) &&
    types.every((type) => type.kind === 'integer' && !type.unsigned && type.bytes <= width)
  );
}

/** Names the outer values that private copies start with, before the copies hide them. */
export function saveInitialValues(nest: Nest, fn: DeviceFunction, out: Writer): void {
  const initialised = nest.privates.filter((copy) => copy.initialised);
  for (const { variable } of initialised)
    out.line(`const auto ${fn.companion(variable, 'initial')} = ${fn.name(variable)};`);
}

/** `guarded` axes have a thread for every iteration, so they need a test and no loop. */
export function printNest(
  nest: Nest,
  fn: DeviceFunction,
  out: Writer,
  body: (stmt: Stmt) => void,
  guarded: readonly Axis[] = [],
): void {
  saveInitialValues(nest, fn, out);
  const isUsed = (loop: CountedLoop): boolean =>
    fn.uses(nest.body, loop.index) ||
    nest.loops.some(
      (other) =>
        other.loop !== loop &&
        fn.analyses.effects.ofHeader(other.loop).some(({ variable }) => variable === loop.index),
    );
  const inside = (): void => {
    for (const copy of nest.privates.filter(({ variable }) => fn.uses(nest.body, variable)))
      declareCopy(copy, nest.team, nest.body, fn, out);
    body(nest.body);
    const labels = nest.loops.flatMap(({ loop }) => fn.scope.loopLabels(loop).next ?? []);
    for (const label of labels) out.line(`${label}:;`);
  };
  const open = ([axis, ...inner]: readonly Axis[]): void => {
    if (!axis) {
      inside();
      return;
    }
    const [first, ...others] = axis.loops.map(({ loop }) => loop);
    for (const { loop } of axis.loops)
      if (loop !== nest.loops[0]?.loop) out.each(commentsOf(loop, nest, fn));
    const declaration = (loop: CountedLoop): string =>
      `${isUsed(loop) ? '' : '[[maybe_unused]] '}${fn.scope.typeName(loop.index.type)} ${fn.name(loop.index)}`;
    const at = fn.setting.names.fresh('at');
    const variable = first && others.length === 0 ? declaration(first) : `const auto ${at}`;
    out.braced(
      wrapList(`for (${variable} : acc2cuda::${axis.partition}`, indexSpace(axis.loops, fn), ')'),
      () => {
        if (others.length > 0)
          axis.loops.forEach(({ loop }, index) =>
            out.line(`${declaration(loop)} = ${at}[${String(index)}];`),
          );
        open(inner);
      },
    );
  };
  fn.scoped(() => {
    for (const { loop } of nest.loops) fn.settle(loop.index, 'thread');
    printGuards(guarded, nest, fn, out);
    open(nest.axes.filter((axis) => !guarded.includes(axis)));
  });
}

/** The comments above an inner loop of a nest, or above its directive. */
function commentsOf(loop: CountedLoop, { loops }: Nest, fn: DeviceFunction): readonly string[] {
  const outer = loops[loops.findIndex((info) => info.loop === loop) - 1]?.loop;
  const path = outer ? (pathTo(outer.body, loop) ?? []) : [];
  return path
    .filter(({ kind }) => kind !== 'block')
    .flatMap((stmt) => fn.scope.commentsBefore(stmt));
}

/**
 * Whether the threads on x are numbered from zero, though the loop starts a little later. Each warp
 * then starts on a sector wherever its row does, which saves one sector in five.
 */
export function startsAtZero(
  { partition, loops: [info] }: Axis,
  nest: Nest,
  fn: DeviceFunction,
): boolean {
  const first = info && fixedValue(info.loop.first);
  if (partition !== 'grid_x' || first === undefined || first < 0 || first > WIDEST_MARGIN)
    return false;
  const elements = expressionsIn(nest.body).filter((expr) => expr.kind === 'element');
  const hasAlignedRows = ({ base: { type }, type: element }: Element): boolean => {
    if (!('bytes' in element)) return true;
    const length = type.kind === 'array' ? type.dimensions[0]?.length : undefined;
    return (((length && constantValue(length)) ?? 1) * element.bytes) % SECTOR_BYTES === 0;
  };
  return (
    fn.analyses.unit.language !== 'fortran' &&
    (nest.axes.length === 1 || elements.every(hasAlignedRows))
  );
}

function printGuards(axes: readonly Axis[], nest: Nest, fn: DeviceFunction, out: Writer): void {
  const outside = axes.flatMap((axis) => {
    const [{ loop }] = axis.loops as [LoopInfo];
    const { index, first, bound, test } = loop;
    const [name, type, letter] = [
      fn.name(index),
      fn.scope.typeName(index.type),
      axis.partition.slice(-1),
    ];
    const isWide = index.type.kind === 'integer' && index.type.bytes > 4;
    const block = letter === 'y' ? 'acc2cuda::block_row()' : `blockIdx.${letter}`;
    const thread = `${isWide ? `static_cast<${type}>(${block})` : block} * blockDim.${letter} + threadIdx.${letter}`;
    const start = operand(fn.expression(first));
    const fromZero = fixedValue(first) === 0;
    const skipsSome = !fromZero && startsAtZero(axis, nest, fn);
    const isNegative = !isWide && (constantValue(first) ?? 0) < 0;
    const offset = isNegative ? `unsigned${start.startsWith('(') ? start : `(${start})`}` : start;
    out.each(loop === nest.loops[0]?.loop ? [] : commentsOf(loop, nest, fn));
    out.line(`const ${type} ${name} = ${fromZero || skipsSome ? '' : `${offset} + `}${thread};`);
    const end =
      bound.kind === 'binary' && '+-*/'.includes(bound.operator)
        ? fn.expression(bound)
        : operand(fn.expression(bound));
    // Past the end of its type the sum wraps, to below the first index.
    const mayBeBelow = skipsSome || (!isWide && !(fromZero && test === '<'));
    return [
      ...(mayBeBelow ? [`${name} < ${start}`] : []),
      `${name} ${test === '<' ? '>=' : '>'} ${end}`,
    ];
  });
  if (outside.length > 0)
    out.line(`if (${outside.join(' || ')})`).indented(() => out.line('return;'));
}
