/** How a kernel gets each variable from outside it: as a value, an array, a reference or a copy of its own. */

import { isToScalar, mayWrite, variablesOf, type Access } from '../../analysis/accesses.js';
import type { Team } from '../../analysis/schedule.js';
import type { Block } from '../../ir/code.js';
import type { Variable } from '../../ir/types.js';
import type { Writer } from '../writer.js';
import type { DeviceFunction, LauncherLink } from './device-function.js';
import type { RegionSetting } from './kernel.js';
import { isRestricted, type Parameters } from './parameters.js';
import { teamType } from './spelling.js';
import { declareCopy, elementsOf, firstElement, isAggregate, WRITABLE } from './storage.js';

/** A kernel while it is printed. */
export interface KernelDraft {
  readonly setting: RegionSetting;
  readonly fn: DeviceFunction;
  readonly link: LauncherLink;
  readonly parameters: Parameters;
  readonly body: Writer;
  /** Its statements, as one block. */
  readonly block: Block;
  /** Who runs them, outside any nest. */
  readonly team: Team;
  /** They are one loop nest, whose threads all see one copy of what they change. */
  readonly isNest: boolean;
}

/** Adds a variable's parameter. It runs once the body is printed, which decides `__restrict__`. */
type Take = () => void;

function isAddress({ type }: Variable): boolean {
  return type.kind === 'array' || type.kind === 'pointer';
}

/** Whether the data of two accesses may overlap. Buffers that host code allocates never do. */
export function mayOverlapIn(setting: RegionSetting): (a: Access, b: Access) => boolean {
  const isInBuffer = ({ variable, depth }: Access): boolean =>
    !!variable &&
    setting.hasOwnBuffer(variable) &&
    depth <= (variable.type.kind === 'pointer' ? 1 : 0);
  return (a, b) => !(isInBuffer(a) && isInBuffer(b)) && setting.analyses.aliasing.mayOverlap(a, b);
}

/** Settles where each outer variable lives, but for `except`, and declares the kernel's own copies. */
export function captureOuter(draft: KernelDraft, except: ReadonlySet<Variable>): Take {
  const accesses = draft.block.body.flatMap((stmt) => draft.fn.outerAccesses(stmt));
  const order = [...draft.setting.region.variables.keys()];
  const takes = variablesOf(accesses)
    .filter((variable) => !except.has(variable))
    .sort(
      (a, b) => Number(isAddress(a)) - Number(isAddress(b)) || order.indexOf(a) - order.indexOf(b),
    )
    .map((variable) => capture(variable, accesses, draft));
  return () => {
    for (const take of takes) take?.();
  };
}

function capture(
  variable: Variable,
  accesses: readonly Access[],
  draft: KernelDraft,
): Take | undefined {
  const { fn, parameters, setting } = draft;
  const { scope, item } = setting.region.variables.get(variable) ?? {};
  const { kind } = variable.type;
  const own = accesses.filter((access) => access.variable === variable);
  const changesData = own.some((access) => !isToScalar(access) && mayWrite(access));
  if (
    isAggregate(variable, item) &&
    (scope === 'private' || (scope === 'firstprivate' && changesData))
  ) {
    declareGangArray(variable, draft);
    return undefined;
  }
  const changes = own.some((access) => access.depth === 0 && mayWrite(access));
  if (kind === 'array' || (kind === 'pointer' && !changes)) {
    fn.settle(variable, kind === 'array' ? 'device' : 'thread');
    return () =>
      parameters.array(
        variable,
        accesses,
        isRestricted(variable, accesses, mayOverlapIn(setting), fn.synchronises),
      );
  }
  if (setting.steps.holds(variable)) return captureHeld(variable, changes, draft);
  const isSteady =
    'bytes' in variable.type &&
    !variable.optional &&
    !own.some((access) => mayWrite(access) || access.escapes || access.atomic);
  fn.settle(variable, isSteady ? 'thread' : 'device');
  return () =>
    isSteady
      ? parameters.loaded(variable)
      : parameters.reference(variable, fn.companion(variable, 'ptr'));
}

/** A value that the launcher has. It goes through device memory only if threads must share it or the launcher needs it back. */
function captureHeld(variable: Variable, changes: boolean, draft: KernelDraft): Take | undefined {
  const { fn, parameters, block, team } = draft;
  const { region, steps, analyses } = draft.setting;
  const last = block.body.at(-1) ?? block;
  const isLive =
    changes &&
    analyses.liveness.isLiveAfter(region.construct, last, variable, steps.keeps(variable));
  if (isLive || (changes && draft.isNest)) {
    fn.settle(variable, 'device');
    return () => parameters.cell(variable, isLive);
  }
  const needsValue =
    variable.type.kind === 'record'
      ? region.variables.get(variable)?.scope !== 'private'
      : !changes || analyses.liveness.readsIncoming(block.body, variable);
  if (needsValue && (!changes || team === 'thread')) {
    fn.settle(variable, 'thread');
    return () => parameters.value(variable);
  }
  declareCopy({ variable, initialised: needsValue }, team, block, fn, draft.body);
  return needsValue
    ? () => parameters.value(variable, fn.companion(variable, 'initial'))
    : undefined;
}

/** Each gang's own array, which starts as the launcher's copy if it is firstprivate. */
function declareGangArray(
  variable: Variable,
  { setting, fn, link, body, block, team }: KernelDraft,
): void {
  const { scope, item } = setting.region.variables.get(variable) ?? {};
  const outer = scope === 'firstprivate' ? fn.companion(variable, 'outer') : undefined;
  if (outer !== undefined) link.shapes.set(variable, outer);
  declareCopy({ variable, item }, team, block, fn, body, outer);
  if (outer === undefined) return;
  const array = fn.scope.array(variable, WRITABLE);
  const start = (name: string): string =>
    firstElement(array, name, elementsOf(variable, item, name, fn));
  const { count } = elementsOf(variable, item, outer, fn);
  body.line(
    `acc2cuda::copy<${teamType(team)}>(${start(fn.name(variable))}, ${start(outer)}, ${count});`,
  );
}

/** Adds the parameters that private arrays have asked for: shapes to follow, and slabs. */
export function takePrivateMemory({ setting, parameters, link }: KernelDraft): void {
  const { shape, stream } = setting.names;
  for (const [variable, name] of link.shapes) {
    setting.needShape(variable);
    parameters.shape(variable, name);
  }
  for (const { name, elementType, team, count } of link.slabs) {
    const types = `${elementType}, ${teamType(team)}`;
    parameters.add(`acc2cuda::slab<${types}> ${name}`, name);
    parameters.before.push(
      `const acc2cuda::slab_memory<${types}> ${name}(${shape}, ${count}, ${stream});`,
    );
  }
}
