/** `host_data` becomes `target data` with `use_device_ptr` for pointers and `use_device_addr` for arrays. */

import { sectionOf } from '../../src/analysis/mappings.js';
import { NO_FRAME } from '../../src/emit/openmp/editor.js';
import { listClause, omp } from '../../src/emit/openmp/lines.js';
import { clauseOf, clausesOf, type Item } from '../../src/ir/directive.js';
import type { Variable } from '../../src/ir/types.js';
import { placedConstruct, type Rule } from '../../src/rewrite/rule.js';
import { codes } from './codes.js';
import type { Context } from './context.js';
import { conditionOf } from './placement.js';

function variableOf({ expr, text }: Item): Variable {
  const { base } = sectionOf(expr);
  if (base.kind === 'variable') return base.variable;
  const help = 'point a pointer variable at it, and name that';
  throw codes.refusal(
    'openmp-item',
    expr.span,
    `OpenMP gives device addresses of variables only, not of \`${text}\``,
    help,
  );
}

function isPointer({ type, storage, byReference }: Variable): boolean {
  return (
    type.kind === 'pointer' ||
    type.kind === 'deduced' ||
    (type.kind === 'array' && storage === 'parameter' && !byReference)
  );
}

export const hostDataRule: Rule<Context> = {
  directives: ['host_data'],
  becomes: '`target data` with `use_device_ptr` or `use_device_addr`',
  apply(site, context) {
    const { stmt, procedure } = placedConstruct(site);
    const { directive } = stmt;
    if (!context.mapsData) return { edits: context.editor.frame(stmt, NO_FRAME) };
    const variables = clausesOf(directive, 'use_device').flatMap(({ items }) =>
      items.map(variableOf),
    );
    const pointers = context.isFortran ? [] : variables.filter(isPointer);
    const names = (list: readonly Variable[]) =>
      list.map((variable) => context.syntax.nameOf(variable, procedure));
    const condition = conditionOf(directive, context);
    const clauses = [
      ...listClause('use_device_ptr', names(pointers)),
      ...listClause(
        'use_device_addr',
        names(variables.filter((variable) => !pointers.includes(variable))),
      ),
      ...listClause('if', condition === undefined ? [] : [condition]),
    ];
    const ifPresent = clauseOf(directive, 'if_present');
    if (ifPresent) {
      const message =
        'data that is absent keeps its host address only from OpenMP 5.1 on; GCC 12 stops the program';
      context.warn(
        codes.warning(
          'openmp-differs',
          ifPresent.span,
          message,
          'test for presence in an `if` clause',
        ),
      );
    }
    const frame = {
      before: [omp('target data', clauses)],
      after: [{ kind: 'end', name: 'target data' } as const],
    };
    return { edits: context.editor.frame(stmt, frame) };
  },
};
