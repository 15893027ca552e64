/** `--fallback host`: a region that cannot be translated runs on the host, between copies of its data. */

import { isToScalar, mayWrite, variablesOf } from '../../src/analysis/accesses.js';

import { keptOnHost } from '../../src/analysis/host-liveness.js';
import { privatesOf } from '../../src/analysis/private-clauses.js';
import { targetItem, wholeItem } from '../../src/analysis/mappings.js';
import { VisibleData, type Placed } from '../../src/analysis/visible-data.js';
import type { DataFlag, HostOp } from '../../src/emit/host-syntax.js';

import type { Refusal } from '../../src/ir/diagnostic.js';
import type { Item } from '../../src/ir/directive.js';
import { siteOf } from '../../src/ir/source.js';
import { elementOf, isScalar, type Variable } from '../../src/ir/types.js';
import { declaredIn } from '../../src/ir/walk.js';
import type { Change } from '../../src/rewrite/rule.js';
import { codes } from './codes.js';
import type { CudaContext } from './context.js';

export function runOnHost(
  placed: Placed,
  refusal: Refusal,
  { analyses, host, reading }: CudaContext,
): Change {
  const { stmt, procedure } = placed;
  const visible = new VisibleData(placed, analyses);
  const accesses = analyses.effects.of(stmt);
  const locals = declaredIn(stmt);
  const used = variablesOf(accesses).filter(
    (variable) =>
      !locals.has(variable) && (!isScalar(variable.type) || visible.itemsOn(variable).length > 0),
  );
  // The host cannot reach the data behind a device pointer.
  if (
    used.some((variable) => visible.itemsOn(variable).some(({ clause }) => clause === 'deviceptr'))
  )
    throw refusal;

  const copies = [...privatesOf(stmt.directive), ...privatesOf(stmt.directive, 'firstprivate')];
  const at = { site: siteOf(stmt.span), queue: 'sync' } as const;
  const moves = (variables: readonly Variable[], way: DataFlag): HostOp[] =>
    variables
      .filter(({ type }) => !['unknown', 'void', 'function'].includes(elementOf(type).kind))
      .map((variable) => ({
        kind: 'update',
        flags: [way, 'if_present', 'implicit', 'deep'],
        item: anyPartOf(variable),
        ...at,
      }));
  const written = used.filter((variable) =>
    accesses.some(
      (access) =>
        access.variable === variable &&
        mayWrite(access) &&
        (isScalar(variable.type) || !isToScalar(access)),
    ),
  );
  const ops: HostOp[] = [
    { kind: 'wait', ...at },
    ...moves(used, 'to_host'),
    { kind: 'original', construct: stmt, kept: keptOnHost(copies, placed, analyses) },
    ...moves(written, 'to_device'),
  ];
  const edits = host.replace(stmt, procedure, ops);
  const [cause] = refusal.diagnostics;
  reading.warn(
    codes.warning(
      'host-fallback',
      stmt.directive.span,
      `this region runs on the host: ${refusal.message}`,
      cause?.help.replace(/,? or translate with `--fallback host`/, '') ?? 'port it by hand',
    ),
  );
  return { edits, status: 'host-fallback', cause: cause?.code };
}

/** The runtime moves the whole block that holds the item, and what is attached to it. */
function anyPartOf(variable: Variable): Item {
  const whole = wholeItem(variable);
  return variable.type.kind === 'pointer' ? targetItem(whole) : whole;
}
