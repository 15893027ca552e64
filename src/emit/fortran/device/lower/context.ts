/** What the lowering of one statement works with: its place, and the means to make variables and loops. */

import type { Expr, Stmt } from '../../../../ir/code.js';
import { fixedValue } from '../../../../ir/constant.js';
import type { Span } from '../../../../ir/source.js';
import { INT, LONG, type Type, type Variable } from '../../../../ir/types.js';
import type { Callees } from '../callees.js';
import { fromOne, signedCount, type Axis, type Position } from './axes.js';
import { assignment, block, madeVariable, use } from './build.js';

export type LoopBody = (positions: Position[], inner: Context) => void;

export class Context {
  /** The statements made so far. */
  readonly out: Stmt[] = [];

  constructor(
    readonly span: Span,
    readonly callees: Callees,
    /** Names that an index must not take. */
    private readonly taken: ReadonlySet<string>,
  ) {}

  /** A context for statements that go somewhere else. */
  nested(span = this.span, taken = this.taken): Context {
    return new Context(span, this.callees, taken);
  }

  declare(name: string, type: Type, initial?: Expr): Expr {
    const variable = madeVariable('temporary', name, type, this.span);
    this.out.push({ kind: 'declaration', declared: [{ variable, initial }], span: this.span });
    return use(variable, this.span);
  }

  /** An array with as many elements as `axes` have. */
  declareArray(name: string, element: Type, axes: readonly Axis[]): Expr {
    const dimensions = axes.map(unitAxis).map(({ first, last }) => ({ lower: first, upper: last }));
    return this.declare(name, { kind: 'array', element, dimensions, shape: 'explicit' });
  }

  assign(target: Expr, value: Expr): void {
    this.out.push(assignment(target, value, this.span));
  }

  /** The value as of now. An array must be one that C++ can assign: the result of a function. */
  hold(name: string, value: Expr): Expr {
    if (value.type.kind !== 'array') return this.declare(name, value.type, value);
    const held = this.declare(name, value.type);
    this.assign(held, value);
    return held;
  }

  /** `if (condition)`, around what the callbacks add to the contexts that they are given. */
  branch(
    condition: Expr | undefined,
    then: (inner: Context) => void,
    otherwise?: (inner: Context) => void,
  ): void {
    if (!condition) return then(this);
    const arm = (fill: (inner: Context) => void): Stmt => {
      const inner = this.nested();
      fill(inner);
      return block(inner.out, this.span);
    };
    const arms = { then: arm(then), otherwise: otherwise && arm(otherwise) };
    this.out.push({ kind: 'if', condition, ...arms, span: this.span });
  }

  /** A loop per axis, the first innermost. `concurrent` says that the iterations are independent. */
  loops(axes: readonly Axis[], concurrent: boolean, body: LoopBody): void {
    const taken = new Set(this.taken);
    const levels = axes.map(unitAxis).map((axis) => ({ axis, index: this.index(axis, taken) }));
    const inner = this.nested(this.span, taken);
    const { span } = this;
    body(
      levels.map(({ axis, index }) => ({
        index: use(index, span),
        first: axis.start ?? axis.first,
      })),
      inner,
    );
    let stmts = inner.out;
    for (const { axis, index } of levels) {
      const header = { index, declaresIndex: true, first: axis.first, bound: axis.last };
      const body = block(stmts, span);
      stmts = [{ kind: 'counted', ...header, test: 'through', concurrent, body, span }];
    }
    this.out.push(...stmts);
  }

  private index({ first, last }: Axis, taken: Set<string>): Variable {
    let name = ['i', 'j', 'k'].find((each) => !taken.has(each));
    for (let n = 1; name === undefined || taken.has(name); n++) name = `i${String(n)}`;
    taken.add(name);
    const isLong = (bound: Expr): boolean => {
      const value = fixedValue(bound);
      if (value !== undefined) return Math.abs(value) >= 2 ** 31 - 1;
      return 'bytes' in bound.type && bound.type.bytes === 8;
    };
    const type = isLong(first) || isLong(last) ? LONG : INT;
    return madeVariable('index', name, type, this.span);
  }
}

function unitAxis(axis: Axis): Axis {
  return axis.step ? fromOne(signedCount(axis)) : axis;
}
