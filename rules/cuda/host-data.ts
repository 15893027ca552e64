import { itemVariable } from '../../src/analysis/private-clauses.js';
import { clauseOf, clausesOf } from '../../src/ir/directive.js';
import { siteOf } from '../../src/ir/source.js';
import { placedConstruct, type Rule } from '../../src/rewrite/rule.js';
import { conditionOf } from './clauses.js';
import type { CudaContext } from './context.js';

/** `host_data use_device(a)`: the body gets device addresses. Nothing is copied. */
export const hostData: Rule<CudaContext> = {
  directives: ['host_data'],
  becomes: 'Device addresses in place of the variables.',
  apply(site, { host, forms }) {
    const { stmt, procedure } = placedConstruct(site);
    const { directive } = stmt;
    const { bufferOf } = forms.at(site);
    const items = clausesOf(directive, 'use_device').flatMap(({ items }) =>
      items.map((item) => ({ item, buffer: bufferOf(itemVariable(item)) })),
    );
    const options = {
      site: siteOf(directive.span),
      condition: conditionOf(directive),
      ifPresent: !!clauseOf(directive, 'if_present'),
    };
    return { edits: host.useDevice(stmt, procedure, items, options) };
  },
};
