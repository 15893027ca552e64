/** The clauses that many directives share, as host operations. */

import type { Mapping } from '../../src/analysis/mappings.js';
import type { Condition, DataFlag, HostOp, Queue } from '../../src/emit/host-syntax.js';
import { clauseOf, clausesOf, type Argument, type Directive } from '../../src/ir/directive.js';
import { siteOf } from '../../src/ir/source.js';
import { subexpressions } from '../../src/ir/walk.js';
import { codes } from './codes.js';

/** A queue's number is used once per call, so computing it must change nothing. */
function queueText({ expr, text }: Argument): string {
  if (!subexpressions(expr).some(({ kind }) => kind === 'assign')) return text;
  throw codes.refusal(
    'queue-side-effect',
    expr.span,
    `\`${text}\` changes a variable`,
    'compute the queue before the directive',
  );
}

/** Where the directive stands, and the queue that its `async` clause names. */
export function placeOf(directive: Directive): { site: string; queue: Queue } {
  const async = clauseOf(directive, 'async');
  const queue = async ? (async.value ? { text: queueText(async.value) } : 'default') : 'sync';
  return { site: siteOf(directive.span), queue };
}

export function waitsOf(directive: Directive): HostOp[] {
  const place = placeOf(directive);
  return clausesOf(directive, 'wait').flatMap(({ queues, device }) =>
    (queues.length > 0 ? queues.map(queueText) : [undefined]).map((on): HostOp => ({
      kind: 'wait',
      on,
      device: device?.text,
      ...place,
    })),
  );
}

export function conditionOf(directive: Directive): Condition | undefined {
  const value = clauseOf(directive, 'if')?.value;
  return value && [{ text: value.text }];
}

/** `ops`, under the directive's `if` clause. */
export function guarded(directive: Directive, ops: readonly HostOp[]): readonly HostOp[] {
  const condition = conditionOf(directive);
  return condition && ops.length > 0 ? [{ kind: 'if', condition, then: ops, otherwise: [] }] : ops;
}

export function flagsOf({ action, zero, implicit }: Mapping): DataFlag[] {
  return [
    action,
    ...(zero ? (['zero'] as const) : []),
    ...(implicit ? (['implicit'] as const) : []),
  ];
}

export function mapsOf(mappings: readonly Mapping[]): HostOp[] {
  return mappings.map((mapping) => ({ kind: 'map', flags: flagsOf(mapping), item: mapping.item }));
}
