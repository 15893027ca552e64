/** How generated code spells the helpers of `runtime-headers/kernel.cuh`. */

import type { Team } from '../../analysis/schedule.js';
import type { Expr } from '../../ir/code.js';
import type { ReductionOperator } from '../../ir/directive.js';
import type { Variable } from '../../ir/types.js';

const OPERATORS: Readonly<Record<ReductionOperator, string>> = {
  '+': 'sum',
  '*': 'product',
  max: 'maximum',
  min: 'minimum',
  '&': 'bit_and',
  '|': 'bit_or',
  '^': 'bit_xor',
  '&&': 'logical_and',
  '||': 'logical_or',
  eqv: 'equivalent',
  neqv: 'not_equivalent',
};

export function operatorType(operator: ReductionOperator): string {
  return `acc2cuda::${OPERATORS[operator]}`;
}

export function teamType(team: Team): string {
  return `acc2cuda::${team === 'grid' ? 'block' : team}`;
}

export function barrier(team: Team): string {
  return team === 'warp' ? 'acc2cuda::warp::sync();' : '__syncthreads();';
}

export function leader(team: Team): string {
  return `${teamType(team)}::leader()`;
}

/** `text`, safe as an operand of any operator. */
export function operand(text: string): string {
  return /^[\w.]+(\([\w, ]*\))?$/.test(text) ? text : `(${text})`;
}

/** A reference to a variable that generated code declares. */
export function temporary(name: string, { type, span }: Expr): Expr {
  const variable: Variable = { name, type, storage: 'local', declaredAt: span };
  return { kind: 'variable', variable, type, span };
}
