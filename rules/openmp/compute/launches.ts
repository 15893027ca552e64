/**
 * Chooses the shape of a region: the one that keeps its meaning with the most parallelism. That is a
 * construct for each nest where the region can be cut; otherwise a league of teams that each run all
 * of it, where gangs need not see each other's work; and otherwise one team.
 */

import type { LoopInfo } from '../../../src/analysis/loops.js';
import { privatesOf, reductionsOf, type Reduction } from '../../../src/analysis/private-clauses.js';
import type { Region } from '../../../src/analysis/scoping.js';
import { BRACES, nestFrames, type Frame } from '../../../src/emit/openmp/editor.js';
import { listClause, omp, type OmpClause } from '../../../src/emit/openmp/lines.js';
import type { Stmt } from '../../../src/ir/code.js';
import { governsLoop } from '../../../src/ir/directive.js';
import type { Variable } from '../../../src/ir/types.js';
import type { Context } from '../context.js';
import { apartTest } from './apart.js';
import { Gangs } from './gangs.js';
import { Nests, ownerOf, type Level } from './nests.js';
import { infoOf, isPartialPrivate } from './partition.js';
import type { Plan } from './plan.js';
import { segmentsOf, type Segment } from './segments.js';
import type { Settled } from './sharing.js';
import { sizeClauses } from './sizes.js';

/** One construct, before its data and queue clauses. */
export interface Launch extends Omit<Settled, 'mapped'> {
  /** What follows `target`. */
  readonly name: string;
  readonly clauses: readonly OmpClause[];
  readonly statements: readonly Stmt[];
  /** Directives inside it, around its statements. */
  readonly inside?: Frame;
  /** Statements around it. */
  readonly outside?: Frame;
}

/** Enough teams to fill a GPU, where a count must be written and no clause gives one. */
const MANY_TEAMS = '1024';
const NONE: ReadonlySet<Variable> = new Set();
const WORKSHARE: Frame = {
  before: [omp('parallel workshare')],
  after: [{ kind: 'end', name: 'parallel workshare' }],
};

class Shaper {
  private readonly nests: Nests;
  private readonly gangs: Gangs;

  constructor(
    private readonly region: Region,
    private readonly plan: Plan,
    private readonly context: Context,
  ) {
    const { directive } = region.construct;
    const own = [
      ...(governsLoop(directive) ? [] : privatesOf(directive)),
      ...privatesOf(directive, 'firstprivate'),
    ];
    const sections = own.filter(isPartialPrivate).map(({ variable }) => variable);
    this.nests = new Nests(region.loops, plan, region.procedure, context, sections);
    this.gangs = new Gangs(region, this.nests, context.analyses.effects);
  }

  launches(): Launch[] {
    const { region, context, gangs } = this;
    const { offloads } = context.style;
    if (region.kind === 'serial') return [this.oneTeam('none')];
    if (offloads && gangs.areCounted) return [this.league()];
    const segments = gangs.assignReduction
      ? 'it assigns a reduction variable'
      : segmentsOf(region, (stmt) => this.nestAt(stmt), context);
    if (typeof segments !== 'string') {
      const isParallel = segments.some(({ kind }) => kind !== 'serial');
      return isParallel
        ? segments.map((segment) => this.segment(segment))
        : [this.oneTeam('threads')];
    }
    if (offloads && gangs.areIndependent && !gangs.assignReduction) return [this.league()];
    if (offloads) this.plan.notes.push(`The region runs as one team, because ${segments}.`);
    return [this.oneTeam('threads')];
  }

  private nestAt(stmt: Stmt): LoopInfo | undefined {
    const { region, context } = this;
    const info = infoOf(stmt, region.loops);
    if (!info || info.collapsed) return undefined;
    if (stmt.kind === 'counted' && (info.directive || !context.editor.startsLine(stmt.span)))
      return undefined;
    const mayBeParallel = info.parallel || apartTest(info, region, context) !== undefined;
    return mayBeParallel ? this.nests.unlessHindered(info) : undefined;
  }

  private sizes(loop?: LoopInfo): OmpClause[] {
    const { style, options } = this.context;
    return style.offloads
      ? sizeClauses(this.region.construct.directive, loop?.directive, options.vectorLength)
      : [];
  }

  private segment(segment: Segment): Launch {
    const { statements } = segment;
    if (segment.kind === 'nest') return this.nest(segment.info, statements);
    return segment.kind === 'serial'
      ? this.block(statements, 'threads')
      : { ...this.block(statements, 'none'), inside: WORKSHARE };
  }

  private nest(info: LoopInfo, statements: readonly Stmt[]): Launch {
    const { offloads } = this.context.style;
    const test = apartTest(info, this.region, this.context);
    const nest = this.nests.nest(info, offloads ? 'league' : 'threads', test !== undefined);
    const launch = { ...nest, statements, hoisted: NONE, isLoop: true };
    const sizes = this.sizes(info);
    if (test === undefined) return { ...launch, clauses: [...nest.clauses, ...sizes] };
    const teams = sizes.find(({ name }) => name === 'num_teams')?.arguments?.[0] ?? MANY_TEAMS;
    const clauses = [
      ...nest.clauses,
      ...listClause('num_teams', offloads ? [`apart ? ${teams} : 1`] : []),
      ...listClause('if', ['apart'], 'parallel'),
    ];
    const declaration = { kind: 'code', text: `const int apart = ${test};` } as const;
    return {
      ...launch,
      clauses,
      outside: nestFrames(BRACES, { before: [declaration], after: [] }),
    };
  }

  private block(statements: readonly Stmt[], level: Level): Launch {
    const [first = this.region.construct, ...rest] = statements;
    const owner = ownerOf(
      rest.length === 0 ? first : { kind: 'block', body: statements, span: first.span },
      level,
    );
    for (const stmt of statements) this.nests.visit(stmt, owner);
    const { hoisted } = owner;
    return {
      name: '',
      clauses: [],
      statements,
      privates: NONE,
      reduced: NONE,
      hoisted,
      isLoop: false,
    };
  }

  /** The whole region under the construct `name`, which reduces what the region and `ofLoops` do. */
  private reducing(
    name: string,
    level: Level,
    clauses: readonly OmpClause[],
    ofLoops: readonly Reduction[] = [],
  ): Launch {
    const { construct } = this.region;
    const all = [...ofLoops, ...reductionsOf(construct.directive)];
    const reductions = new Map(all.map((reduction) => [reduction.variable, reduction]));
    return {
      ...this.block([construct], level),
      name,
      reduced: new Set(reductions.keys()),
      clauses: [...clauses, ...this.nests.reductionClauses([...reductions.values()])],
    };
  }

  private oneTeam(level: Level): Launch {
    if (!this.gangs.assignReduction) return this.block([this.region.construct], level);
    return this.reducing('parallel', level, listClause('num_threads', ['1']));
  }

  private league(): Launch {
    const isOuter = ({ variable }: Reduction) =>
      ['result', 'shared'].includes(this.region.variables.get(variable)?.scope ?? '');
    const ofLoops = this.gangs.loops.flatMap(
      (stmt) => this.nests.divisible(stmt)?.reductions ?? [],
    );
    return this.reducing('teams', 'teams', this.sizes(), ofLoops.filter(isOuter));
  }
}

/** The region's constructs in order. The loops inside them are added to `plan`. */
export function launchesOf(region: Region, plan: Plan, context: Context): Launch[] {
  return new Shaper(region, plan, context).launches();
}
