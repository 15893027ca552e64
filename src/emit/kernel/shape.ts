/** The grid and block of a kernel, as its launcher computes them. */

import { extentOf, printSum } from '../../analysis/extents.js';
import { leavingJumps } from '../../analysis/liveness.js';
import type { LoopInfo } from '../../analysis/loops.js';
import { isRectangular, type Axis, type Nest } from '../../analysis/schedule.js';
import type { Steps } from '../../analysis/steps.js';
import type { Expr } from '../../ir/code.js';
import { constantValue } from '../../ir/constant.js';
import { clauseOf } from '../../ir/directive.js';
import type { Variable } from '../../ir/types.js';
import { present } from '../../ir/walk.js';
import type { DeviceFunction } from './device-function.js';
import { indexSpace, startsAtZero, suitsGuard } from './nest.js';
import { operand, teamType } from './spelling.js';
import { WRITABLE } from './storage.js';
import type { BlockSizes } from './tiles.js';

/** What the user's clauses ask for, in the launcher's terms. A number is a constant. */
export interface Request {
  readonly gangs?: string | number;
  readonly workers?: string | number;
  readonly length?: string | number;
}

export interface Shape {
  /** The initialiser of the kernel's tunable constant, if its block size is one. */
  readonly constant?: string;
  /** Given that constant's name, the `acc2cuda::shape`. */
  expression(constant: string): string;
  /** Given the same, the most threads that a block can have. */
  bound?(constant: string): string;
  /** Launcher lines that it needs. */
  readonly setup: readonly string[];
  /** Axes that have a thread for every iteration. */
  readonly guarded: readonly Axis[];
}

type Block = Pick<Shape, 'constant' | 'expression' | 'bound'>;

export const DEFAULT_LENGTH = 128;
const DEFAULT_WORKERS = 4;
const MAX_THREADS = 1024;

export interface ShapeSetting {
  readonly fn: DeviceFunction;
  readonly steps: Steps;
  readonly request: Request;
  /** `--vector-length` */
  readonly defaultLength: number;
  readonly usesWarps: boolean;
}

export const ONE_THREAD: Shape = {
  expression: () => 'acc2cuda::gangs(1, 1)',
  setup: [],
  guarded: [],
};

function threadsOf(constant: string): string {
  return `acc2cuda::count(${constant})`;
}

/** A block of one dimension, or of warps. */
function linearBlock({ request, defaultLength, usesWarps }: ShapeSetting): Block {
  const { workers, length } = request;
  const factors = usesWarps
    ? [workers ?? DEFAULT_WORKERS]
    : workers === undefined
      ? [length ?? defaultLength]
      : [workers, length ?? 1];
  const maker = usesWarps ? 'acc2cuda::warps' : 'acc2cuda::threads';
  if (factors.some((factor) => typeof factor === 'string'))
    return {
      expression: () => `${maker}(${factors.join(' * ')})`,
      bound: () => String(MAX_THREADS),
    };
  const size = Math.max(
    1,
    Math.min(
      MAX_THREADS,
      factors.reduce<number>((product, factor) => product * Number(factor), 1),
    ),
  );
  return {
    constant: String(size),
    expression: (constant) => (usesWarps ? `${maker}(${constant}.x)` : constant),
    bound: usesWarps ? (constant) => `${constant}.x * acc2cuda::widest_warp` : threadsOf,
  };
}

/** `count` gangs, or as many as `nest` can use. */
export function gangsShape(setting: ShapeSetting, count: string | number | Nest): Shape {
  if (typeof count === 'object') return nestShape(count, setting, false);
  const block = linearBlock(setting);
  return {
    ...block,
    expression: (constant) => `acc2cuda::gangs(${block.expression(constant)}, ${String(count)})`,
    setup: [],
    guarded: [],
  };
}

function isKnown(loops: readonly LoopInfo[], nest: Nest, { steps, fn }: ShapeSetting): boolean {
  const indices = nest.loops.map(({ loop }) => loop.index);
  return loops.every(({ loop }) =>
    present([loop.first, loop.bound, loop.step]).every(
      (expr) =>
        steps.canCompute(expr) &&
        !fn.analyses.effects
          .ofExpression(expr)
          .some(({ variable }) => variable && indices.includes(variable)),
    ),
  );
}

function extentText({ loops }: Axis, nest: Nest, setting: ShapeSetting): string {
  if (!isKnown(loops, nest, setting)) return 'acc2cuda::unknown';
  const parts = indexSpace(loops, setting.fn);
  return parts.length === 1 ? parts.join('') : `{${parts.join(', ')}}`;
}

/** With `mayGuard`, nothing but the nest itself needs every thread to stay to the end. */
export function nestShape(nest: Nest, setting: ShapeSetting, mayGuard: boolean): Shape {
  const [axis] = nest.axes as [Axis];
  if (/^grid_[xyz]$/.test(axis.partition)) return flatShape(nest, setting, mayGuard);
  if (!axis.partition.startsWith('grid')) return gangsShape(setting, 1);
  const block = linearBlock(setting);
  const limit = setting.request.gangs === undefined ? [] : [String(setting.request.gangs)];
  const extent = extentText(axis, nest, setting);
  return {
    ...block,
    expression: (constant) =>
      `acc2cuda::teams<${teamType(nest.team)}>(${[block.expression(constant), extent, ...limit].join(', ')})`,
    setup: [],
    guarded: [],
  };
}

/** The block of a flat nest along x and y, if it is a constant. */
export function tileBlock(nest: Nest, setting: ShapeSetting): BlockSizes | undefined {
  const [x, y = 1] = flatBlock(byPartition(nest), setting).constant?.split(', ').map(Number) ?? [];
  return x === undefined ? undefined : [x, y];
}

export function tileShape(nest: Nest, setting: ShapeSetting, block: BlockSizes): Shape {
  const extents = byPartition(nest).map((axis) => extentText(axis, nest, setting));
  return {
    constant: block.slice(0, extents.length).join(', '),
    bound: threadsOf,
    expression: (constant) => `acc2cuda::cover_tiles(${[constant, ...extents].join(', ')})`,
    setup: [],
    guarded: [],
  };
}

function byPartition({ axes }: Nest): Axis[] {
  return axes.toSorted((a, b) => a.partition.localeCompare(b.partition));
}

function flatShape(nest: Nest, setting: ShapeSetting, mayGuard: boolean): Shape {
  const { fn } = setting;
  const axes = byPartition(nest);
  const tested = nest.axes.findIndex(({ loops }) => loops.some(({ unlessApart }) => unlessApart));
  const apart = fn.setting.names.fresh('apart');
  const block = flatBlock(axes, setting);
  const canGuard =
    mayGuard &&
    tested < 0 &&
    leavingJumps(nest.body).length === 0 &&
    isRectangular(nest.loops, fn.analyses);
  const suits = ({ loops }: Axis): boolean =>
    loops.length === 1 &&
    loops.every(({ loop }) => suitsGuard(loop)) &&
    isKnown(loops, nest, setting);
  const isFixed =
    block.constant !== undefined && Number.isInteger(Math.log2(parseInt(block.constant)));
  const guarded =
    !canGuard || !isFixed
      ? []
      : axes.length === 2 && axes.every(suits)
        ? nest.axes
        : axes.slice(0, 1).filter(suits);
  const extents = axes.map((axis) => {
    const extent = extentText(
      guarded.includes(axis) && startsAtZero(axis, nest, fn) ? fromZero(axis) : axis,
      nest,
      setting,
    );
    const dependsOnTest = tested >= 0 && nest.axes.indexOf(axis) >= tested;
    return dependsOnTest
      ? `${apart} ? acc2cuda::extent(${extent.replace(/^\{(.*)\}$/s, '$1')}) : acc2cuda::in_order`
      : extent;
  });
  const maker = guarded.length === 2 ? 'cover_all' : 'cover';
  return {
    ...block,
    expression: (constant) =>
      `acc2cuda::${maker}(${[block.expression(constant), ...extents].join(', ')})`,
    setup: tested < 0 ? [] : [`const bool ${apart} = ${apartTest(nest, fn)};`],
    guarded,
  };
}

function fromZero(axis: Axis): Axis {
  const loops = axis.loops.map((info) => {
    const { type, span } = info.loop.first;
    const first: Expr = { kind: 'literal', text: '0', value: 0, type, span };
    return { ...info, loop: { ...info.loop, first } };
  });
  return { ...axis, loops };
}

function flatBlock(axes: readonly Axis[], setting: ShapeSetting): Block {
  const { request, defaultLength } = setting;
  if (axes.length === 1) return linearBlock(setting);
  const directive = axes[0]?.loops[0]?.directive;
  const tile =
    directive &&
    clauseOf(directive, 'tile')?.sizes.map((size) => (size && constantValue(size.expr)) ?? 8);
  const hasVector = axes.some(({ loops }) =>
    loops.some(({ levels, collapsed }) => !collapsed && levels.includes('vector')),
  );
  const total = request.length ?? defaultLength;
  if (typeof total === 'string' || typeof request.workers === 'string') return linearBlock(setting);
  let sizes =
    hasVector || request.length !== undefined
      ? [total, request.workers ?? 1]
      : [Math.min(32, total), request.workers ?? Math.max(1, Math.floor(total / 32))];
  if (tile && tile.length > 1) sizes = tile.slice(0, 3);
  let left = MAX_THREADS;
  const fitted = sizes.map((size, index) => {
    const fits = Math.max(1, Math.min(size, left, index === 2 ? 64 : left));
    left = Math.floor(left / fits);
    return fits;
  });
  return { constant: fitted.join(', '), expression: (constant) => constant, bound: threadsOf };
}

/** True where no pair of the nest's `unlessApart` overlaps. */
function apartTest({ loops }: Nest, fn: DeviceFunction): string {
  const [{ loop: root }] = loops as [LoopInfo];
  const pairs = loops.flatMap(({ unlessApart }) => unlessApart ?? []);
  const tests = pairs.map(
    (pair) =>
      `acc2cuda::apart(${pair
        .toSorted((a, b) => a.name.localeCompare(b.name))
        .map((variable) => rangeOf(variable, root, fn))
        .join(', ')})`,
  );
  return [...new Set(tests)].join(' &&\n                   ');
}

function rangeOf(variable: Variable, root: LoopInfo['loop'], fn: DeviceFunction): string {
  const name = fn.name(variable);
  const isWhole = variable.type.kind === 'array' && variable.type.shape !== 'open';
  const extent = isWhole ? undefined : extentOf(variable, root, fn.analyses.effects, false);
  if (!extent) {
    const array = fn.scope.array(variable, WRITABLE);
    return `${array.data(name)}, ${array.data(name)} + ${array.count(name) ?? '0'}`;
  }
  const at = (sum: typeof extent.first, past: number): string => {
    const constant = sum
      .filter(({ factors }) => factors.length === 0)
      .reduce((total, { coefficient }) => total + coefficient, past);
    const terms = [
      ...sum.filter(({ factors }) => factors.length > 0),
      ...(constant === 0 ? [] : [{ coefficient: constant, factors: [] }]),
    ];
    return terms.length === 0
      ? name
      : `${name} + ${operand(printSum(terms, (factor) => operand(fn.expression(factor))))}`;
  };
  return `${at(extent.first, 0)}, ${at(extent.last, 1)}`;
}
