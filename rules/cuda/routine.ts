import type { Rule } from '../../src/rewrite/rule.js';
import type { CudaContext } from './context.js';

/**
 * `routine`, and the `loop`, `atomic` and `cache` directives of a routine's host version, leave only a
 * comment. A routine's device version is printed when a kernel calls it.
 */
export const routine: Rule<CudaContext> = {
  directives: ['routine', 'loop', 'atomic', 'cache'],
  becomes:
    'Part of the kernels and `__device__` functions that use it. In host code it leaves a comment.',
  apply: ({ stmt, procedure }, { host }) => ({
    edits:
      stmt.kind === 'construct' && procedure
        ? host.surround(stmt, procedure, [], [])
        : host.replace(stmt, procedure, []),
  }),
};
