/**
 * Whether the data of an outermost construct, and of all constructs in it, can be plain `cudaMalloc`
 * and `cudaMemcpy`. It can where nothing has put it on the device before, nothing looks it up during
 * its lifetime, and no two items are the same memory. Everything else needs the present table.
 */

import type { Construct, Expr, Range, Standalone, Stmt } from '../ir/code.js';
import { fixedValue } from '../ir/constant.js';
import { clauseOf, clausesOf, computeKind, type Item } from '../ir/directive.js';
import { textOf } from '../ir/source.js';
import { elementOf, type Variable } from '../ir/types.js';
import type { Procedure } from '../ir/unit.js';
import { childrenOf, declaredBounds, expressionsOf, present, subexpressions } from '../ir/walk.js';
import { isToScalar, mayWrite, variablesOf } from './accesses.js';
import type { Analyses } from './analyses.js';
import { hasKnownSize } from './implicit-data.js';
import { leavingJumps, pathTo } from './liveness.js';
import { itemVariable, sectionBounds } from './private-clauses.js';
import { mappingsOf, sectionOf, type Mapping } from './mappings.js';
import { isLoop, type Presence } from './presence.js';
import { sameExpr } from './reductions.js';
import type { Region } from './scoping.js';

export interface Lifetime {
  /** Why explicit calls cannot express it. */
  readonly obstacle?: string;
  /** What could not be proven about the rest of the program. */
  readonly doubt?: string;
  /** Memory would be allocated over and over. */
  readonly repeats: boolean;
  /** The mappings for which each construct allocates; its others are of data that is already there. */
  readonly owned: ReadonlyMap<Construct, readonly Mapping[]>;
}

export interface LifetimeSetting {
  readonly analyses: Analyses;
  readonly presence: Presence;
  /** Undefined for a compute construct that cannot be translated. */
  regionOf(construct: Construct, enclosing: readonly Construct[]): Region | undefined;
}

class Obstacle extends Error {}

export function lifetimeOf(
  outermost: Construct,
  procedure: Procedure,
  setting: LifetimeSetting,
): Lifetime {
  const proof = new Proof(procedure, setting);
  try {
    proof.statement(outermost, [], []);
    return { doubt: proof.doubt, repeats: proof.repeats(), owned: proof.owned };
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    return { obstacle: error.message, repeats: false, owned: new Map() };
  }
}

/** A whole variable, or a range of the slowest subscript: one run of bytes. */
function isOneRun({ expr }: Item, variable: Variable): boolean {
  const { base, subscripts } = sectionOf(expr);
  const [slowest, ...others] = subscripts;
  if (base.kind !== 'variable' || variable.designator !== undefined) return false;
  if (
    variable.type.kind === 'array' &&
    (variable.type.shape === 'assumed' || variable.type.shape === 'pointer')
  )
    return false;
  if (!slowest) return hasKnownSize(variable);
  return (
    slowest.kind === 'range' &&
    !slowest.step &&
    (!!slowest.length || !!slowest.upper) &&
    others.every((each, at) => spansDimension(each, variable, at + 1))
  );
}

/** Whether a subscript is `0:N` of a C dimension declared `[N]`, or a bare colon. */
function spansDimension(subscript: Expr | Range, { type }: Variable, depth: number): boolean {
  if (subscript.kind !== 'range' || subscript.step) return false;
  let row = type.kind === 'pointer' ? type.to : type.kind === 'array' ? type.element : type;
  for (let at = 1; at < depth && row.kind === 'array'; at++) row = row.element;
  if (!subscript.lower && !subscript.upper && !subscript.length) return true;
  const declared = row.kind === 'array' ? row.dimensions[0]?.length : undefined;
  return (
    !!declared &&
    !!subscript.length &&
    (!subscript.lower || fixedValue(subscript.lower) === 0) &&
    isSameValue(declared, subscript.length)
  );
}

function isSameValue(a: Expr, b: Expr): boolean {
  return sameExpr(a, b) && (fixedValue(a) !== undefined || textOf(a.span) === textOf(b.span));
}

function holdsOnlyValues(type: Variable['type']): boolean {
  const element = elementOf(type);
  if (element.kind !== 'record') return 'bytes' in element;
  return element.definition.fields.every(
    ({ type: field, indirect }) =>
      !indirect &&
      field.kind !== 'pointer' &&
      (field.kind !== 'array' || field.shape === 'explicit') &&
      holdsOnlyValues(field),
  );
}

class Proof {
  readonly owned = new Map<Construct, Mapping[]>();
  doubt?: string;

  constructor(
    private readonly procedure: Procedure,
    private readonly setting: LifetimeSetting,
  ) {}

  repeats(): boolean {
    const owners = [...this.owned].filter(([, mappings]) => mappings.length > 0);
    const inLoop = owners.some(([construct]) =>
      pathTo(this.procedure.body, construct)?.some(isLoop),
    );
    return inLoop || (owners.length > 0 && this.setting.presence.isCalledInLoop(this.procedure));
  }

  /** `open` are the mappings that the constructs around `stmt` own. */
  statement(stmt: Stmt, enclosing: readonly Construct[], open: readonly Mapping[]): void {
    if (stmt.kind === 'construct' || stmt.kind === 'directive') this.checkDirective(stmt, open);
    if (
      stmt.kind === 'construct' &&
      (computeKind(stmt.directive) ?? stmt.directive.name === 'data')
    ) {
      this.construct(stmt, enclosing, open);
      return;
    }
    for (const call of expressionsOf(stmt).flatMap((expr) => subexpressions(expr))) {
      if (call.kind === 'call' && this.setting.presence.mayUseDevice(call))
        throw new Obstacle(`\`${call.name}\`, called inside, may look data up`);
    }
    for (const child of childrenOf(stmt))
      this.statement(child, stmt.kind === 'construct' ? [...enclosing, stmt] : enclosing, open);
  }

  private checkDirective({ directive }: Construct | Standalone, open: readonly Mapping[]): void {
    const { name, malformed } = directive;
    if (malformed) throw new Obstacle('a directive in it has errors');
    if (['enter data', 'exit data', 'declare', 'set', 'init', 'shutdown'].includes(name))
      throw new Obstacle(`it holds \`${name}\``);
    if (name !== 'update' && name !== 'wait' && clausesOf(directive, 'if', 'self').length > 0)
      throw new Obstacle('it depends on an `if` clause');
    for (const item of clausesOf(directive, 'host', 'device', 'use_device').flatMap(
      ({ items }) => items,
    )) {
      const variable = itemVariable(item);
      const isWhole = item.expr.kind === 'variable' && name === 'host_data';
      if (!open.some((each) => each.variable === variable))
        throw new Obstacle(`\`${item.text}\` is mapped elsewhere`);
      if (!isWhole && !isOneRun(item, variable))
        throw new Obstacle(`\`${item.text}\` may not be contiguous`);
    }
  }

  private construct(
    construct: Construct,
    enclosing: readonly Construct[],
    open: readonly Mapping[],
  ): void {
    const isCompute = computeKind(construct.directive) !== undefined;
    const region = isCompute ? this.setting.regionOf(construct, enclosing) : undefined;
    if (isCompute && !region) throw new Obstacle('a region in it is not translated');
    const owned: Mapping[] = [];
    for (const mapping of region?.mappings ?? mappingsOf(construct.directive)) {
      if (open.some(({ variable }) => variable === mapping.variable) && mapping.action !== 'attach')
        continue;
      this.checkOwnable(mapping, construct, [...open, ...owned]);
      owned.push(mapping);
    }
    this.owned.set(construct, owned);
    const all = [...open, ...owned];
    if (owned.length > 0 && clauseOf(construct.directive, 'async'))
      throw new Obstacle('its data moves asynchronously');
    if (!region) {
      if (leavingJumps(construct).length > 0) throw new Obstacle('a jump leaves it');
      this.statement(construct.body, [...enclosing, construct], all);
      return;
    }
    const foreign = [...region.variables.values()].find(
      ({ variable, scope }) =>
        scope === 'shared' && !all.some((each) => each.variable === variable),
    );
    if (foreign) throw new Obstacle(`\`${foreign.variable.name}\` is mapped elsewhere`);
  }

  private checkOwnable(mapping: Mapping, construct: Construct, others: readonly Mapping[]): void {
    const { action, item, variable, implicit } = mapping;
    const { presence, analyses } = this.setting;
    if (!action.startsWith('c'))
      throw new Obstacle(
        action === 'attach'
          ? `\`${item.text}\` is attached`
          : `\`${item.text}\` is mapped elsewhere`,
      );
    if (!isOneRun(item, variable) || variable.optional)
      throw new Obstacle(`\`${item.text}\` is not one plain run of memory`);
    if (!holdsOnlyValues(variable.type)) throw new Obstacle(`\`${item.text}\` may hold pointers`);
    // Only the table copes with an extent that comes out empty or negative.
    if (implicit && item.expr.kind !== 'variable')
      throw new Obstacle(`the extent of \`${variable.name}\` is inferred`);
    if (others.some((other) => other.variable === variable))
      throw new Obstacle(`\`${variable.name}\` is mapped in parts`);
    const changed = this.changedIn(construct, item, variable);
    if (changed)
      throw new Obstacle(`\`${changed.name}\` changes while \`${item.text}\` is on the device`);

    const twin = others.find((other) => analyses.aliasing.mayShare(other.variable, variable));
    const cause = twin
      ? `\`${twin.variable.name}\` and \`${variable.name}\` may be the same memory`
      : presence.whyMayBePresent(variable, this.procedure);
    if (cause)
      this.doubt ??= twin ? cause : `\`${variable.name}\` may already be on the device: ${cause}`;
  }

  /** The pointer or the bound, if any, that means something else when the construct ends. */
  private changedIn(
    construct: Construct,
    { expr }: Item,
    variable: Variable,
  ): Variable | undefined {
    const { effects } = this.setting.analyses;
    const bounds = [
      ...sectionBounds(expr),
      ...(variable.storage === 'parameter' ? declaredBounds(variable) : []),
    ].flatMap((bound) => effects.ofExpression(bound));
    const watched = new Set(
      present([...variablesOf(bounds), variable.type.kind === 'pointer' ? variable : undefined]),
    );
    const isReallocated = (stmt: Stmt): boolean =>
      (stmt.kind === 'other' && /allocate/.test(stmt.form)) || childrenOf(stmt).some(isReallocated);
    if (
      variable.type.kind === 'array' &&
      variable.type.shape === 'allocatable' &&
      isReallocated(construct)
    )
      return variable;
    return effects
      .of(construct)
      .find(
        (access) =>
          mayWrite(access) &&
          access.variable &&
          watched.has(access.variable) &&
          (isToScalar(access) || access.variable !== variable),
      )?.variable;
  }
}
