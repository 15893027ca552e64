/**
 * For each counted loop of device code: whether it may run in parallel, and which variables each
 * iteration then needs its own copy of. A directive's word is taken; `auto` loops and loops without a
 * directive must be proven independent. How they are then mapped is the business of `schedule.ts`.
 */

import type { Construct, CountedLoop, Expr, Stmt } from '../ir/code.js';
import type { Diagnostic } from '../ir/diagnostic.js';
import { clauseOf, clausesOf, governsLoop } from '../ir/directive.js';
import type { ComputeName, Directive, Item, ReductionOperator } from '../ir/directive.js';
import { textOf } from '../ir/source.js';
import type { Variable } from '../ir/types.js';
import {
  childrenOf,
  declaredBounds,
  declaredIn,
  listOf,
  operandsOf,
  present,
  rootOf,
  statementsIn,
  subexpressions,
} from '../ir/walk.js';
import { isToScalar, mayWrite, variablesOf, type Access } from './accesses.js';
import type { Analyses } from './analyses.js';
import { levelsOf, type Level } from './calls.js';
import { codes } from './codes.js';
import { dependenceOf } from './dependence.js';
import { leavingJumps } from './liveness.js';
import { reductionOver } from './reductions.js';

export interface Private {
  readonly variable: Variable;
  /** Absent if it was inferred. */
  readonly item?: Item;
  /** The copy starts with the outer value: some path reads it before it is assigned. */
  readonly initialised?: boolean;
}

export interface Reduction {
  readonly variable: Variable;
  readonly operator: ReductionOperator;
  /** Absent if it was inferred. */
  readonly item?: Item;
}

export interface LoopInfo {
  readonly loop: CountedLoop;
  /** The directive that governs it, directly or through `collapse` or `tile`. */
  readonly directive?: Directive;
  /** It is an inner loop of a `collapse` or a `tile`. */
  readonly collapsed: boolean;
  readonly levels: readonly Level[];
  readonly parallel: boolean;
  /** Why it runs in order, or that it was proven independent. */
  readonly reason?: string;
  /** It runs in order only because these variables may overlap: it is parallel where a test says that they do not. */
  readonly unlessApart?: readonly (readonly [Variable, Variable])[];
  /** Without its own index. Clauses stand on the outermost loop of their directive, and hold for a sequential loop too. */
  readonly privates: readonly Private[];
  readonly reductions: readonly Reduction[];
}

export interface LoopScope {
  /** `routine` for the orphaned loops of a procedure. */
  readonly kind: ComputeName | 'routine';
  /** The construct, or the routine's body. */
  readonly root: Stmt;
  /** Whether code after `root` may read what `root` leaves in a scalar. */
  outlives(variable: Variable): boolean;
  /** Whether a data clause makes all threads share a scalar. */
  isShared(variable: Variable): boolean;
  warn(diagnostic: Diagnostic): void;
}

interface Surroundings {
  readonly directive?: Directive;
  /** Loops that the directive still governs, this one included. */
  readonly remaining: number;
  readonly collapsed: boolean;
  readonly inParallel: boolean;
  /** What enclosing directives reduce. */
  readonly reducing: ReadonlyMap<Variable, ReductionOperator>;
  /** The privates of the governing directive. */
  readonly hidden: readonly Variable[];
}

export function itemVariable({ expr, text }: Item): Variable {
  const variable = rootOf(expr);
  if (variable) return variable;
  throw codes.refusal(
    'bad-item',
    expr.span,
    `\`${text}\` is not a variable`,
    'name a variable, a member or a section',
  );
}

export function privatesOf(
  directive: Directive,
  name: 'private' | 'firstprivate' = 'private',
): Private[] {
  return clausesOf(directive, name).flatMap(({ items }) =>
    items.map((item) => ({
      variable: itemVariable(item),
      item,
      initialised: name === 'firstprivate',
    })),
  );
}

export function reductionsOf(directive: Directive): Reduction[] {
  return clausesOf(directive, 'reduction').flatMap(({ items, operator }) =>
    items.map((item) => ({ variable: itemVariable(item), operator, item })),
  );
}

/** The statement that is all of `stmt`, inside any braces. */
export function soleStatement(stmt: Stmt): Stmt {
  const [only, ...rest] = listOf(stmt).filter(
    (each) => each.kind !== 'directive' && each.kind !== 'label',
  );
  return stmt.kind === 'block' && only && rest.length === 0 ? soleStatement(only) : stmt;
}

/** The counted loop that `stmt` is, under its directive if it has one. */
export function loopOf(stmt: Stmt): CountedLoop | undefined {
  const inner =
    stmt.kind === 'construct' && governsLoop(stmt.directive) ? soleStatement(stmt.body) : stmt;
  return inner.kind === 'counted' ? inner : undefined;
}

export function analyseLoops(scope: LoopScope, analyses: Analyses): Map<CountedLoop, LoopInfo> {
  const analyser = new LoopAnalyser(scope, analyses);
  analyser.visit(scope.root, {
    remaining: 0,
    collapsed: false,
    inParallel: false,
    reducing: new Map(),
    hidden: [],
  });
  return analyser.loops;
}

class LoopAnalyser {
  readonly loops = new Map<CountedLoop, LoopInfo>();

  constructor(
    private readonly scope: LoopScope,
    private readonly analyses: Analyses,
  ) {}

  visit(stmt: Stmt, around: Surroundings): void {
    let inner = around;
    if (stmt.kind === 'construct') inner = this.enter(stmt, around);
    else if (stmt.kind === 'counted') inner = this.counted(stmt, around);
    for (const child of childrenOf(stmt)) this.visit(child, inner);
  }

  private enter({ directive, body }: Construct, around: Surroundings): Surroundings {
    const reducing = new Map(around.reducing);
    const hidden = privatesOf(directive).map(({ variable }) => variable);
    for (const variable of hidden) reducing.delete(variable);
    for (const { variable, operator } of reductionsOf(directive)) reducing.set(variable, operator);
    if (!governsLoop(directive)) return { ...around, reducing };
    const depth =
      clauseOf(directive, 'collapse')?.depth ?? clauseOf(directive, 'tile')?.sizes.length ?? 1;
    const first = soleStatement(body);
    if (first.kind === 'counted') {
      checkDepth(first, depth, directive);
      return { ...around, directive, remaining: depth, collapsed: false, reducing, hidden };
    }
    if (first.kind !== 'loop') {
      throw codes.refusal(
        'not-a-loop',
        directive.span,
        `\`${directive.name}\` is not followed by a loop`,
        'move it to the line before its loop',
      );
    }
    if (!clauseOf(directive, 'seq') && this.scope.kind !== 'serial') {
      this.scope.warn(
        codes.warning(
          'loop-in-order',
          first.span,
          'this loop has no trip count that is known on entry, so it runs in order',
          'give it one integer index, a fixed bound and a fixed step',
        ),
      );
    }
    return { ...around, remaining: 0, reducing };
  }

  private counted(loop: CountedLoop, around: Surroundings): Surroundings {
    const governed = around.remaining > 0;
    const info = this.judge(
      loop,
      governed ? around : { ...around, directive: undefined, collapsed: false, hidden: [] },
    );
    this.loops.set(loop, info);
    return {
      ...around,
      remaining: around.remaining - 1,
      collapsed: true,
      inParallel: around.inParallel || info.parallel,
    };
  }

  private judge(loop: CountedLoop, around: Surroundings): LoopInfo {
    const { directive, collapsed } = around;
    const own = directive && !collapsed ? directive : undefined;
    const declared = {
      loop,
      directive,
      collapsed,
      levels: levelsOf(directive),
      privates: own ? privatesOf(own) : [],
      reductions: own ? reductionsOf(own) : [],
    };
    const inOrder = (reason: string): LoopInfo => ({ ...declared, parallel: false, reason });
    if (this.scope.kind === 'serial') return inOrder('the region is `serial`');
    if (directive && clauseOf(directive, 'seq')) return inOrder('its directive says `seq`');

    const asserted = this.isAsserted(loop, directive);
    const scalars = this.obstacle(loop) ?? this.scalars(loop, around, declared, asserted);
    if (typeof scalars === 'string') {
      if (asserted && directive) {
        this.scope.warn(
          codes.warning(
            'loop-in-order',
            loop.span,
            `this loop runs in order: ${scalars}`,
            'remove the cause, name temporaries in `private`, or write `seq`',
          ),
        );
      }
      return inOrder(scalars);
    }
    const info = { ...declared, ...scalars, parallel: true };
    if (loop.concurrent && !directive) return info;
    const locals = declaredIn(loop);
    const isOwn = (variable: Variable): boolean =>
      locals.has(variable) ||
      around.hidden.includes(variable) ||
      isPrivateThroughout(loop.body, variable, this.analyses.effects) ||
      [...info.privates, ...info.reductions].some((each) => each.variable === variable);
    const dependence = dependenceOf(
      loop,
      isOwn,
      asserted ? { ...this.analyses, aliasing: undefined } : this.analyses,
    );
    if (dependence.kind === 'carried') {
      const subject = `\`${textOf(dependence.access.expr.span).replace(/\s+/g, ' ')}\``;
      if (!asserted) {
        const claim = dependence.certain ? 'carries a dependence' : 'may carry a dependence';
        return inOrder(`${subject} ${claim} from one iteration to another`);
      }
      if (!dependence.certain) return info;
      // Nothing obliges us to partition an inner loop that names no level, so there the race can be avoided.
      const avoidable =
        around.inParallel &&
        !collapsed &&
        declared.levels.length === 0 &&
        !(directive && clauseOf(directive, 'independent'));
      this.scope.warn(
        codes.warning(
          'loop-dependence',
          dependence.access.expr.span,
          `iterations of the parallel \`${loop.index.name}\` loop race on ${subject}${avoidable ? '; the loop runs in order' : ''}`,
          'write `seq` on the loop, reduce into a scalar, or make the update `atomic`',
        ),
      );
      return avoidable
        ? inOrder(`${subject} carries a dependence from one iteration to another`)
        : info;
    }
    if (asserted) return info;
    if (!directive && this.analyses.effects.isImpure(loop.body))
      return inOrder('it has output or a call with unknown effects');
    if (dependence.kind === 'none') return { ...info, reason: 'proven independent' };
    const names = dependence.pairs.map(([a, b]) => `\`${a.name}\` and \`${b.name}\``).join(', ');
    return {
      ...info,
      parallel: false,
      unlessApart: dependence.pairs,
      reason: `${names} may overlap`,
    };
  }

  private isAsserted(loop: CountedLoop, directive: Directive | undefined): boolean {
    if (!directive) return loop.concurrent === true;
    if (clauseOf(directive, 'auto')) return false;
    // In `kernels`, a level says where the loop runs if it is parallel, not that it is.
    return (
      this.scope.kind !== 'kernels' ||
      loop.concurrent === true ||
      clauseOf(directive, 'independent') !== undefined
    );
  }

  /** What keeps the loop from being divided among threads at all. */
  private obstacle(loop: CountedLoop): string | undefined {
    const { effects } = this.analyses;
    const bounds = present([loop.bound, loop.step]);
    if (
      ![loop.index, ...bounds].every(
        ({ type }) =>
          type.kind === 'integer' || type.kind === 'deduced' || type.kind === 'character',
      )
    ) {
      return 'its index or its bound is not an integer';
    }
    if (leavingJumps(loop).length > 0 || leavingJumps(loop.body).some(({ how }) => how === 'break'))
      return 'a jump leaves it early';
    const assigned = variablesOf(
      effects.of(loop.body).filter((access) => isToScalar(access) && access.writes),
    );
    if (assigned.includes(loop.index)) return `its body assigns \`${loop.index.name}\``;
    const moving =
      loop.test === 'through'
        ? undefined
        : variablesOf(bounds.flatMap((bound) => effects.ofExpression(bound))).find(
            (each) => each === loop.index || assigned.includes(each),
          );
    return moving && `its bound depends on \`${moving.name}\`, which it assigns`;
  }

  /** Gives each scalar that the loop assigns a scope, or says which one has none. */
  private scalars(
    loop: CountedLoop,
    around: Surroundings,
    declared: Pick<LoopInfo, 'privates' | 'reductions'>,
    asserted: boolean,
  ): Pick<LoopInfo, 'privates' | 'reductions'> | string {
    const { effects, liveness } = this.analyses;
    const privates = [...declared.privates];
    const reductions = [...declared.reductions];
    const locals = declaredIn(loop);
    const isLive = (variable: Variable): boolean =>
      !around.hidden.includes(variable) &&
      liveness.isLiveAfter(this.scope.root, loop, variable, this.scope.outlives(variable));
    if (!around.directive && !loop.declaresIndex && isLive(loop.index))
      return `\`${loop.index.name}\` is read after it`;

    const accesses = effects.of(loop.body);
    for (const variable of variablesOf(accesses.filter(mayWrite))) {
      if (
        locals.has(variable) ||
        [...privates, ...reductions].some((each) => each.variable === variable)
      )
        continue;
      if (isPrivateThroughout(loop.body, variable, effects)) continue;
      const inherited = around.reducing.get(variable);
      const own = accesses.filter((access) => access.variable === variable && isToScalar(access));
      if (!own.some(mayWrite)) {
        const operator = inherited ?? declaredInside(loop.body, variable, effects);
        if (operator) reductions.push({ variable, operator });
        continue;
      }
      const exposed = liveness.readsIncoming([loop.body], variable);
      const operator = exposed
        ? (reductionOver(loop.body, variable, effects) ?? inherited)
        : undefined;
      if (operator ?? (around.collapsed && inherited)) {
        reductions.push({ variable, operator: operator ?? inherited ?? '+' });
      } else if (exposed && own.some((access) => access.atomic)) {
        if (!asserted) return `\`${variable.name}\` is updated atomically`;
      } else if (
        !exposed &&
        (isIndexIn(loop.body, variable)
          ? !!around.directive || !isLive(variable)
          : !isLive(variable))
      ) {
        privates.push({ variable });
      } else if (!asserted) {
        return exposed
          ? `\`${variable.name}\` carries a value from one iteration to the next`
          : `\`${variable.name}\` is read after it`;
      } else if (
        !own.some((access) => access.reads && !access.atomic) ||
        (exposed && (this.scope.isShared(variable) || isLive(variable)))
      ) {
        // A flag, or a scalar that the user shares on purpose: every thread sees the one copy.
      } else if (exposed) {
        privates.push({ variable, initialised: true });
      } else {
        return `its last value of \`${variable.name}\` is read after it`;
      }
    }
    return { privates, reductions };
  }
}

function checkDepth(loop: CountedLoop, depth: number, directive: Directive): void {
  if (depth === 1) return;
  const inner = listOf(soleStatement(loop.body))
    .map(loopOf)
    .find((each) => each !== undefined);
  if (!inner) {
    throw codes.refusal(
      'not-a-loop',
      loop.span,
      `\`${directive.text}\` needs another counted loop inside this one`,
      'lower the depth of `collapse` or `tile`',
    );
  }
  checkDepth(inner, depth - 1, directive);
}

function isIndexIn(stmt: Stmt, variable: Variable): boolean {
  return statementsIn(stmt).some((each) => each.kind === 'counted' && each.index === variable);
}

/** The operator of the inner `reduction` clauses, if they cover every use of an array or a record. */
function declaredInside(
  body: Stmt,
  variable: Variable,
  effects: Analyses['effects'],
): ReductionOperator | undefined {
  const whole = statementsIn(body).some(
    (each) =>
      each.kind === 'construct' &&
      reductionsOf(each.directive).some(
        (reduction) => reduction.variable === variable && reduction.item?.expr.kind === 'variable',
      ),
  );
  return whole ? reductionOver(body, variable, effects) : undefined;
}

/** Whether `stmt` uses the variable only inside constructs that make it private. */
export function isPrivateThroughout(
  stmt: Stmt,
  variable: Variable,
  effects: Analyses['effects'],
): boolean {
  const uses = (accesses: readonly { variable?: Variable }[]): boolean =>
    accesses.some((each) => each.variable === variable);
  if (!uses(effects.of(stmt))) return true;
  if (
    stmt.kind === 'construct' &&
    privatesOf(stmt.directive).some((each) => each.variable === variable)
  )
    return true;
  return (
    !uses(effects.ofHeader(stmt)) &&
    childrenOf(stmt).every((child) => isPrivateThroughout(child, variable, effects))
  );
}

/** The expressions in the subscripts of a clause's item. */
export function sectionBounds(item: Expr): Expr[] {
  if (item.kind !== 'element' && item.kind !== 'member') return [];
  return [...sectionBounds(item.base), ...operandsOf(item).slice(1)];
}

/** The reads that sizing the private sections, reduced sections and local arrays of `stmt` takes. */
export function clauseAccesses(stmt: Stmt, effects: Analyses['effects']): Access[] {
  const boundsOf = (each: Stmt): Expr[] => {
    if (each.kind === 'declaration')
      return each.declared.flatMap(({ variable }) => declaredBounds(variable));
    if (each.kind !== 'construct') return [];
    const clauses = clausesOf(each.directive, 'private', 'firstprivate', 'reduction');
    return clauses.flatMap(({ items }) => items).flatMap(({ expr }) => sectionBounds(expr));
  };
  return statementsIn(stmt)
    .flatMap(boundsOf)
    .flatMap((bound) => effects.ofExpression(bound));
}
