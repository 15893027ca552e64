/** `--fallback host`: a region that cannot be translated runs on the host, between copies of its data. */

import { isToScalar, mayWrite, variablesOf } from '../../src/analysis/accesses.js';
import { hasKnownSize } from '../../src/analysis/implicit-data.js';
import { declaredIn } from '../../src/analysis/liveness.js';
import { wholeItem } from '../../src/analysis/mappings.js';
import { VisibleData, type Placed } from '../../src/analysis/visible-data.js';
import type { DataFlag, HostOp } from '../../src/emit/host-syntax.js';
import type { Expr } from '../../src/ir/code.js';
import type { Refusal } from '../../src/ir/diagnostic.js';
import type { Item } from '../../src/ir/directive.js';
import { siteOf } from '../../src/ir/source.js';
import { elementOf, hostName, INT, isScalar, type Variable } from '../../src/ir/types.js';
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
  // The host cannot reach data behind a device pointer, nor tell where pointers inside data lead.
  const isOutOfReach = (variable: Variable): boolean =>
    visible.itemsOn(variable).some(({ clause }) => clause === 'deviceptr') ||
    accesses.some(
      (access) =>
        access.variable === variable && access.depth > (variable.type.kind === 'pointer' ? 1 : 0),
    );
  if (used.some(isOutOfReach)) throw refusal;

  const at = { site: siteOf(stmt.span), queue: 'sync' } as const;
  const moves = (variables: readonly Variable[], way: DataFlag): HostOp[] =>
    variables
      .filter(({ type }) => !['unknown', 'void', 'function'].includes(elementOf(type).kind))
      .map((variable) => ({
        kind: 'update',
        flags: [way, 'if_present', 'implicit'],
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
    { kind: 'original', construct: stmt },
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

/** The runtime moves the whole block that holds the item. */
function anyPartOf(variable: Variable): Item {
  const whole = wholeItem(variable);
  if (hasKnownSize(variable) || variable.type.kind !== 'pointer') return whole;
  const { span } = whole.expr;
  const one: Expr = { kind: 'literal', text: '1', value: 1, type: INT, span };
  return {
    expr: {
      kind: 'element',
      base: whole.expr,
      subscripts: [{ kind: 'range', length: one }],
      type: variable.type.to,
      span,
    },
    text: `${hostName(variable)}[:1]`,
  };
}
