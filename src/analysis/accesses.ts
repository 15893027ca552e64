/**
 * What code reads and writes. An access is a variable and a path into it; what the path cannot
 * follow (an address that is taken, an argument of a call) is an inexact access to all below it.
 */

import type { Call, Expr, Range, Stmt } from '../ir/code.js';
import { elementOf, type Type, type Variable } from '../ir/types.js';
import { expressionsOf, operandsOf, present } from '../ir/walk.js';

/** A field's name, or the terms of one subscript (none for `*p`), or a range of them. */
export type PathStep = string | readonly Expr[] | Range;

export interface Access {
  /** Absent where the address is computed in a way that names no variable. */
  readonly variable?: Variable;
  readonly expr: Expr;
  /** Slowest subscript first. */
  readonly path: readonly PathStep[];
  /** Pointers followed: 0 for the variable's own storage. */
  readonly depth: number;
  readonly reads: boolean;
  readonly writes: boolean;
  readonly exact: boolean;
  /** Its address is handed on, to a pointer or to a call, without a promise not to write. */
  readonly escapes?: 'pointer' | 'call';
  /** Only its address or its shape is taken here. */
  readonly untouched?: 'address' | 'shape';
  readonly atomic?: boolean;
  /** Made inside a called procedure. */
  readonly inCallee?: boolean;
}

export interface Use {
  readonly reads: boolean;
  readonly writes: boolean;
}

/** What a call does, as far as its callers can see. */
export interface CallEffects {
  /** Per argument: what is done to the data behind it; undefined if only its value is taken. */
  readonly arguments: readonly (ArgumentUse | undefined)[];
  readonly globals: readonly Access[];
  /** It prints, allocates, stops or does something unknown: it must run exactly once. */
  readonly impure: boolean;
}

export interface ArgumentUse extends Use {
  readonly byReference?: 'array' | 'scalar';
  /** The parameter's type says that it is not written. */
  readonly isConst: boolean;
}

const READ: Use = { reads: true, writes: false };
const WRITE: Use = { reads: false, writes: true };
const UPDATE: Use = { reads: true, writes: true };

const INQUIRY = /^(size|[lu]bound|shape|allocated|associated)$/;

type Place = Pick<Access, 'variable' | 'path' | 'depth'>;

export function isSubscript(step: PathStep | undefined): step is readonly Expr[] {
  return Array.isArray(step);
}

function holdsAddress(type: Type): boolean {
  return type.kind === 'pointer' || type.kind === 'array';
}

export function pointsToConst(type: Type): boolean {
  return holdsAddress(type) && elementOf(type).isConst === true;
}

export class AccessCollector {
  readonly found: Access[] = [];

  /** `arraysAreValues`: a bare array means all of its elements, as in Fortran, not its address. */
  constructor(
    private readonly effectsOf: (call: Call) => CallEffects,
    private readonly arraysAreValues: boolean,
  ) {}

  /** The accesses of `stmt` itself, without its children's. */
  header(stmt: Stmt): void {
    if (stmt.kind === 'other') {
      for (const expr of stmt.reads) this.value(expr);
      for (const expr of stmt.writes) this.designator(expr, UPDATE, { exact: false });
    } else if (stmt.kind === 'declaration') {
      for (const { variable, initial } of stmt.declared) {
        if (!initial) continue;
        if (variable.byReference) this.designator(initial, READ, handedOn(variable.type.isConst));
        else this.value(initial, variable.type);
        this.variable(variable, stmt, WRITE);
      }
    } else {
      for (const expr of expressionsOf(stmt)) this.value(expr);
      if (stmt.kind === 'counted') this.variable(stmt.index, stmt, WRITE);
    }
  }

  /** `into` is the type of what receives the value. */
  value(expr: Expr, into?: Type): void {
    switch (expr.kind) {
      case 'variable':
      case 'element':
      case 'member':
        if (this.isAddress(expr)) this.address(expr, READ, handedOn(into && pointsToConst(into)));
        else this.designator(expr, READ, { exact: expr.type.kind !== 'array' });
        return;
      case 'assign':
        this.value(expr.value, expr.target.type);
        this.designator(expr.target, expr.operator ? UPDATE : WRITE, {
          exact: expr.target.type.kind !== 'array',
        });
        return;
      case 'call':
        this.call(expr);
        return;
      case 'unary':
        if (expr.operator === '&') this.address(expr, READ, handedOn(into && pointsToConst(into)));
        else this.plainOperands(expr);
        return;
      case 'binary':
        if (expr.type.kind !== 'pointer') this.plainOperands(expr);
        else for (const operand of operandsOf(expr)) this.value(operand, into);
        return;
      default:
        for (const operand of operandsOf(expr)) this.value(operand);
    }
  }

  /** Operands of an operator that yields no address: a pointer among them is only compared. */
  private plainOperands(expr: Expr): void {
    for (const operand of operandsOf(expr)) {
      const compared = operand.type.kind === 'pointer' && operand.kind === 'variable';
      if (compared) this.designator(operand, READ);
      else this.value(operand);
    }
  }

  private isAddress({ type }: Expr): boolean {
    return !this.arraysAreValues && holdsAddress(type);
  }

  private variable(variable: Variable, { span }: Stmt, use: Use): void {
    this.designator({ kind: 'variable', variable, type: variable.type, span }, use);
  }

  private designator(expr: Expr, use: Use, extra: Partial<Access> = {}): void {
    const place = this.place(expr);
    if (!place && !use.writes) return;
    this.add(expr, place ?? { path: [], depth: 1 }, use, extra);
  }

  private add(expr: Expr, place: Place, use: Use, extra: Partial<Access>): void {
    if (place.variable?.constant) return;
    const { variable, path, depth } = place;
    const { exact = true, escapes, untouched, inCallee } = extra;
    const { reads, writes } = use;
    this.found.push({
      variable,
      expr,
      path,
      depth,
      reads,
      writes,
      exact,
      escapes,
      untouched,
      atomic: false,
      inCallee,
    });
  }

  /** Records a use of whatever the address `expr` leads to. */
  private address(expr: Expr, use: Use, extra: Partial<Access>): void {
    if (expr.kind === 'unary' && expr.operator === '&') {
      const place = this.place(expr.operand);
      // The address of an element reaches its neighbours too.
      const path = isSubscript(place?.path.at(-1)) ? place.path.slice(0, -1) : place?.path;
      if (place && path) this.add(expr.operand, { ...place, path }, use, extra);
    } else {
      const { place } = this.pointee(expr);
      if (place.variable || use.writes) this.add(expr, place, use, extra);
    }
  }

  /** Where a designator is. Records the reads that finding it takes. */
  private place(expr: Expr): Place | undefined {
    if (expr.kind === 'variable') return { variable: expr.variable, path: [], depth: 0 };
    if (expr.kind === 'member') {
      const base = this.place(expr.base);
      return base && { ...base, path: [...base.path, expr.field] };
    }
    if (expr.kind === 'element') {
      const { place, offsets } = this.pointee(expr.base);
      for (const operand of operandsOf(expr).slice(1)) this.value(operand);
      const steps: PathStep[] = expr.subscripts
        .map((each) => (each.kind === 'range' ? each : [...(offsets ?? []), each]))
        .reverse();
      if (steps.length === 0) steps.push(offsets ?? []);
      return {
        ...place,
        path: [...place.path, ...(offsets ? steps : [{ kind: 'range' as const }])],
      };
    }
    // A call that yields a reference, such as operator[], designates some part of its object.
    if (expr.kind === 'call' && expr.arguments[0] && expr.callee.kind !== 'intrinsic') {
      this.call(expr);
      const base = new AccessCollector(this.effectsOf, false).place(expr.arguments[0]);
      return base && { ...base, depth: base.depth + 1, path: [...base.path, { kind: 'range' }] };
    }
    this.value(expr);
    return undefined;
  }

  /** What an array or pointer expression points into, and at which offsets if they are known. */
  private pointee(expr: Expr): { place: Place; offsets?: Expr[] } {
    if (expr.kind === 'binary' && (expr.operator === '+' || expr.operator === '-')) {
      const swapped = holdsAddress(expr.right.type);
      const [base, offset] = swapped ? [expr.right, expr.left] : [expr.left, expr.right];
      this.value(offset);
      const { place, offsets } = this.pointee(base);
      const term: Expr =
        expr.operator === '+'
          ? offset
          : { ...offset, kind: 'unary', operator: '-', operand: offset };
      return { place, offsets: offsets && [...offsets, term] };
    }
    if (expr.kind === 'cast' || expr.kind === 'assign' || expr.kind === 'unary') {
      const inner = new AccessCollector(this.effectsOf, false);
      inner.value(expr.kind === 'assign' ? expr.target : expr);
      this.value(expr);
      const { variable, path, depth } = inner.found.at(-1) ?? { path: [], depth: 1 };
      return { place: { variable, path, depth } };
    }
    const place = this.place(expr);
    if (!place) return { place: { path: [], depth: 1 } };
    if (expr.type.kind === 'array') return { place, offsets: [] };
    this.add(expr, place, READ, {});
    return { place: { ...place, depth: place.depth + 1 }, offsets: [] };
  }

  private call(call: Call): void {
    const effects = this.effectsOf(call);
    call.arguments.forEach((argument, index) => {
      if (!argument) return;
      if (index === 0 && argument.kind === 'variable' && this.isInquiry(call)) {
        this.designator(argument, { reads: false, writes: false }, { untouched: 'shape' });
        return;
      }
      const use = effects.arguments[index];
      const extra = { exact: false, escapes: use?.isConst ? undefined : ('call' as const) };
      if (use?.byReference && isDesignator(argument)) this.reference(argument, use, extra);
      else if (use && this.isAddress(argument)) this.address(argument, use, extra);
      else this.value(argument);
    });
    for (const access of effects.globals) {
      this.found.push({ ...access, expr: call, path: [], exact: false, inCallee: true });
    }
  }

  private isInquiry({ callee, name, arguments: all }: Call): boolean {
    const asksOfTwo = name === 'associated' && all[1] !== undefined;
    return this.arraysAreValues && callee.kind === 'intrinsic' && INQUIRY.test(name) && !asksOfTwo;
  }

  private reference(argument: Expr, use: ArgumentUse, extra: Partial<Access>): void {
    if (
      use.byReference === 'array' &&
      argument.kind === 'element' &&
      argument.type.kind !== 'array'
    ) {
      // Sequence association: the element stands for the rest of its array.
      this.address({ ...argument, kind: 'unary', operator: '&', operand: argument }, use, extra);
      return;
    }
    const exact = !holdsAddress(argument.type) && argument.type.kind !== 'record';
    this.designator(argument, use, { ...extra, exact });
    if (argument.type.kind === 'pointer') this.address(argument, use, extra);
  }
}

function handedOn(isConst: boolean | undefined): Partial<Access> {
  return { exact: false, untouched: 'address', escapes: isConst ? undefined : 'pointer' };
}

function isDesignator({ kind }: Expr): boolean {
  return kind === 'variable' || kind === 'element' || kind === 'member';
}

export function variablesOf(accesses: readonly Access[]): Variable[] {
  return [...new Set(present(accesses.map(({ variable }) => variable)))];
}

/** Whether the access may change `variable` itself, rather than what it points to. */
export function assigns(access: Access, variable: Variable): boolean {
  return access.variable === variable && access.depth === 0 && access.writes;
}

/** Whether the access changes its data, or lets something else do so. */
export function mayWrite(access: Access): boolean {
  return access.writes || access.escapes === 'pointer';
}

/** Whether the access is to the value of a scalar or a pointer, rather than to an array's or a record's data. */
export function isToScalar({ variable, depth }: Access): boolean {
  const kind = variable?.type.kind;
  return depth === 0 && kind !== undefined && kind !== 'array' && kind !== 'record';
}

/** Whether device code that makes `accesses` can take the variable's data as `const`. */
export function isReadOnly(variable: Variable, accesses: readonly Access[]): boolean {
  const { kind } = elementOf(variable.type);
  // Constness would spread to members and methods, and to what an assignment of the pointer gives it.
  if (kind === 'record' || kind === 'pointer' || variable.type.kind === 'deduced') return false;
  return !accesses.some(
    (access) => access.variable === variable && (access.writes || access.escapes),
  );
}
