import { itemVariable } from '../../src/analysis/private-clauses.js';
import { isBarePointer, mappingsOf, type Mapping } from '../../src/analysis/mappings.js';
import { clausesOf } from '../../src/ir/directive.js';
import { describeMappings } from '../../src/rewrite/describe.js';
import { flagsOf } from './clauses.js';
import type { Rule } from '../../src/rewrite/rule.js';
import type { CudaContext } from './context.js';

/**
 * `declare create(a)`: a mapping that lasts as long as the variable. Kernels and routines get such
 * data as arguments, so `link` and `deviceptr` need nothing here.
 */
export const declare: Rule<CudaContext> = {
  directives: ['declare'],
  becomes: "A mapping for the variable's lifetime, on each device that the program uses.",
  apply({ stmt, directive, procedure }, { host }) {
    if (stmt.kind !== 'directive') throw new Error('`declare` governs no statement');
    const resident = clausesOf(directive, 'device_resident').flatMap(({ items }) =>
      items.map((item): Mapping => ({ action: 'create', item, variable: itemVariable(item) })),
    );
    const mappings = [...mappingsOf(directive), ...resident].filter(
      ({ action, item }) => action !== 'present' || !isBarePointer(item),
    );
    return {
      edits: host.declare(
        stmt,
        procedure,
        mappings.map((mapping) => ({ flags: flagsOf(mapping), item: mapping.item })),
      ),
      variables: describeMappings(mappings),
    };
  },
};
