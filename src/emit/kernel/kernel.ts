/** One kernel, and the lines of its launcher that start it. */

import { isToScalar, mayWrite, variablesOf, type Access } from '../../analysis/accesses.js';
import type { Analyses } from '../../analysis/analyses.js';
import type { Reduction } from '../../analysis/loops.js';
import { reductionOver } from '../../analysis/reductions.js';
import { Schedule, type Nest, type Team } from '../../analysis/schedule.js';
import type { Region } from '../../analysis/scoping.js';
import { tilesOf } from '../../analysis/staging.js';
import type { KernelStep, Steps } from '../../analysis/steps.js';
import { talliesOf } from '../../analysis/tallies.js';
import type { Stmt } from '../../ir/code.js';
import { siteOf } from '../../ir/source.js';
import type { Variable } from '../../ir/types.js';
import { declaredIn, present, statementsIn } from '../../ir/walk.js';
import type { DeviceScope } from '../device-syntax.js';
import { quoted, wrapList, Writer } from '../writer.js';
import { DeviceFunction, type LauncherLink, type Names } from './device-function.js';
import { gangCount } from './gangs.js';
import { printNest } from './nest.js';
import { isRestricted, Parameters } from './parameters.js';
import { closeCopy, openCopy, partsOf } from './reduction.js';
import type { Routines } from './routines.js';
import {
  gangsShape,
  nestShape,
  ONE_THREAD,
  tileBlock,
  tileShape,
  type Request,
  type Shape,
  type ShapeSetting,
} from './shape.js';
import { operatorType, teamType } from './spelling.js';
import {
  declareCopy,
  elementsOf,
  firstElement,
  fitsThread,
  isAggregate,
  WRITABLE,
} from './storage.js';
import { tallyAround } from './tallies.js';
import { printNestBody, TeamWriter } from './team.js';
import { canPass, fitting, tileConstants, TileWriter } from './tiles.js';

/** What the kernels of one region share. */
export interface RegionSetting {
  readonly region: Region;
  readonly steps: Steps;
  readonly scope: DeviceScope;
  readonly analyses: Analyses;
  readonly routines: Routines;
  readonly names: Names;
  readonly defaultLength: number;
  /** Host code has allocated the variable's device memory for it alone. */
  hasOwnBuffer(variable: Variable): boolean;
  requestFor(schedule: Schedule): Request;
  /** Tells the launcher that a kernel needs the shape of a private array. */
  needShape(variable: Variable): void;
}

export class Kernel {
  readonly schedule: Schedule;
  readonly fn: DeviceFunction;
  private readonly link: LauncherLink;
  private readonly parameters: Parameters;
  private readonly stream: string;
  private readonly stmts: readonly Stmt[];
  private readonly block: Stmt;
  private readonly nest?: Nest;
  private readonly team: Team;
  private readonly body = new Writer();
  private shape: Shape = ONE_THREAD;
  /** Keeps something per block, so that more blocks than the device holds would only cost. */
  private perBlock = false;
  private exactGangs = false;
  private isTiled = false;

  constructor(
    private readonly step: KernelStep,
    private readonly setting: RegionSetting,
  ) {
    const { region, steps, analyses, names } = setting;
    this.stmts = step.kind === 'nest' ? [step.loop] : step.body;
    this.block = { kind: 'block', body: this.stmts, span: region.construct.body.span };
    this.stream = names.fresh('stream');
    const gangPrivate = this.isWhole
      ? [
          ...[...region.variables.values()]
            .filter(({ item, operator }) => item && !operator)
            .map(({ variable }) => variable),
          ...this.stmts.flatMap((stmt) =>
            stmt.kind === 'declaration' ? [...declaredIn(stmt)] : [],
          ),
        ].filter(
          ({ type }) => type.kind === 'array' || type.kind === 'pointer' || type.kind === 'record',
        )
      : [];
    const has = (name: string): boolean =>
      region.construct.directive.clauses.some((clause) => clause.name === name);
    this.schedule = new Schedule(
      {
        loops: region.loops,
        gangPrivate,

        fixedLength: has('vector_length'),
        canTest: (info) => step.kind === 'nest' && steps.canTest(info, step.loop),
      },
      analyses,
    );
    if (step.kind === 'nest') this.nest = this.schedule.kernel(step.loop, has('num_gangs'));
    else if (step.kind === 'gangs' && region.kind !== 'serial')
      this.schedule.statement(this.block, 'grid');
    const isDivided = this.schedule.isDivided(this.block);
    this.team = isDivided || (step.kind === 'gangs' && has('num_gangs')) ? 'grid' : 'thread';
    this.link = {
      canCompute: (expr) => steps.canCompute(expr),
      hasShape: (variable) => region.variables.has(variable),
      slabs: [],
      shapes: new Map(),
    };
    const gangs = step.kind === 'gangs' ? gangCount(this.block, this.schedule, setting) : undefined;
    this.fn = new DeviceFunction({
      ...setting,
      loops: region.loops,
      schedule: this.schedule,
      root: region.construct,
      severalTeams: step.kind === 'nest' || (gangs ?? 1) !== 1 || this.schedule.usesWarps,
      launcher: this.link,
    });
    this.parameters = new Parameters(this.fn, this.stream);
    this.printBody(gangs);
  }

  /** The scalars whose values it takes from the launcher, or gives to it. */
  get taken(): readonly Variable[] {
    return this.parameters.scalars;
  }

  private get isWhole(): boolean {
    return this.step.kind === 'gangs' && this.step.whole;
  }

  /** The tunable constant and the `__global__` function. */
  definition(name: string, prologue: readonly string[], templateHead: string | undefined): string {
    const { constant } = this.shape;
    const bound = this.shape.bound?.(blockName(name));
    const out = new Writer();
    if (constant !== undefined) out.line(`constexpr dim3 ${blockName(name)}(${constant});`).line();
    out
      .line(`// ${this.site}`)
      .each(present([templateHead, bound && `__launch_bounds__(${bound})`]));
    const { declarations, setup } = this.parameters;
    const sizes =
      this.nest && this.isTiled ? [tileConstants(this.nest, blockName(name), this.fn)] : [];
    return out
      .braced(wrapList(`static __global__ void ${name}`, declarations), () =>
        out.each(prologue).each(setup).each(sizes).line(this.body.toString()),
      )
      .toString();
  }

  printLaunch(name: string, templateArguments: string, out: Writer): void {
    const shape = this.setting.names.fresh('shape');
    const { stream, link } = this;
    let expression = this.shape.expression(blockName(name));
    out.each(this.shape.setup);
    if (link.slabs.length > 0 && !this.exactGangs) {
      const bytes = link.slabs.map(
        ({ team, count, elementType }) =>
          `${teamType(team)}::per_block(${shape}.block) * size_t(${count}) * sizeof(${elementType})`,
      );
      out
        .line(`auto ${shape} = ${expression};`)
        .line(`${shape} = acc2cuda::resident(${shape}, ${bytes.join(' +\n    ')});`);
    } else {
      if (this.perBlock && !this.exactGangs) expression = `acc2cuda::resident(${expression})`;
      out.line(`${link.slabs.length > 0 ? '' : 'const '}auto ${shape} = ${expression};`);
    }
    out.each(this.parameters.before);
    out.line(`acc2cuda::announce(${quoted(name)}, ${quoted(this.site)}, ${shape}, ${stream});`);
    out.line(
      wrapList(
        `${name}${templateArguments}<<<${shape}.grid, ${shape}.block, ${link.slabs.length > 0 ? `${shape}.shared_bytes` : '0'}, ${stream}>>>`,
        this.parameters.arguments,
        ';',
      ),
    );
    out.line('acc2cuda::check_launch();').each(this.parameters.after);
  }

  private get site(): string {
    const { construct } = this.setting.region;
    const first = this.step.kind === 'nest' ? this.step.stmt : this.stmts[0];
    return siteOf(
      this.setting.steps.steps.length === 1 && this.setting.steps.steps[0] === this.step
        ? construct.span
        : (first ?? construct).span,
    );
  }

  private printBody(gangs: ReturnType<typeof gangCount> | undefined): void {
    const { fn, nest, body, setting, schedule, team } = this;
    const accesses = this.stmts.flatMap((stmt) => fn.outerAccesses(stmt));
    const reductions = this.reductions();
    const locals = new Set(
      this.stmts.flatMap((stmt) =>
        this.isWhole || stmt.kind !== 'declaration' ? [...declaredIn(stmt)] : [],
      ),
    );
    const outer = variablesOf(accesses).filter(
      (variable) => !locals.has(variable) && !reductions.some((each) => each.variable === variable),
    );
    const order = [...setting.region.variables.keys()];
    outer.sort(
      (a, b) => Number(isAddress(a)) - Number(isAddress(b)) || order.indexOf(a) - order.indexOf(b),
    );
    const takes = outer.map((variable) => this.capture(variable, accesses));
    for (const reduction of reductions) openCopy(reduction, this.block, fn, body);

    const usesWarps =
      schedule.usesWarps ||
      [...schedule.teamCalls].some(([call, caller]) => setting.routines.usesWarps(call, caller));
    const shapeSetting = {
      fn,
      steps: setting.steps,
      request: setting.requestFor(schedule),
      defaultLength: setting.defaultLength,
      usesWarps,
    };
    if (nest) {
      this.printWholeNest(nest, shapeSetting, reductions.length === 0);
    } else if (team === 'thread') {
      this.printSerial();
    } else {
      this.shape = gangsShape(
        schedule.isDivided(this.block) ? shapeSetting : { ...shapeSetting, request: { length: 1 } },
        gangs ?? 1,
      );
      this.exactGangs = typeof gangs !== 'object';
      new TeamWriter(team, fn, body).block(this.block);
    }
    for (const take of takes) take();
    this.finishReductions(reductions, nest?.team ?? team);
    this.takePrivateMemory();
  }

  /** With `mayLeave`, nothing after the nest needs every thread. */
  private printWholeNest(nest: Nest, shapeSetting: ShapeSetting, mayLeave: boolean): void {
    const { fn, body } = this;
    const { region, analyses } = this.setting;
    const mayOverlap = (a: Access, b: Access): boolean => this.mayOverlap(a, b);
    const block = tileBlock(nest, shapeSetting);
    const options = { loops: region.loops, root: region.construct, mayOverlap, canPass };
    const tiles = block ? fitting(tilesOf(nest, options, analyses), nest, block) : [];
    body.each(fn.scope.commentsBefore(this.step.kind === 'nest' ? this.step.stmt : nest.body));
    if (block && tiles.length > 0) {
      this.isTiled = true;
      this.shape = tileShape(nest, shapeSetting, block);
      new TileWriter(nest, tiles, block, fn, body).print();
      return;
    }
    const tallies = talliesOf(nest, region, mayOverlap, analyses);
    this.perBlock ||= tallies.length > 0;
    this.shape = nestShape(
      nest,
      shapeSetting,
      mayLeave && !this.perBlock && !this.mayNeedSlabs(nest),
    );
    tallyAround(tallies, fn, body, () =>
      printNest(nest, fn, body, () => printNestBody(nest, fn, body), this.shape.guarded),
    );
  }

  /** Slabs bound the grid, so the loops must stride. */
  private mayNeedSlabs({ body, privates }: Nest): boolean {
    const inner = statementsIn(body).flatMap((stmt) =>
      stmt.kind === 'counted' ? (this.setting.region.loops.get(stmt)?.privates ?? []) : [],
    );
    const locals = [...declaredIn(body)].map((variable) => ({ variable, item: undefined }));
    return [...privates, ...inner, ...locals].some(
      ({ variable, item }) => isAggregate(variable, item) && !fitsThread(variable, this.fn),
    );
  }

  /** The launcher has declared the variables of this step's own declarations. */
  private printSerial(): void {
    const { fn, body } = this;
    const isHoisted = (stmt: Stmt): boolean =>
      stmt.kind === 'declaration' && this.setting.steps.isHoisted(stmt);
    const [first] = this.stmts;
    if (first && !this.stmts.some(isHoisted)) {
      body.each(fn.scope.commentsBefore(first)).line(fn.statements(this.stmts));
      return;
    }
    for (const stmt of this.stmts) {
      body.each(fn.scope.commentsBefore(stmt));
      if (stmt.kind !== 'declaration' || !isHoisted(stmt)) body.line(fn.statements([stmt]));
      else
        body.each(
          stmt.declared.flatMap(({ variable, initial }) =>
            initial ? [`${fn.name(variable)} = ${fn.expression(initial)};`] : [],
          ),
        );
    }
  }

  /** The reductions that the kernel as a whole completes. */
  private reductions(): readonly Reduction[] {
    const { region, analyses } = this.setting;
    if (this.nest)
      return this.nest.reductions.filter(({ variable }) => this.fn.uses(this.block, variable));
    if (!this.isWhole) return [];
    return [...region.variables.values()].flatMap(({ variable, scope, item, operator }) => {
      if (operator) return [{ variable, operator, item }];
      const isReduced = [...this.schedule.nests.values()].some((nest) =>
        nest.reductions.some((each) => each.variable === variable),
      );
      const inferred =
        isReduced && (scope === 'result' || scope === 'shared')
          ? reductionOver(this.block, variable, analyses.effects)
          : undefined;
      return inferred && variable.type.kind !== 'array' && variable.type.kind !== 'pointer'
        ? [{ variable, operator: inferred }]
        : [];
    });
  }

  /** Settles where an outer variable lives. Gives what adds its parameter, once the body is known. */
  private capture(variable: Variable, accesses: readonly Access[]): () => void {
    const { fn, parameters, body, team } = this;
    const { region, steps, analyses } = this.setting;
    const { scope, item } = region.variables.get(variable) ?? {};
    const own = accesses.filter((access) => access.variable === variable);
    const { kind } = variable.type;
    const isCopy = (scope === 'private' || scope === 'firstprivate') && isAggregate(variable, item);
    if (
      isCopy &&
      (scope === 'private' || own.some((access) => !isToScalar(access) && mayWrite(access)))
    )
      return this.captureCopy(variable);

    const changes =
      own.some((access) => access.depth === 0 && mayWrite(access)) && kind !== 'array';
    if (kind === 'array' || (kind === 'pointer' && !changes)) {
      fn.settle(variable, kind === 'array' ? 'device' : 'thread');
      return () =>
        parameters.array(
          variable,
          accesses,
          isRestricted(variable, accesses, (a, b) => this.mayOverlap(a, b), fn.synchronises),
        );
    }
    if (
      !steps.holds(variable) &&
      'bytes' in variable.type &&
      !variable.optional &&
      !own.some((access) => mayWrite(access) || access.escapes || access.atomic)
    ) {
      fn.settle(variable, 'thread');
      return () => parameters.loaded(variable);
    }
    if (!steps.holds(variable)) {
      fn.settle(variable, 'device');
      return () => parameters.reference(variable, fn.companion(variable, 'ptr'));
    }
    const last = this.stmts.at(-1) ?? this.block;
    const isLive =
      changes &&
      analyses.liveness.isLiveAfter(region.construct, last, variable, steps.keeps(variable));
    if (isLive || (changes && this.nest)) {
      fn.settle(variable, 'device');
      return () => parameters.cell(variable, isLive);
    }
    const isRead =
      !changes || kind === 'record' || analyses.liveness.readsIncoming(this.stmts, variable);
    if (isRead && (!changes || team === 'thread') && !(scope === 'private' && kind === 'record')) {
      fn.settle(variable, 'thread');
      return () => parameters.value(variable);
    }
    const initialised =
      isRead && (scope !== 'private' || !this.isWhole) && kind !== 'record'
        ? true
        : isRead && scope === 'firstprivate';
    declareCopy({ variable, initialised }, team, this.block, fn, body);
    return () =>
      void (initialised && parameters.value(variable, fn.companion(variable, 'initial')));
  }

  /** Each gang's own array, which starts as the launcher's copy if it is firstprivate. */
  private captureCopy(variable: Variable): () => void {
    const { fn, body, team } = this;
    const { scope, item } = this.setting.region.variables.get(variable) ?? {};
    const outer = scope === 'firstprivate' ? fn.companion(variable, 'outer') : undefined;
    if (outer !== undefined) this.link.shapes.set(variable, outer);
    declareCopy({ variable, item }, team, this.block, fn, body, outer);
    if (outer !== undefined) {
      const array = fn.scope.array(variable, WRITABLE);
      const [to, from] = [fn.name(variable), outer].map((name) =>
        firstElement(array, name, elementsOf(variable, item, name, fn)),
      );
      body.line(
        `acc2cuda::copy<${teamType(team)}>(${to ?? ''}, ${from ?? ''}, ${elementsOf(variable, item, outer, fn).count});`,
      );
    }
    return () => undefined;
  }

  private mayOverlap(a: Access, b: Access): boolean {
    const { setting } = this;
    const isDirect = ({ variable, depth }: Access): boolean =>
      !!variable &&
      setting.hasOwnBuffer(variable) &&
      depth <= (variable.type.kind === 'pointer' ? 1 : 0);
    return !(isDirect(a) && isDirect(b)) && setting.analyses.aliasing.mayOverlap(a, b);
  }

  private finishReductions(reductions: readonly Reduction[], team: Team): void {
    const { fn, body, parameters, stream } = this;
    const shape = this.setting.names.fresh('shape');
    const contributions = reductions.flatMap((reduction) => {
      const { variable, operator, item } = reduction;
      const name = fn.name(variable);
      closeCopy(reduction, team, fn, body);
      const isHeld = !isAggregate(variable, item) && this.setting.steps.holds(variable);
      const results = partsOf(
        reduction,
        isAggregate(variable, item) || isHeld ? name : `(*${fn.companion(variable, 'ptr')})`,
        fn,
      );
      return partsOf(reduction, name, fn).map(({ label, type, address, count }, index) => {
        const total = fn.companion(variable, `${label}total`);
        const types = `${operatorType(operator)}, ${type}`;
        const result = results[index]?.address.replace(/^&\(\*(\w+)\)$/, '$1') ?? '';
        parameters.add(`acc2cuda::reduction<${types}> ${total}`, total);
        parameters.before.push(
          `const acc2cuda::reduction_memory<${types}> ${total}(${[shape, ...(isHeld ? [] : [result, results[index]?.count ?? '1']), stream].join(', ')});`,
        );
        if (isHeld) parameters.scalars.push(variable);
        if (isHeld) parameters.after.push(`${total}.fetch_into(${result.slice(1)});`);
        return count === undefined
          ? `${total}.of(${address.slice(1)})`
          : `${total}.of_each(${address})`;
      });
    });
    if (contributions.length > 0) body.line(wrapList('acc2cuda::combine', contributions, ';'));
    this.perBlock ||= contributions.length > 0;
  }

  private takePrivateMemory(): void {
    const { fn, parameters, link, stream } = this;
    for (const [variable, name] of link.shapes) {
      this.setting.needShape(variable);
      parameters.add(fn.scope.array(variable, WRITABLE).declare(name), fn.name(variable));
    }
    for (const { name, elementType, team, count } of link.slabs) {
      const types = `${elementType}, ${teamType(team)}`;
      parameters.add(`acc2cuda::slab<${types}> ${name}`, name);
      parameters.before.push(
        `const acc2cuda::slab_memory<${types}> ${name}(${this.setting.names.fresh('shape')}, ${count}, ${stream});`,
      );
    }
  }
}

function isAddress({ type }: Variable): boolean {
  return type.kind === 'array' || type.kind === 'pointer';
}

function blockName(kernel: string): string {
  return kernel.replace(/kernel(?=(_\d+)*$)/, 'block');
}
