/** Spells the calls of `runtime-headers/verify/snapshot.c`. */

import type { Expr } from '../../ir/code.js';
import { textOf } from '../../ir/source.js';
import type { Type } from '../../ir/types.js';
import { rootOf } from '../../ir/walk.js';
import { nameOf, type Watched } from './watched.js';

export const C_PROTOTYPE = `#ifdef __cplusplus
extern "C"
#endif
void acc2cuda_snapshot(int, int, const void *, int, ...);
`;

export interface Call {
  readonly watched: Watched;
  readonly number: number;
  /** The host's copy is wanted, even where the device has one. */
  readonly ofHost: boolean;
}

function sizeArgument({ watched, ofHost }: Call): string {
  return String(ofHost ? -watched.scalar.bytes : watched.scalar.bytes);
}

/** First index and extent of each dimension from `type` inwards. A parameter's first needs `length`. */
function cShape(name: string, type: Type, length?: Expr): string[] {
  if (type.kind !== 'array') return [];
  const extent = length ? textOf(length.span) : `sizeof ${name} / sizeof ${name}[0]`;
  return ['0', extent, ...cShape(`${name}[0]`, type.element)];
}

export function cCall(call: Call): string {
  const { expr, rows } = call.watched;
  const { type } = expr;
  const name = `(${nameOf(call.watched)})`;
  let first = '0';
  let shape: string[];
  if (rows?.length && (type.kind === 'pointer' || type.kind === 'array')) {
    first = rows.lower ? textOf(rows.lower.span) : '0';
    const inner = cShape(`${name}[0]`, type.kind === 'pointer' ? type.to : type.element);
    shape = [first, textOf(rows.length.span), ...inner];
  } else {
    const isParameter = expr.kind === 'variable' && expr.variable.storage === 'parameter';
    shape = cShape(
      name,
      type,
      isParameter && type.kind === 'array' ? type.dimensions[0]?.length : undefined,
    );
  }
  const address = shape.length > 0 ? `&${name}[${first}]` : `&${name}`;
  const rest = shape.map((part) => `, (long)(${part})`).join('');
  return `acc2cuda_snapshot(${String(call.number)}, ${sizeArgument(call)}, (const void *)${address}, ${String(shape.length / 2)}${rest});`;
}

/** An array that is not contiguous would be passed as a copy, whose address says nothing. */
function fortranGuards({ expr }: Watched, name: string): string[] {
  const root = rootOf(expr);
  const shape = expr.type.kind === 'array' ? expr.type.shape : undefined;
  return [
    root?.optional ? `present(${root.name})` : [],
    shape === 'allocatable' ? `allocated(${name})` : [],
    shape === 'pointer' ? `associated(${name})` : [],
    shape === 'pointer' || shape === 'assumed' ? `is_contiguous(${name})` : [],
  ].flat();
}

/** A statement in columns 7 to 72, which both source forms can continue, each in its own way. */
function fortranStatement(text: string, isFixed: boolean): string {
  const pieces = text.match(/.{1,64}/g) ?? [];
  if (!isFixed) return pieces.join('&\n&');
  return pieces.map((piece, index) => `     ${index > 0 ? '&' : ' '}${piece}`).join('\n');
}

export function fortranCall(call: Call, isFixed: boolean): string {
  const { type } = call.watched.expr;
  const name = nameOf(call.watched);
  const rank = type.kind === 'array' ? type.dimensions.length : 0;
  const bounds = rank > 0 ? `lbound(${name},kind=8),ubound(${name},kind=8)` : '(/0_8/),(/0_8/)';
  const guards = fortranGuards(call.watched, name);
  return [
    ...guards.map((guard) => `if (${guard}) then`),
    `call acc2cuda_snapshot(${String(call.number)},${sizeArgument(call)},${name},${String(rank)},${bounds})`,
    ...guards.map(() => 'end if'),
  ]
    .map((statement) => fortranStatement(statement, isFixed))
    .join('\n');
}
