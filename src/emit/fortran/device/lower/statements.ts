/** Lowers device code to scalar statements and loops. Variables and jump targets keep their identity. */

import { isElemental } from '../../../../frontend/fortran/forms.js';
import type {
  Assign,
  Call,
  Construct,
  Declaration,
  Expr,
  GeneralLoop,
  OtherStmt,
  Stmt,
} from '../../../../ir/code.js';
import { computeKind, governsLoop } from '../../../../ir/directive.js';
import type { Type, Variable } from '../../../../ir/types.js';
import { expressionsIn, listOf, statementsIn } from '../../../../ir/walk.js';
import type { Callees } from '../callees.js';
import { codes } from '../codes.js';
import { assignArray, lowerWhere } from './assignment.js';
import { argumentOf, axesOf, isArray, signedCount } from './axes.js';
import { block, intrinsic, partOf, sameType, scalarOf, unary, use } from './build.js';
import { assignItems, forEachItem, initialise, isDescribed, isScalarItem } from './constructors.js';
import { Context } from './context.js';
import { elementAt } from './elements.js';
import { lowerForall } from './forall.js';
import { boundsOf, mapParts, variablesOf } from './map.js';
import { isPointer } from './overlap.js';
import { simplify } from './simplify.js';

/** The items of a `print` that do not end its line. */
export const PRINT_PART = 'print-part';

/** The variables that `stmt` names, also as indices and in the bounds of what it declares. */
export function variablesIn(stmt: Stmt): Set<Variable> {
  const named = expressionsIn(stmt).flatMap((e) => (e.kind === 'variable' ? [e.variable] : []));
  const found = new Set(named);
  for (const each of statementsIn(stmt)) if (each.kind === 'counted') found.add(each.index);
  for (const each of statementsIn(stmt)) {
    if (each.kind !== 'declaration') continue;
    const used = each.declared.filter(({ variable }) => found.has(variable));
    const bounds = used.flatMap(({ variable }) => boundsOf(variable.type));
    for (const variable of bounds.flatMap(variablesOf)) found.add(variable);
  }
  return found;
}

function ownsMemory(type: Type): boolean {
  const record = scalarOf(type);
  if (record.kind !== 'record') return false;
  return record.definition.fields.some((field) =>
    isDescribed(field) ? !isPointer(field) : ownsMemory(field.type),
  );
}

export class Lowering {
  private readonly used: ReadonlySet<Variable>;
  private readonly root: Context;

  /** `kept` are variables to declare even if `code` does not name them. */
  constructor(
    private readonly code: Stmt,
    callees: Callees,
    kept: readonly Variable[] = [],
  ) {
    this.used = new Set([...variablesIn(code), ...kept]);
    this.root = new Context(code.span, callees, new Set([...this.used].map(({ name }) => name)));
  }

  lowered(): Stmt {
    const { code } = this;
    const stmts = this.statement(code, false);
    const [only] = stmts;
    if (stmts.length === 1 && only) return only;
    throw codes.refusal(
      'fortran-device-array',
      code.kind === 'construct' ? code.body.span : code.span,
      'the limits of this loop need an array operation, which must come before the loop starts',
      'compute the limits into scalars before the directive',
    );
  }

  /** `alone` says that one thread runs the statement, once. */
  private statement(stmt: Stmt, alone: boolean): Stmt[] {
    if (stmt.kind === 'block') {
      return [{ ...stmt, body: stmt.body.flatMap((each) => this.scoped(each, alone)) }];
    }
    if (stmt.kind === 'construct') return this.construct(stmt);
    const context = this.root.nested(partOf(stmt.span));
    this.lower(stmt, context, alone);
    const [first, ...rest] = context.out;
    if (!first || context.out.some(({ span }) => span === stmt.span)) return context.out;
    return [{ ...first, span: stmt.span }, ...rest];
  }

  /** Temporaries end with their statement, so that no jump passes over one. */
  private scoped(stmt: Stmt, alone: boolean): Stmt[] {
    const stmts = this.statement(stmt, alone);
    const declares =
      stmt.kind !== 'declaration' && stmts.some(({ kind }) => kind === 'declaration');
    return declares ? [block(stmts, partOf(stmt.span))] : stmts;
  }

  private single(stmt: Stmt, alone = false): Stmt {
    const stmts = this.statement(stmt, alone);
    return stmts.length === 1 && stmts[0] ? stmts[0] : block(stmts, partOf(stmt.span));
  }

  /** What a loop's limits or an atomic's operands need comes before their directive. */
  private construct(construct: Construct): Stmt[] {
    const { directive, body } = construct;
    if (!governsLoop(directive) && directive.name !== 'atomic') {
      return [{ ...construct, body: this.single(body, computeKind(directive) === 'kernels') }];
    }
    const [only, other] = listOf(body);
    const stmts = this.statement(only && !other ? only : body, false);
    return [...stmts.slice(0, -1), { ...construct, body: stmts.at(-1) ?? body }];
  }

  private lower(stmt: Stmt, context: Context, alone: boolean): void {
    if (stmt.kind === 'expression' && stmt.expr.kind === 'assign') {
      this.assignment(stmt.expr, context, alone);
    } else if (stmt.kind === 'expression' && stmt.expr.kind === 'call') {
      this.call(stmt.expr, context);
    } else if (stmt.kind === 'declaration') {
      this.declaration(stmt, context);
    } else if (stmt.kind === 'loop') {
      context.out.push(this.whileLoop(stmt, context));
    } else if (stmt.kind === 'other') {
      this.other(stmt, context);
    } else {
      const lowered = mapParts(
        stmt,
        (expr) => simplify(expr, context),
        (inner) => this.single(inner),
      );
      context.out.push(lowered);
    }
  }

  private other(stmt: OtherStmt, context: Context): void {
    switch (stmt.form) {
      case 'where':
        return lowerWhere(stmt, context);
      case 'forall':
        return lowerForall(stmt, (nest) => context.out.push(...listOf(this.single(nest))), context);
      case 'print':
        return print(stmt, context);
      default:
        context.out.push(stmt);
    }
  }

  private assignment({ target, value, span }: Assign, context: Context, alone: boolean): void {
    if (ownsMemory(target.type)) {
      throw codes.refusal(
        'fortran-device-statement',
        span,
        'this assignment would allocate the allocatable components of its target',
        'assign the components one by one',
      );
    }
    if (assignItems(target, value, context)) return;
    if (isArray(target))
      return assignArray(simplify(target, context), simplify(value, context), context);
    const accumulates =
      alone &&
      target.kind === 'variable' &&
      !target.variable.aliased &&
      sameType(target.type, value.type) &&
      !variablesOf(value).includes(target.variable);
    const result = simplify(value, context, accumulates ? target : undefined);
    if (result !== target) context.assign(simplify(target, context), result);
  }

  private call(call: Call, context: Context): void {
    if (call.callee.kind === 'intrinsic' && call.name === 'mvbits') {
      const target = argumentOf(call, 3);
      const operands = [0, 1, 2, 3, 4].map((index) => argumentOf(call, index));
      const value = intrinsic('mvbits', target.type, call.span, ...operands);
      return this.assignment(
        { kind: 'assign', target, value, type: target.type, span: call.span },
        context,
        false,
      );
    }
    const callee = context.callees.of(call);
    const made = simplify(call, context);
    if (made.kind !== 'call' || (callee && !isElemental(callee))) return;
    const array = callee && made.arguments.find(isArray);
    context.loops(array ? axesOf(array) : [], false, (positions, inner) => {
      const scalars = made.arguments.map((each) => each && elementAt(each, positions, inner));
      inner.out.push({
        kind: 'expression',
        expr: { ...made, arguments: scalars },
        span: inner.span,
      });
    });
  }

  private declaration(declaration: Declaration, context: Context): void {
    const declared = declaration.declared.filter(({ variable }) => this.used.has(variable));
    if (declared.length === 0) return;
    context.out.push({ ...declaration, declared: declared.map(({ variable }) => ({ variable })) });
    for (const { variable, initial } of declared) {
      const target = use(variable, context.span);
      if (!initial) initialise(target, context);
      else
        this.assignment(
          {
            kind: 'assign',
            target,
            value: fitted(initial, target),
            type: target.type,
            span: context.span,
          },
          context,
          false,
        );
    }
  }

  /** A condition that needs statements is tested inside the loop, after them. */
  private whileLoop(loop: GeneralLoop, context: Context): Stmt {
    const before = context.nested();
    const condition = loop.condition && simplify(loop.condition, before);
    const body = this.single(loop.body);
    if (!condition || before.out.length === 0) return { ...loop, condition, body };
    before.branch(unary('!', condition), ({ out, span }) => {
      out.push({ kind: 'jump', how: 'break', target: loop.span, span });
    });
    return {
      ...loop,
      condition: undefined,
      body: block([block(before.out, context.span), body], context.span),
    };
  }
}

/** An initial value lists the elements in order, whatever the rank of its variable. */
function fitted(initial: Expr, target: Expr): Expr {
  const axes = axesOf(target);
  if (axes.length < 2 || initial.kind !== 'other') return initial;
  const extents = axes.map(signedCount);
  const shape: Expr = { ...initial, operands: extents };
  return intrinsic('reshape', target.type, initial.span, initial, shape);
}

function print(stmt: OtherStmt, context: Context): void {
  if (stmt.reads.every(isScalarItem)) {
    context.out.push({ ...stmt, reads: stmt.reads.map((item) => simplify(item, context)) });
    return;
  }
  forEachItem(stmt.reads, context, (item, { out, span }) => {
    out.push({ ...stmt, form: PRINT_PART, reads: [item], span });
  });
  context.out.push({ ...stmt, reads: [], span: context.span });
}
