/** What the call graph proves about who else may put data on the device, or look for it there. */

import type { Call, Stmt } from '../ir/code.js';
import { computeKind } from '../ir/directive.js';
import type { Variable } from '../ir/types.js';
import type { Procedure } from '../ir/unit.js';
import { childrenOf, expressionsOf, subexpressions } from '../ir/walk.js';
import type { Analyses } from './analyses.js';
import { callsIn } from './calls.js';
import { directivesOf } from './visible-data.js';

/** Routines of the OpenACC API that neither use the present table nor change the device. */
const IGNORES_DATA =
  /^acc_(get_(num_devices|device_type|device_num|property\w*|default_async|cuda_stream)|on_device|async_\w+|wait\w*)$/;
/** The same, or run before any data is there. */
const ADDS_NO_DATA = /^acc_(init\w*|shutdown\w*|set_\w+|malloc|free)$/;
const KNOWN_LIBRARIES =
  /^(mpi_|omp_|pthread_|gettimeofday$|clock_gettime$|posix_memalign$|sleep$|usleep$)/i;

export class Presence {
  private readonly users = new Map<Procedure, boolean>();
  private lasting?: { readonly cause: string | undefined };

  constructor(private readonly analyses: Analyses) {}

  /** Whether a call may run a directive or use the present table. */
  mayUseDevice(call: Call): boolean {
    if (/^(cray_)?acc_/.test(call.name) && call.callee.kind !== 'defined')
      return !IGNORES_DATA.test(call.name);
    if (
      call.callee.kind === 'intrinsic' ||
      call.callee.kind === 'host-library' ||
      KNOWN_LIBRARIES.test(call.name)
    )
      return false;
    const definitions = this.analyses.calls.definitions(call);
    return definitions.length === 0 || definitions.some((procedure) => this.usesDevice(procedure));
  }

  /** Why the variable's data may be on the device when `procedure` reaches its outermost construct, if it may. */
  whyMayBePresent(variable: Variable, procedure: Procedure): string | undefined {
    const { aliasing } = this.analyses;
    if (aliasing.isFresh(variable, procedure)) {
      const enters = directivesOf(procedure.unit).some(
        ({ name, span }) =>
          (name === 'enter data' || name === 'declare') &&
          span.start >= procedure.span.start &&
          span.end <= procedure.span.end,
      );
      if (!enters && !callsIn(procedure.body).some((call) => this.mayUseDevice(call)))
        return undefined;
    }
    this.lasting ??= { cause: this.findLasting() };
    return this.lasting.cause ?? this.whyInsideRegion(procedure, new Set());
  }

  /** Whether a loop of this unit may call `procedure` again and again. */
  isCalledInLoop(procedure: Procedure, seen = new Set<Procedure>()): boolean {
    if (seen.has(procedure)) return true;
    return (this.analyses.aliasing.callSites(procedure) ?? []).some(
      ({ call, caller }) =>
        surroundings(caller.body, call)?.some(isLoop) === true ||
        this.isCalledInLoop(caller, new Set([...seen, procedure])),
    );
  }

  private usesDevice(procedure: Procedure): boolean {
    let uses = this.users.get(procedure);
    if (uses === undefined) {
      this.users.set(procedure, false);
      uses =
        (procedure.hasDirectives && hasHostDirectives(procedure.body)) ||
        callsIn(procedure.body).some((call) => this.mayUseDevice(call));
      // A cycle through this procedure may have been told no.
      if (uses) for (const [other, answer] of this.users) if (!answer) this.users.delete(other);
      this.users.set(procedure, uses);
    }
    return uses;
  }

  /** What may leave data on the device beyond a construct. */
  private findLasting(): string | undefined {
    const { unit, program, calls } = this.analyses;
    if (!program.isClosed(unit.file))
      return 'the sources hold no main program, so callers are unknown';
    if (program.othersUseOpenAcc(unit.file)) return 'other files use OpenACC too';
    const directive = directivesOf(unit).find(
      ({ name }) => name === 'enter data' || name === 'declare',
    );
    if (directive) return `the program has \`${directive.name}\``;
    const call = unit.procedures
      .flatMap(({ body }) => callsIn(body))
      .find(
        (each) =>
          !ADDS_NO_DATA.test(each.name) &&
          calls.definitions(each).length === 0 &&
          this.mayUseDevice(each),
      );
    return call && `\`${call.name}\` may put data on the device`;
  }

  private whyInsideRegion(procedure: Procedure, seen: Set<Procedure>): string | undefined {
    if (procedure.isMain || seen.has(procedure)) return undefined;
    seen.add(procedure);
    const sites = this.analyses.aliasing.callSites(procedure);
    if (!sites) return `not all callers of \`${procedure.name}\` are known`;
    for (const { call, caller } of sites) {
      if (surroundings(caller.body, call)?.some(({ kind }) => kind === 'construct'))
        return `\`${caller.name}\` calls \`${procedure.name}\` inside a region`;
      const cause = this.whyInsideRegion(caller, seen);
      if (cause) return cause;
    }
    return undefined;
  }
}

export function isLoop({ kind }: Stmt): boolean {
  return kind === 'counted' || kind === 'loop';
}

function hasHostDirectives(stmt: Stmt): boolean {
  const isHostWork =
    'directive' in stmt &&
    (computeKind(stmt.directive) ??
      !['routine', 'loop', 'atomic', 'cache'].includes(stmt.directive.name));
  return !!isHostWork || childrenOf(stmt).some(hasHostDirectives);
}

/** The statements from `stmt` down to the one that makes the call. */
function surroundings(stmt: Stmt, call: Call): Stmt[] | undefined {
  if (expressionsOf(stmt).some((expr) => subexpressions(expr).includes(call))) return [stmt];
  for (const child of childrenOf(stmt)) {
    const path = surroundings(child, call);
    if (path) return [stmt, ...path];
  }
  return undefined;
}
