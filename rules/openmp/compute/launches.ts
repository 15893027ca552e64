/** Writes the `target` constructs of one region, in whichever shape keeps its meaning with the most parallelism. */

import { isToScalar, mayWrite } from '../../../src/analysis/accesses.js';
import { declaredIn } from '../../../src/analysis/liveness.js';
import {
  privatesOf,
  reductionsOf,
  soleStatement,
  type LoopInfo,
  type Reduction,
} from '../../../src/analysis/loops.js';
import { reductionOver } from '../../../src/analysis/reductions.js';
import type { Region } from '../../../src/analysis/scoping.js';
import type { VisibleData } from '../../../src/analysis/visible-data.js';
import { BRACES, nestFrames, NO_FRAME, type Frame } from '../../../src/emit/openmp/editor.js';
import {
  listClause,
  mergedClauses,
  omp,
  onlyIf,
  type OmpClause,
} from '../../../src/emit/openmp/lines.js';
import type { Stmt } from '../../../src/ir/code.js';
import { constantValue } from '../../../src/ir/constant.js';
import { clauseOf, clausesOf, governsLoop } from '../../../src/ir/directive.js';
import type { Variable } from '../../../src/ir/types.js';
import { childrenOf, statementsIn } from '../../../src/ir/walk.js';
import type { Context } from '../context.js';
import { mapClauses, structuredMaps, type MapItem } from '../maps.js';
import { conditionOf, withStatements } from '../placement.js';
import { orderingOf, outlivesTask, waitBefore, type Ordering } from '../queues.js';
import { apartTest } from './apart.js';
import { constructMappings } from './mappings.js';
import { isGangLoop, Nests, ownerOf, type Level } from './nests.js';
import { infoOf, isPartialPrivate } from './partition.js';
import { Plan } from './plan.js';
import { segmentsOf, type Segment } from './segments.js';
import { sharingOf, type Settled } from './sharing.js';

/** Enough teams to fill a GPU, where a count must be written and no clause gives one. */
const MANY_TEAMS = '1024';

/** One construct, before its data and queue clauses. */
interface Launch extends Omit<Settled, 'mapped'> {
  /** What follows `target`. */
  readonly name: string;
  readonly clauses: readonly OmpClause[];
  readonly statements: readonly Stmt[];
  /** Directives inside it, around its statements. */
  readonly inside?: Frame;
  /** Statements around it. */
  readonly outside?: Frame;
}

const NONE: ReadonlySet<Variable> = new Set();

class Launcher {
  readonly plan = new Plan();
  private readonly nests: Nests;
  private readonly ordering: Ordering;
  private readonly condition: string | undefined;

  constructor(
    private readonly region: Region,
    private readonly visible: VisibleData,
    private readonly context: Context,
  ) {
    const {
      construct: { directive },
      loops,
      procedure,
    } = region;
    const own = [
      ...(governsLoop(directive) ? [] : privatesOf(directive)),
      ...privatesOf(directive, 'firstprivate'),
    ];
    const sections = own.filter(isPartialPrivate).map(({ variable }) => variable);
    this.nests = new Nests(loops, this.plan, procedure, context, sections);
    this.ordering = orderingOf(directive, context);
    this.condition = conditionOf(directive, context);
  }

  write(): void {
    const { region, context } = this;
    const { construct, procedure } = region;
    const launches = this.launches();
    const mappings = context.mapsData ? constructMappings(region, this.visible, context) : [];
    const { items, frame } = structuredMaps(mappings, { context, procedure });
    const mapped = new Set(mappings.map(({ variable }) => variable));
    const [only, ...others] = launches;
    // A variable cannot be both mapped and private on one construct.
    const carriesMaps =
      only &&
      others.length === 0 &&
      this.isWhole(only.statements) &&
      ![...only.privates, ...only.hoisted].some((each) => mapped.has(each));
    const holdsData =
      !carriesMaps &&
      mappings.some(
        ({ action, implicit }) => action !== 'present' && !(action === 'attach' && implicit),
      );
    const blocks = holdsData || frame.after.length > 0;
    for (const launch of launches)
      this.launch(launch, carriesMaps ? items : [], carriesMaps ? mapped : NONE, blocks);

    if (holdsData && items.length > 0) {
      const clauses = [...mapClauses(items), ...this.ifClause()];
      const isOneStatement =
        construct.body.kind === 'block' || this.plan.frameOf(construct).before.length <= 1;
      const data = {
        before: [omp('target data', clauses)],
        after: [{ kind: 'end', name: 'target data' } as const],
      };
      this.plan.surround(construct, nestFrames(data, isOneStatement ? NO_FRAME : BRACES));
    }
    const waits = blocks || !carriesMaps ? this.waitsOfWhole(blocks) : this.ordering.before;
    const statements = {
      before: [...waits, ...onlyIf(this.condition, frame.before)],
      after: onlyIf(this.condition, frame.after),
    };
    this.plan.surround(construct, withStatements(statements, NO_FRAME, construct, procedure));
  }

  private waitsOfWhole(blocks: boolean): Frame['before'] {
    return blocks
      ? waitBefore(this.region.construct.directive, this.context)
      : this.ordering.before;
  }

  private isWhole([first, ...rest]: readonly Stmt[]): boolean {
    const { construct } = this.region;
    return rest.length === 0 && (first === construct || first === soleStatement(construct.body));
  }

  private nestAt(stmt: Stmt): LoopInfo | undefined {
    const { region, context } = this;
    const info = infoOf(stmt, region.loops);
    if (
      !info ||
      info.collapsed ||
      (stmt.kind === 'counted' && (info.directive || !context.editor.startsLine(stmt.span)))
    )
      return undefined;
    return info.parallel || apartTest(info, region, context) !== undefined
      ? this.nests.unlessHindered(info)
      : undefined;
  }

  private launches(): Launch[] {
    const { region, context } = this;
    if (region.kind === 'serial') return [this.oneTeam('none')];
    if (context.style.offloads && this.countsGangs()) return [this.league()];
    const segments = this.reducesIrregularly()
      ? 'it assigns a reduction variable'
      : segmentsOf(region, (stmt) => this.nestAt(stmt), context);
    if (typeof segments !== 'string') {
      const isParallel = segments.some(({ kind }) => kind !== 'serial');
      return isParallel
        ? segments.map((segment) => this.segment(segment))
        : [this.oneTeam('threads')];
    }
    if (!context.style.offloads) return [this.oneTeam('threads')];
    if (this.mayRunRedundantly()) return [this.league()];
    this.plan.notes.push(`The region runs as one team, because ${segments}.`);
    return [this.oneTeam('threads')];
  }

  /** The statements of a `parallel` region that every gang runs. */
  private redundant(stmt: Stmt = this.region.construct): Stmt[] {
    const info = this.nests.divisible(stmt);
    if (info && isGangLoop(info)) return [];
    return [stmt, ...childrenOf(stmt).flatMap((child) => this.redundant(child))];
  }

  private gangLoops(): Stmt[] {
    const redundant = this.redundant();
    return redundant.flatMap((stmt) =>
      childrenOf(stmt).filter((child) => !redundant.includes(child)),
    );
  }

  /** Whether the result shows how many gangs there are: each adds to a sum, or to an atomic counter. */
  private countsGangs(): boolean {
    const {
      kind,
      construct: { directive },
    } = this.region;
    const sizes = clauseOf(directive, 'num_gangs')?.values ?? [];
    if (kind !== 'parallel' || sizes.every(({ expr }) => constantValue(expr) === 1)) return false;
    const reduced = reductionsOf(directive).map(({ variable }) => variable);
    const { effects } = this.context.analyses;
    return this.redundant().some(
      (stmt) =>
        (stmt.kind === 'construct' && stmt.directive.name === 'atomic') ||
        effects
          .ofHeader(stmt)
          .some(({ variable, writes }) => writes && variable && reduced.includes(variable)),
    );
  }

  /** One gang loop, outside any other loop, and around it only work on each gang's own variables. */
  private mayRunRedundantly(): boolean {
    const { kind, construct, variables } = this.region;
    const { effects } = this.context.analyses;
    const redundant = this.redundant();
    const gangLoops = this.gangLoops();
    const isRepeated = redundant.some(
      (stmt) =>
        (stmt.kind === 'counted' || stmt.kind === 'loop') &&
        gangLoops.some((loop) => statementsIn(stmt).includes(loop)),
    );
    const locals = declaredIn(construct);
    const isOwn = (variable: Variable) =>
      locals.has(variable) || /private$/.test(variables.get(variable)?.scope ?? '');
    const writes = redundant
      .flatMap((stmt) => effects.ofHeader(stmt))
      .filter((access) => access.writes);
    const isQuiet = redundant.every(
      (stmt) => childrenOf(stmt).length > 0 || !effects.isImpure(stmt),
    );
    return (
      kind === 'parallel' &&
      gangLoops.length === 1 &&
      !isRepeated &&
      isQuiet &&
      writes.every(
        (access) =>
          access.variable && isOwn(access.variable) && (access.depth === 0 || isToScalar(access)),
      )
    );
  }

  /** A reduction of the whole construct starts from the operator's identity, which shows if the body does more than accumulate. */
  private reducesIrregularly(): boolean {
    const { directive, body } = this.region.construct;
    const { effects } = this.context.analyses;
    if (governsLoop(directive)) return false;
    return reductionsOf(directive).some(({ variable }) => {
      const outside = this.redundant().flatMap((stmt) => effects.ofHeader(stmt));
      return (
        outside.some((access) => access.variable === variable && mayWrite(access)) &&
        !reductionOver(body, variable, effects)
      );
    });
  }

  private shapeClauses(info?: LoopInfo): OmpClause[] {
    const { directive } = this.region.construct;
    const own = info?.directive;
    const product = (texts: readonly string[]) =>
      texts.length < 2
        ? texts
        : [texts.map((text) => (/^\w+$/.test(text) ? text : `(${text})`)).join(' * ')];
    const gangs = clauseOf(directive, 'num_gangs')?.values ?? [own && clauseOf(own, 'gang')?.count];
    const threads = clausesOf(directive, 'num_workers', 'vector_length');
    const sizes = (
      threads.length > 0 || !own ? threads : clausesOf(own, 'worker', 'vector')
    ).flatMap(({ value }) => value?.text ?? []);
    const { vectorLength } = this.context.options;
    return [
      ...listClause('num_teams', product(gangs.flatMap((value) => value?.text ?? []))),
      ...listClause(
        'thread_limit',
        sizes.length === 0 && vectorLength ? [String(vectorLength)] : product(sizes),
      ),
    ];
  }

  private segment(segment: Segment): Launch {
    const { statements } = segment;
    const { offloads } = this.context.style;
    if (segment.kind !== 'nest') {
      const launch = this.block(statements, segment.kind === 'serial' ? 'threads' : 'none');
      const workshare = {
        before: [omp('parallel workshare')],
        after: [{ kind: 'end', name: 'parallel workshare' } as const],
      };
      return segment.kind === 'serial' ? launch : { ...launch, inside: workshare };
    }
    const { info } = segment;
    const test = apartTest(info, this.region, this.context);
    const nest = this.nests.nest(info, offloads ? 'league' : 'threads', test !== undefined);
    const launch = { ...nest, statements, hoisted: NONE, isLoop: true };
    const shape = offloads ? this.shapeClauses(info) : [];
    if (test === undefined) return { ...launch, clauses: [...nest.clauses, ...shape] };
    const teams = shape.find(({ name }) => name === 'num_teams')?.arguments?.[0] ?? MANY_TEAMS;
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
    const [first = this.region.construct] = statements;
    const owner = ownerOf(
      statements.length === 1 ? first : { kind: 'block', body: statements, span: first.span },
      level,
    );
    for (const stmt of statements) this.nests.visit(stmt, owner);
    return {
      name: '',
      clauses: [],
      statements,
      privates: NONE,
      reduced: NONE,
      hoisted: owner.hoisted,
      isLoop: false,
    };
  }

  private withReductions(
    launch: Launch,
    name: string,
    clauses: readonly OmpClause[],
    ofLoops: readonly Reduction[] = [],
  ): Launch {
    const all = [...reductionsOf(this.region.construct.directive), ...ofLoops];
    const reductions = all.filter(
      ({ variable }, at) => all.findIndex((each) => each.variable === variable) === at,
    );
    const reduced = new Set(reductions.map(({ variable }) => variable));
    return {
      ...launch,
      name,
      reduced,
      clauses: [...clauses, ...this.nests.reductionClauses(reductions)],
    };
  }

  private oneTeam(level: Level): Launch {
    const launch = this.block([this.region.construct], level);
    const oneThread = [{ name: 'num_threads', arguments: ['1'] }];
    return this.reducesIrregularly() ? this.withReductions(launch, 'parallel', oneThread) : launch;
  }

  /** Every team runs the whole region, as every gang does. */
  private league(): Launch {
    const { construct, variables } = this.region;
    const isOuter = ({ variable }: Reduction) =>
      ['result', 'shared'].includes(variables.get(variable)?.scope ?? '');
    const ofLoops = this.gangLoops().flatMap(
      (stmt) => this.nests.divisible(stmt)?.reductions.filter(isOuter) ?? [],
    );
    return this.withReductions(
      this.block([construct], 'teams'),
      'teams',
      this.shapeClauses(),
      ofLoops,
    );
  }

  private ifClause(modifier?: string): OmpClause[] {
    return listClause('if', this.condition === undefined ? [] : [this.condition], modifier);
  }

  private launch(
    launch: Launch,
    items: readonly MapItem[],
    mapped: ReadonlySet<Variable>,
    blocks: boolean,
  ): void {
    const { region, context, plan } = this;
    const { statements } = launch;
    const sharing = sharingOf(statements, { ...launch, mapped }, region, this.visible, context);
    const needsBraces = statements.length > 1;
    let name = `target ${launch.name}`.trim();
    let clauses = [...launch.clauses, ...sharing.clauses];
    if (context.style.offloads) {
      const { isAsync, depends } = this.ordering;
      const defers =
        isAsync &&
        !blocks &&
        !sharing.returnsValue &&
        outlivesTask([...region.variables.keys()], region.construct, region.procedure, context);
      clauses.push(
        ...mapClauses([...items, ...sharing.maps]),
        ...this.ifClause(launch.name ? 'target' : undefined),
      );
      clauses.push(...(blocks ? [] : depends), ...(defers ? [{ name: 'nowait' }] : []));
    } else {
      // On the host, only a variable that the code assigns needs a copy; an undeferred task gives it one.
      const accesses = statements.flatMap((stmt) => context.analyses.effects.of(stmt));
      const written = this.nests.names(
        [...sharing.privates].filter((variable) =>
          accesses.some((access) => access.variable === variable && mayWrite(access)),
        ),
      );
      const copies = sharing.clauses.flatMap(({ name, arguments: all = [] }) =>
        listClause(
          name,
          all.filter((each) => written.includes(each)),
        ),
      );
      name = launch.name || (copies.length > 0 ? 'task' : '');
      const undeferred = [
        { name: 'if', arguments: [context.isFortran ? '.false.' : '0'] },
        { name: 'default', arguments: ['shared'] },
      ];
      clauses = [...(name === 'task' ? undeferred : []), ...launch.clauses, ...copies];
    }
    const construct: Frame = {
      before: [omp(name, mergedClauses(clauses))],
      after: launch.isLoop ? [] : [{ kind: 'end', name }],
    };
    const inner = nestFrames(needsBraces && name ? BRACES : NO_FRAME, launch.inside ?? NO_FRAME);
    plan.surroundAll(
      statements,
      nestFrames(launch.outside ?? NO_FRAME, nestFrames(name ? construct : NO_FRAME, inner)),
    );
  }
}

export function planRegion(region: Region, visible: VisibleData, context: Context): Plan {
  const launcher = new Launcher(region, visible, context);
  launcher.write();
  return launcher.plan;
}
