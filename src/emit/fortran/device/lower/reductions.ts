/** Intrinsics that combine or search elements, as loops in the forms that a reduction clause names. */

import type { Call, Expr } from '../../../../ir/code.js';
import type { Span } from '../../../../ir/source.js';
import type { Type } from '../../../../ir/types.js';
import { plus } from './arithmetic.js';
import {
  ALONG_DIMENSION,
  argumentOf,
  axesOf,
  dimensionOf,
  placeOf,
  type Axis,
  type Position,
} from './axes.js';
import { binary, cast, compare, element, intrinsic, literal, scalarOf, unary } from './build.js';
import type { Context } from './context.js';
import { elementAt } from './elements.js';

interface Reduction {
  /** Names the variable that holds the result. */
  readonly noun: string;
  readonly initial: (type: Type, span: Span) => Expr;
  readonly next: (sofar: Expr, value: Expr) => Expr;
}

const constant = (value: number) => (type: Type, span: Span) => literal(value, span, type);
const huge = (type: Type, span: Span): Expr => intrinsic('huge', type, span);
const lowest = (type: Type, span: Span): Expr => {
  const negated = unary('-', huge(type, span));
  return type.kind === 'integer' ? plus(negated, -1) : negated;
};
const by = (operator: Parameters<typeof binary>[0]) => (a: Expr, b: Expr) => binary(operator, a, b);
const call = (name: string) => (a: Expr, b: Expr) => intrinsic(name, a.type, a.span, a, b);

const SUM: Reduction = { noun: 'total', initial: constant(0), next: by('+') };
const ANY: Reduction = { noun: 'any', initial: constant(0), next: by('||') };

const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  sum: SUM,
  product: { noun: 'product', initial: constant(1), next: by('*') },
  maxval: { noun: 'largest', initial: lowest, next: call('max') },
  minval: { noun: 'smallest', initial: huge, next: call('min') },
  iall: { noun: 'bits', initial: constant(-1), next: call('iand') },
  iany: { noun: 'bits', initial: constant(0), next: call('ior') },
  iparity: { noun: 'bits', initial: constant(0), next: call('ieor') },
  any: ANY,
  all: { noun: 'all', initial: constant(1), next: by('&&') },
  parity: { noun: 'odd', initial: constant(0), next: by('neqv') },
  count: {
    ...SUM,
    noun: 'count',
    next: (sofar, value) => SUM.next(sofar, cast(value, sofar.type)),
  },
  norm2: { ...SUM, next: (sofar, x) => SUM.next(sofar, binary('**', x, literal(2, x.span))) },
};

/** The axes to run through, and where each step along them is in the arguments. */
interface Sweep {
  readonly axes: readonly Axis[];
  readonly whole: (along: readonly Position[]) => readonly Position[];
}

/** `kept` is the position in the result. */
function sweepOf(call: Call, kept: readonly Position[]): Sweep {
  const axes = axesOf(argumentOf(call, 0));
  const given = call.arguments[ALONG_DIMENSION.get(call.name) ?? 1];
  if (!given) return { axes, whole: (along) => along };
  const dim = dimensionOf(call, given, axes.length);
  return { axes: axes.slice(dim, dim + 1), whole: (along) => kept.toSpliced(dim, 0, ...along) };
}

function begin(reduction: Reduction, type: Type, context: Context, into?: Expr): Expr {
  const initial = reduction.initial(scalarOf(type), context.span);
  if (!into) return context.declare(reduction.noun, scalarOf(type), initial);
  context.assign(into, initial);
  return into;
}

/** Puts the place of each match in `places`: the first that is best, or the last with `back`. */
function locate(call: Call, sweep: Sweep, places: readonly Expr[], context: Context): void {
  const source = argumentOf(call, 0);
  const sought = call.name === 'findloc' ? argumentOf(call, 1) : undefined;
  const [mask, back] = call.arguments.slice(sought ? 3 : 2);
  const best = sought ?? context.hold('best', literal(0, call.span, scalarOf(source.type)));
  for (const place of places) context.assign(place, literal(0, call.span));
  const none = compare('==', places[0] ?? best, literal(0, call.span));
  const matches = (value: Expr): Expr => {
    const equal = compare(value.type.kind === 'logical' ? 'eqv' : '==', value, best);
    if (sought) return compare('&&', equal, back ? compare('||', none, back) : none);
    const better = compare('||', none, compare(call.name === 'maxloc' ? '>' : '<', value, best));
    return back ? compare('||', better, compare('&&', back, equal)) : better;
  };
  context.loops(sweep.axes, false, (along, inner) => {
    inner.branch(mask && elementAt(mask, sweep.whole(along), inner), (masked) => {
      const value = elementAt(source, sweep.whole(along), masked);
      masked.branch(matches(value), (found) => {
        if (!sought) found.assign(best, value);
        along.forEach((position, dim) => found.assign(places[dim] ?? best, placeOf(position)));
      });
    });
  });
}

/** `maxloc(a)` and its kin without `dim`: one place per dimension. */
export function locateAll(call: Call, context: Context): Expr {
  const sweep = sweepOf(call, []);
  const at = (place: number): Expr => literal(place, call.span);
  const axis = { first: at(1), last: at(sweep.axes.length) };
  const result = context.declareArray('place', scalarOf(call.type), [axis]);
  locate(
    call,
    sweep,
    sweep.axes.map((_, dim) => element(result, [at(dim + 1)])),
    context,
  );
  return result;
}

/** The element at `kept` of a reduction, or all of it if it is a scalar. `into` may hold it meanwhile. */
export function reduceAlong(
  call: Call,
  kept: readonly Position[],
  context: Context,
  into?: Expr,
): Expr {
  const sweep = sweepOf(call, kept);
  const reduction = REDUCTIONS[call.name];
  if (!reduction) {
    const place = into ?? context.declare('place', scalarOf(call.type));
    locate(call, sweep, [place], context);
    return place;
  }
  const result = begin(reduction, call.type, context, into);
  const mask = call.arguments[2];
  context.loops(sweep.axes, false, (along, inner) => {
    inner.branch(mask && elementAt(mask, sweep.whole(along), inner), (masked) => {
      const value = elementAt(argumentOf(call, 0), sweep.whole(along), masked);
      masked.assign(result, reduction.next(result, value));
    });
  });
  return call.name === 'norm2' ? intrinsic('sqrt', result.type, call.span, result) : result;
}

/** `dot_product`, or the element at `kept` of `matmul`. */
export function productElement(
  call: Call,
  kept: readonly Position[],
  context: Context,
  into?: Expr,
): Expr {
  const [left, right] = [argumentOf(call, 0), argumentOf(call, 1)];
  const logical = scalarOf(call.type).kind === 'logical';
  const reduction = logical ? ANY : SUM;
  const result = begin(reduction, call.type, context, into);
  const axes = axesOf(left);
  const [row, column] = [kept.slice(0, axes.length - 1), kept.slice(axes.length - 1)];
  context.loops(axes.slice(-1), false, (along, inner) => {
    const a = elementAt(left, [...row, ...along], inner);
    const b = elementAt(right, [...along, ...column], inner);
    const conjugates = call.name === 'dot_product' && a.type.kind === 'complex';
    const first = conjugates ? intrinsic('conjg', a.type, a.span, a) : a;
    inner.assign(
      result,
      reduction.next(result, binary(logical ? '&&' : '*', first, b, result.type)),
    );
  });
  return result;
}
