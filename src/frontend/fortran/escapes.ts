/** Procedures that may be called without being named: their callers cannot be listed. */

import type { Reading } from './reading.js';
import type { Statement } from './source/statement.js';
import type { ProgramUnit } from './structure.js';

const MAY_PASS = new Set(['call', '=', 'if', 'elseif', 'print', 'write']);

/** Names that stand alone as an argument or as the target of a pointer. */
function bareNames({ tokens }: Statement): string[] {
  return tokens
    .filter(
      ({ kind }, at) =>
        kind === 'name' &&
        /^(?:[(,=]|=>)$/.test(tokens[at - 1]?.text ?? '') &&
        /^[,)]?$/.test(tokens[at + 1]?.text ?? ''),
    )
    .map(({ text }) => text);
}

/** Arguments and pointer targets, bindings, and the specifics of generics. */
export function escapingProcedures(units: readonly ProgramUnit[], reading: Reading): Set<string> {
  const names = new Set<string>();
  for (const unit of units) {
    for (const [header, bodies] of unit.interfaces) {
      if (header.tokens.length > 0) for (const { name } of bodies) names.add(name);
    }
    for (const statement of unit.statements) {
      if (/procedure$|^final$/.test(statement.keyword)) {
        for (const { kind, text } of statement.tokens) if (kind === 'name') names.add(text);
      } else if (MAY_PASS.has(statement.keyword)) {
        for (const name of bareNames(statement)) {
          const entity = reading.scopeOf(unit).scope.lookup(name);
          if (entity?.kind === 'procedure') names.add(entity.name);
        }
      }
    }
  }
  return names;
}
