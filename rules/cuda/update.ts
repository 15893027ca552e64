import { itemVariable } from '../../src/analysis/private-clauses.js';
import { targetItem } from '../../src/analysis/mappings.js';
import { meansTarget } from '../../src/analysis/visible-data.js';
import type { DataFlag, HostOp } from '../../src/emit/host-syntax.js';
import { clauseOf, clausesOf } from '../../src/ir/directive.js';
import { guarded, placeOf, waitsOf } from './clauses.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { CudaContext } from './context.js';

/** `update self(a[0:n])`: a copy between an item and its device memory. */
export const update: Rule<CudaContext> = {
  directives: ['update'],
  becomes:
    'A checked copy, or a call of the present table, which also moves non-contiguous sections.',
  apply(site, { host, forms, analyses }) {
    const { stmt, directive, procedure } = site;
    const form = forms.at(site);
    const place = placeOf(directive);
    const optional: DataFlag[] = clauseOf(directive, 'if_present') ? ['if_present'] : [];
    const items = clausesOf(directive, 'host', 'device').flatMap(({ name, items }) =>
      items.map((item) => ({ name, item })),
    );
    const copies = items.map(({ name, item }): HostOp => {
      const buffer = form.bufferOf(itemVariable(item));
      if (buffer)
        return { kind: name === 'host' ? 'download' : 'upload', buffer, part: item, ...place };
      const flags: DataFlag[] = [name === 'host' ? 'to_host' : 'to_device', ...optional];
      return meansTarget(item, analyses.unit)
        ? { kind: 'update', flags: [...flags, 'implicit'], item: targetItem(item), ...place }
        : { kind: 'update', flags, item, ...place };
    });
    return {
      edits: host.replace(stmt, procedure, guarded(directive, [...waitsOf(directive), ...copies])),
      variables: items.map(({ name, item }) => ({
        name: itemVariable(item).name,
        scope: 'shared',
        transfer: `${name}(${item.text})`,
        inferred: false,
      })),
    };
  },
};
