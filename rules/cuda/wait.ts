import { guarded, waitsOf } from './clauses.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { CudaContext } from './context.js';

/** `wait(1) async(2)`: the host, or one stream, waits for others. */
export const wait: Rule<CudaContext> = {
  directives: ['wait'],
  becomes: "A wait for a queue's stream, or an event between two streams.",
  apply: ({ stmt, directive, procedure }, { host }) => ({
    edits: host.replace(stmt, procedure, guarded(directive, waitsOf(directive))),
  }),
};
