/**
 * `wait` becomes `taskwait`, with `depend` on the tokens of its queues. With `async` it blocks the
 * host too, which gives the same order.
 */

import { omp, onlyIf } from '../../src/emit/openmp/lines.js';
import { clausesOf } from '../../src/ir/directive.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { Context } from './context.js';
import { conditionOf } from './placement.js';
import { waitBefore } from './queues.js';

export const waitRule: Rule<Context> = {
  directives: ['wait'],
  becomes: "`taskwait`, with `depend` on each queue's token",
  apply({ directive }, context) {
    const clauses = clausesOf(directive, 'wait').filter(({ queues }) => queues.length > 0);
    const some = waitBefore({ ...directive, clauses }, context);
    const lines = clauses.length > 0 || !context.style.offloads ? some : [omp('taskwait')];
    return {
      edits: [
        context.editor.replace(directive.span, onlyIf(conditionOf(directive, context), lines)),
      ],
    };
  },
};
