/** `num_gangs`, `num_workers` and `vector_length`, as the numbers of teams and of their threads. */

import { operand } from '../../../src/emit/openmp/c-syntax.js';
import { listClause, type OmpClause } from '../../../src/emit/openmp/lines.js';
import { clauseOf, clausesOf, type Directive } from '../../../src/ir/directive.js';
import { present } from '../../../src/ir/walk.js';

function product(factors: readonly string[]): readonly string[] {
  return factors.length < 2 ? factors : [factors.map(operand).join(' * ')];
}

/** In `kernels`, the sizes may stand on the `loop` directive. `defaultThreads` is `--vector-length`. */
export function sizeClauses(
  construct: Directive,
  loop: Directive | undefined,
  defaultThreads: number | undefined,
): OmpClause[] {
  const gangs = clauseOf(construct, 'num_gangs')?.values ?? [loop && clauseOf(loop, 'gang')?.count];
  const given = clausesOf(construct, 'num_workers', 'vector_length');
  const levels = given.length > 0 || !loop ? given : clausesOf(loop, 'worker', 'vector');
  const threads = levels.flatMap(({ value }) => value?.text ?? []);
  return [
    ...listClause('num_teams', product(present(gangs).map(({ text }) => text))),
    ...listClause(
      'thread_limit',
      threads.length === 0 && defaultThreads ? [String(defaultThreads)] : product(threads),
    ),
  ];
}
