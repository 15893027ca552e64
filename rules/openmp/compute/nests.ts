/**
 * Gives loops their OpenMP constructs. Tightly nested parallel loops collapse into one. A nest takes
 * every level that is left, unless loops inside it are marked parallel: then it takes the teams, they
 * take the threads, and the innermost take the SIMD lanes.
 */

import { callsIn } from '../../../src/analysis/calls.js';
import type { LoopInfo } from '../../../src/analysis/loops.js';
import {
  isPrivateThroughout,
  privatesOf,
  type Reduction,
} from '../../../src/analysis/private-clauses.js';
import { groupedClauses, listClause, omp, type OmpClause } from '../../../src/emit/openmp/lines.js';
import type { Construct, Stmt } from '../../../src/ir/code.js';
import { constantValue } from '../../../src/ir/constant.js';
import { governsLoop } from '../../../src/ir/directive.js';
import { isScalar, type Variable } from '../../../src/ir/types.js';
import type { Procedure } from '../../../src/ir/unit.js';
import { childrenOf, declaredIn, statementsIn } from '../../../src/ir/walk.js';
import { atomicFrame } from '../atomic.js';
import { codes } from '../codes.js';
import type { Context } from '../context.js';
import { readSection, textOfSection } from '../sections.js';
import {
  collapses,
  infoOf,
  isPartialPrivate,
  obstacleTo,
  onlyStatement,
  type Loops,
} from './partition.js';
import { plainLoops } from './concurrent.js';
import type { Plan } from './plan.js';

/** The widest level that is still free. `league` also opens the teams, which `teams` finds open. */
export type Level = 'league' | 'teams' | 'threads' | 'lanes' | 'none';

/** A loop construct, before it is joined with any `target`. */
export interface Nest {
  readonly name: string;
  readonly clauses: readonly OmpClause[];
  /** The variables that its clauses make private, with its indices. */
  readonly privates: ReadonlySet<Variable>;
  readonly reduced: ReadonlySet<Variable>;
}

/** The construct whose threads run some code, and the privates that it must declare for the loops inside that run in order. */
export interface Owner {
  readonly body: Stmt;
  readonly level: Level;
  /** It divides a loop, so loops inside it that no directive marks stay as they are. */
  readonly isLoop: boolean;
  readonly hoisted: Set<Variable>;
  /** A directive was written inside it. */
  hasConstructs: boolean;
}

export function ownerOf(body: Stmt, level: Level, isLoop = false): Owner {
  return { body, level, isLoop, hoisted: new Set(), hasConstructs: false };
}

export class Nests {
  constructor(
    private readonly loops: Loops,
    private readonly plan: Plan,
    private readonly procedure: Procedure,
    private readonly context: Context,
    /** Private sections of the construct, of which there is one copy. */
    private readonly sharedSections: readonly Variable[] = [],
  ) {}

  /** The analysis of `stmt`, if it is a loop that OpenMP can divide. */
  divisible(stmt: Stmt): LoopInfo | undefined {
    const info = infoOf(stmt, this.loops);
    return info?.parallel ? this.unlessHindered(info) : undefined;
  }

  unlessHindered(info: LoopInfo): LoopInfo | undefined {
    const obstacle = obstacleTo(info, this.sharedSections, this.context);
    if (obstacle === undefined) return info;
    if (!this.plan.reasons.has(info.loop)) {
      this.plan.reasons.set(info.loop, obstacle);
      const help =
        'write a plain loop whose private and reduced data are scalars, or arrays declared with their size';
      this.context.warn(
        codes.warning(
          'openmp-in-order',
          info.loop.span,
          `this loop runs in order: ${obstacle}`,
          help,
        ),
      );
    }
    return undefined;
  }

  /** Plans the loops and atomics in `stmt`, which the threads of `owner` run. */
  visit(stmt: Stmt, owner: Owner): void {
    if (stmt.kind === 'other' && this.context.isFortran) return;
    const info = this.chosen(stmt, owner);
    if (info) {
      const level = owner.level === 'teams' && !isGangLoop(info) ? 'threads' : owner.level;
      const { name, clauses } = this.nest(info, level);
      this.plan.surround(stmt, { before: [omp(name, clauses)], after: [] });
      owner.hasConstructs = true;
      return;
    }
    if (stmt.kind === 'counted' && !stmt.declaresIndex && owner.isLoop)
      owner.hoisted.add(stmt.index);
    for (const child of childrenOf(stmt)) this.visit(child, owner);
    if (stmt.kind === 'construct') this.inOrder(stmt, owner);
  }

  /** Plans a loop and all inside it. The caller writes the construct. One that `mayRunInOrder` takes nothing that an `if` clause cannot turn off. */
  nest(info: LoopInfo, level: Level, mayRunInOrder = false): Nest {
    const nest = this.collapsed(info, level);
    for (const { loop } of nest)
      if (loop.concurrent && this.context.isFortran)
        this.plan.rewrite(plainLoops(loop, this.context) ?? []);
    const { body } = (nest.at(-1) ?? info).loop;
    const owner = ownerOf(body, mayRunInOrder ? 'none' : this.levelInside(nest, body, level), true);
    this.visit(body, owner);
    owner.hasConstructs ||= mayRunInOrder;
    const name = this.nameOf(nest, level, owner);
    for (const { loop } of nest) this.plan.schedules.set(loop, name);

    const locals = declaredIn(info.loop);
    const indices = nest.map(({ loop }) => loop.index);
    const reduced = new Set(info.reductions.map(({ variable }) => variable));
    const isListed = (variable: Variable) =>
      !locals.has(variable) && !indices.includes(variable) && !reduced.has(variable);
    const declared = nest.flatMap(({ privates }) => privates);
    const first = declared
      .filter(({ initialised }) => initialised)
      .map(({ variable }) => variable)
      .filter(isListed);
    const plain = [...declared.map(({ variable }) => variable), ...owner.hoisted].filter(
      (each) => isListed(each) && !first.includes(each),
    );
    const clauses = [
      ...listClause('collapse', nest.length > 1 ? [String(nest.length)] : []),
      ...listClause('private', this.names(plain)),
      ...listClause('firstprivate', this.names(first)),
      ...this.reductionClauses(info.reductions),
    ];
    return { name, clauses, privates: new Set([...indices, ...plain, ...first]), reduced };
  }

  names(variables: Iterable<Variable>): string[] {
    return [...variables].map((variable) => this.context.syntax.nameOf(variable, this.procedure));
  }

  reductionClauses(reductions: readonly Reduction[]): OmpClause[] {
    const { context, procedure } = this;
    const items = reductions.map(({ variable, operator, item }) => {
      const whole = {
        expr: { kind: 'variable', variable, type: variable.type, span: variable.declaredAt },
        text: context.syntax.nameOf(variable, procedure),
      } as const;
      // Fortran reduces whole arrays only.
      const section = readSection(context.isFortran ? whole : (item ?? whole), {
        context,
        procedure,
      });
      return {
        modifier: context.syntax.operator(operator),
        text: textOfSection(section, { context, procedure }),
      };
    });
    return groupedClauses('reduction', items);
  }

  /** The loop that `stmt` is, if it gets a construct under `owner`. */
  private chosen(stmt: Stmt, owner: Owner): LoopInfo | undefined {
    const info = infoOf(stmt, this.loops);
    if (!info?.parallel || owner.level === 'none' || info.collapsed) return undefined;
    // A loop under a directive is planned there, and one that a macro makes with others has no line of its own.
    if (
      stmt.kind === 'counted' &&
      (info.directive || owner.isLoop || !this.context.editor.startsLine(stmt.span))
    )
      return undefined;
    if (owner.level === 'lanes' && !(this.suitsLanes(info.loop.body) && hasPlainClauses([info])))
      return undefined;
    return this.unlessHindered(info);
  }

  /** An atomic, or a loop that runs in order, whose private variables must not be those of the code around it. */
  private inOrder(construct: Construct, owner: Owner): void {
    const { effects, liveness } = this.context.analyses;
    const isAtomic = construct.directive.name === 'atomic';
    if (isAtomic) this.plan.surround(construct, atomicFrame(construct));
    const privates = governsLoop(construct.directive)
      ? privatesOf(construct.directive).filter((each) => !isPartialPrivate(each))
      : [];
    const locals = declaredIn(owner.body);
    const clashing = privates
      .map(({ variable }) => variable)
      .filter((variable) => {
        if (isPrivateThroughout(owner.body, variable, effects)) {
          if (!locals.has(variable)) owner.hoisted.add(variable);
          return false;
        }
        return (
          !isScalar(variable.type) ||
          liveness.isLiveAfter(owner.body, construct, variable, !owner.isLoop)
        );
      });
    // No atomic may stand directly in a `teams` region.
    if (clashing.length > 0 || (isAtomic && owner.level === 'teams')) {
      const clauses = [
        { name: 'num_threads', arguments: ['1'] },
        ...listClause('private', this.names(clashing)),
      ];
      this.plan.surround(construct, {
        before: [omp('parallel', clauses)],
        after: [{ kind: 'end', name: 'parallel' }],
      });
    }
    owner.hasConstructs ||= isAtomic || clashing.length > 0;
  }

  private collapsed(info: LoopInfo, level: Level): LoopInfo[] {
    const nest = [info];
    for (let stmt = onlyStatement(info.loop); stmt;) {
      const inner = infoOf(stmt, this.loops);
      // A CPU has few threads, and its inner loop should stay whole to be vectorised.
      const isWanted =
        inner?.collapsed === true || (this.context.style.offloads && level !== 'lanes');
      const isAsFree = inner?.parallel === true || (!info.parallel && isSubsetOfPairs(inner, info));
      if (
        !inner ||
        !isAsFree ||
        !isWanted ||
        !collapses(nest, inner) ||
        obstacleTo(inner, [], this.context)
      )
        break;
      nest.push(inner);
      stmt = onlyStatement(inner.loop);
    }
    return nest;
  }

  private levelInside(nest: readonly LoopInfo[], body: Stmt, level: Level): Level {
    const { simd } = this.context.style;
    if (level === 'lanes' || level === 'none') return 'none';
    if (level === 'threads') return simd ? 'lanes' : 'none';
    const hasVector = nest.some(({ levels }) => levels.includes('vector'));
    const marksMore = statementsIn(body).some(
      (stmt) => stmt.kind === 'construct' && this.divisible(stmt),
    );
    return !hasVector && (marksMore || this.callsParallelRoutine(body)) ? 'threads' : 'none';
  }

  private callsParallelRoutine(body: Stmt): boolean {
    const { calls } = this.context.analyses;
    const definitions = callsIn(body).flatMap((call) => calls.deviceDefinitions(call));
    return definitions.some((procedure) =>
      calls
        .routineOf(procedure)
        ?.clauses.some(({ name }) => name === 'worker' || name === 'vector'),
    );
  }

  /** Code that SIMD lanes can run side by side: no directives, output, or procedures that may hold either. */
  private suitsLanes(body: Stmt): boolean {
    const isPlain = (stmt: Stmt) =>
      stmt.kind !== 'construct' &&
      stmt.kind !== 'other' &&
      !(stmt.kind === 'jump' && stmt.how !== 'continue' && stmt.how !== 'break');
    const { effects, calls } = this.context.analyses;
    return (
      statementsIn(body).every(
        (stmt) => isPlain(stmt) || (this.context.style.offloads && this.isDroppedLoop(stmt)),
      ) &&
      !effects.isImpure(body) &&
      callsIn(body).every((call) =>
        calls
          .deviceDefinitions(call)
          .every(
            (each) =>
              !each.hasDirectives &&
              callsIn(each.body).every(({ callee }) => callee.kind === 'intrinsic'),
          ),
      )
    );
  }

  private isDroppedLoop(stmt: Stmt): boolean {
    return (
      stmt.kind === 'construct' &&
      governsLoop(stmt.directive) &&
      !infoOf(stmt, this.loops)?.parallel &&
      privatesOf(stmt.directive).length === 0
    );
  }

  private nameOf(nest: readonly LoopInfo[], level: Level, owner: Owner): string {
    const { simd, loop, offloads } = this.context.style;
    if (level === 'lanes') return 'simd';
    const teams = level === 'league' ? 'teams ' : '';
    const isPlain = !owner.hasConstructs && hasPlainClauses(nest) && this.suitsLanes(owner.body);
    const isOutermost = level === 'league' || level === 'teams';
    if (loop && isPlain) return isOutermost ? `${teams}loop` : 'parallel loop';
    if (owner.level === 'threads') return `${teams}distribute`;
    // On a CPU, `simd` pays on an innermost loop that was written for it.
    const isVector = nest.length === 1 && nest.some(({ levels }) => levels.includes('vector'));
    const lanes = simd && isPlain && (offloads || isVector) ? ' simd' : '';
    return `${isOutermost ? `${teams}distribute ` : ''}parallel for${lanes}`;
  }
}

export function isGangLoop({ levels }: LoopInfo): boolean {
  return levels.length === 0 || levels.includes('gang');
}

/** `simd` and `loop` have no `firstprivate`, and compilers reduce arrays badly across lanes. */
function hasPlainClauses(nest: readonly LoopInfo[]): boolean {
  return nest.every(
    ({ privates, reductions }) =>
      privates.every(({ initialised, variable }) => !initialised && !isSizedAtRunTime(variable)) &&
      reductions.every(({ variable }) => isScalar(variable.type)),
  );
}

function isSizedAtRunTime({ type }: Variable): boolean {
  if (type.kind !== 'array') return false;
  const bounds = type.dimensions.map(({ upper, length }) => upper ?? length);
  return bounds.some((bound) => !bound || constantValue(bound) === undefined);
}

/** The test that lets `outer` run in parallel does so for `inner` too. */
function isSubsetOfPairs(inner: LoopInfo | undefined, outer: LoopInfo): boolean {
  const isTested = (pair: readonly Variable[]) =>
    outer.unlessApart?.some((other) => pair.every((variable) => other.includes(variable)));
  return inner?.unlessApart?.every(isTested) ?? false;
}
