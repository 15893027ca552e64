/** `atomic` keeps its clause: each of OpenACC's forms is one of OpenMP's. */

import { atomicOf } from '../../src/analysis/atomic.js';
import type { Frame } from '../../src/emit/openmp/editor.js';
import { omp } from '../../src/emit/openmp/lines.js';
import type { Construct } from '../../src/ir/code.js';
import { clausesOf } from '../../src/ir/directive.js';
import { placedConstruct, type Rule } from '../../src/rewrite/rule.js';
import type { Context } from './context.js';

export function atomicFrame(construct: Construct): Frame {
  atomicOf(construct);
  const [form] = clausesOf(construct.directive, 'read', 'write', 'update', 'capture');
  const isClosed = form?.name === 'capture' || construct.endDirective !== undefined;
  return {
    before: [omp('atomic', form ? [{ name: form.name }] : [])],
    after: isClosed ? [{ kind: 'end', name: 'atomic' }] : [],
  };
}

export const atomicRule: Rule<Context> = {
  directives: ['atomic'],
  becomes: '`atomic`',
  apply(site, { editor }) {
    const { stmt } = placedConstruct(site);
    return { edits: editor.frame(stmt, atomicFrame(stmt)) };
  },
};
