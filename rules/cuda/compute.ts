import { codes as analysisCodes } from '../../src/analysis/codes.js';
import { keptOnHost } from '../../src/analysis/host-liveness.js';
import { pathTo } from '../../src/analysis/liveness.js';
import type { Private } from '../../src/analysis/private-clauses.js';
import { mappingsOf } from '../../src/analysis/mappings.js';
import type { Region } from '../../src/analysis/scoping.js';
import type { Placed } from '../../src/analysis/visible-data.js';
import type { Condition, HostOp, Launcher } from '../../src/emit/host-syntax.js';
import { regionCode } from '../../src/emit/kernel/launcher.js';
import { Refusal } from '../../src/ir/diagnostic.js';
import { clauseOf, computeKind, type Directive } from '../../src/ir/directive.js';
import { childrenOf, expressionsIn } from '../../src/ir/walk.js';
import { describeVariables } from '../../src/rewrite/describe.js';
import { placedConstruct, type Change, type Rule, type Site } from '../../src/rewrite/rule.js';
import { conditionOf, mapsOf, placeOf, waitsOf } from './clauses.js';
import { codes } from './codes.js';
import type { CudaContext } from './context.js';
import type { DataForm } from './data-form.js';
import { describeLoops, notesOn } from './describe.js';
import { runOnHost } from './host-fallback.js';
import { namesOf } from './names.js';

/** `parallel`, `kernels` and `serial`: kernels behind a launcher, with the construct's data around its call. */
export const compute: Rule<CudaContext> = {
  directives: ['parallel', 'parallel loop', 'kernels', 'kernels loop', 'serial', 'serial loop'],
  becomes: 'One kernel per loop nest, behind a launcher that host code calls.',
  apply(site, context) {
    try {
      return offload(site, context);
    } catch (error) {
      if (!(error instanceof Refusal) || context.reading.options.fallback !== 'host') throw error;
      return runOnHost(placedConstruct(site), error, context);
    }
  },
};

function offload(site: Site, context: CudaContext): Change {
  const placed = placedConstruct(site);
  const { stmt, procedure } = placed;
  const { analyses, device, dialect, routines, reading } = context;
  const region = context.region(placed);
  checkExtents(region, placed, context);
  warnOfLongDouble(region, context);
  const form = context.forms.at(site);
  const names = namesOf(placed, reading.units, device.separateLaunchers);
  const code = regionCode(region, {
    ...names,
    syntax: device,
    dialect,
    analyses,
    routines,
    vectorLength: reading.options.vectorLength,
    bufferOf: form.bufferOf,
  });

  const onDevice = [...waitsOf(stmt.directive), ...launchOps(region, code.launcher, form, placed)];
  const condition = deviceCondition(stmt.directive);
  const onHost: HostOp[] = [
    ...waitsOf(stmt.directive).map((op) => ({ ...op, queue: 'sync' as const })),
    {
      kind: 'original',
      construct: stmt,
      kept: condition.length > 0 ? keptOnHost(copiesOf(region), placed, analyses) : [],
    },
  ];
  const ops =
    condition === 'never'
      ? onHost
      : condition.length > 0
        ? [{ kind: 'if', condition, then: onDevice, otherwise: onHost } as const]
        : onDevice;
  const edits = context.host.replace(stmt, procedure, ops);
  if (condition === 'never') return { edits, notes: ['`self` runs it on the host'] };
  context.pieces.push({
    origin: stmt.span,
    procedure,
    scope: code.launcher.scope,
    text: code.text,
  });
  return {
    edits,
    kernels: code.kernels.map(({ name }) => name),
    loops: describeLoops(region, code),
    variables: describeVariables(region),
    data: form.report,
    notes: notesOn(region, code),
    deviceCode: code.text,
  };
}

function copiesOf({ variables }: Region): Private[] {
  return [...variables.values()].filter(
    ({ scope }) => scope === 'private' || scope === 'firstprivate',
  );
}

function launchOps(
  { mappings, variables }: Region,
  launcher: Launcher,
  form: DataForm,
  placed: Placed,
): HostOp[] {
  const place = placeOf(placed.stmt.directive);
  const launch: HostOp = { kind: 'launch', launcher, ...place };
  if (!form.isExplicit)
    return [{ kind: 'begin', ...place }, ...mapsOf(mappings), launch, { kind: 'end' }];
  // Fetching a result and copying back both wait for the kernel.
  const waits =
    form.closing.some(({ kind }) => kind === 'download') ||
    [...variables.values()].some(({ scope }) => scope === 'result');
  const mustWait = place.queue === 'sync' && !waits && !isFollowedByKernel(placed);
  return [
    ...form.opening,
    launch,
    ...(mustWait ? [{ kind: 'synchronize', site: place.site } as const] : []),
    ...form.closing,
  ];
}

/** The next kernel is in the same stream, and the host waits for that one. */
function isFollowedByKernel({ stmt, procedure, enclosing }: Placed): boolean {
  const parent = pathTo(procedure.body, stmt)?.at(-2);
  const siblings = parent?.kind === 'block' ? childrenOf(parent) : [];
  const next = siblings[siblings.indexOf(stmt) + 1];
  return (
    enclosing.length > 0 &&
    next?.kind === 'construct' &&
    !!computeKind(next.directive) &&
    !clauseOf(next.directive, 'async')
  );
}

function warnOfLongDouble({ construct }: Region, { reading }: CudaContext): void {
  const wide = expressionsIn(construct).find(
    ({ type }) =>
      (type.kind === 'real' && type.bytes > 8) || (type.kind === 'complex' && type.bytes > 16),
  );
  if (wide)
    reading.warn(
      codes.warning(
        'long-double',
        wide.span,
        'a GPU computes this `long double` as `double`',
        'declare it `double`, or keep this computation on the host',
      ),
    );
}

function deviceCondition(directive: Directive): Condition | 'never' {
  const self = clauseOf(directive, 'self');
  if (self && !self.value) return 'never';
  return [
    ...(conditionOf(directive) ?? []),
    ...(self?.value ? [{ text: self.value.text, negated: true }] : []),
  ];
}

/** Refuses a pointer without an extent where it is certain that nothing has put its data on the device. */
function checkExtents(
  { unbounded, construct, mappings }: Region,
  { procedure, enclosing }: Placed,
  { analyses, presence }: CudaContext,
): void {
  if (unbounded.length === 0) return;
  const mapped = [...mappings, ...enclosing.flatMap(({ directive }) => mappingsOf(directive))];
  const absent = unbounded.filter(
    (variable) =>
      !mapped.some((other) => analyses.aliasing.mayShare(other.variable, variable)) &&
      presence.whyMayBePresent(variable, procedure) === undefined &&
      analyses.aliasing.isHostMemory(variable),
  );
  const problems = absent.map((variable) =>
    analysisCodes.error(
      'unknown-extent',
      analyses.effects.of(construct).find((access) => access.variable === variable)?.expr.span ??
        construct.span,
      `nothing says how much of \`${variable.name}\` to put on the device`,
      'give its extent in a data clause; or, if the code was built for managed memory, translate with `--memory managed`',
    ),
  );
  if (problems.length > 0) throw new Refusal(...problems);
}
