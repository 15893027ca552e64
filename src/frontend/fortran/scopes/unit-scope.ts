/** The scope of a program unit: its dummies, its result, what it declares and what it contains. */

import { split } from '../source/cursor.js';
import type { Token } from '../source/lexer.js';
import type { ProgramUnit } from '../structure.js';
import { Scope, type FileContext } from './scope.js';
import { SpecificationReader, type Specification } from './specification.js';

export interface UnitScope extends Specification {
  readonly scope: Scope;
  /** `*` stands for an alternate return. */
  readonly dummies: readonly Token[];
  readonly result?: string;
}

function readHeader(
  { header, kind }: ProgramUnit,
  reader: SpecificationReader,
): Pick<UnitScope, 'dummies' | 'result'> {
  if (!header || (kind !== 'subroutine' && kind !== 'function')) return { dummies: [] };
  const { tokens } = header;
  const close = tokens[1]?.text === '(' ? tokens.findIndex(({ text }) => text === ')') : -1;
  const dummies = split(tokens.slice(2, Math.max(2, close))).flatMap((dummy) => dummy.slice(0, 1));
  for (const dummy of dummies) reader.declare(dummy).attributes.add('dummy');
  const clause = tokens.findIndex(({ text }, index) => index > close && text === 'result');
  const result = kind === 'function' ? tokens[close > 0 && clause > 0 ? clause + 2 : 0] : undefined;
  if (!result) return { dummies };
  const declared = reader.declare(result);
  declared.attributes.add('result');
  declared.type = header.typeTokens;
  return { dummies, result: result.text };
}

export function readUnitScope(
  unit: ProgramUnit,
  host: Scope | undefined,
  context: FileContext,
): UnitScope {
  const scope = new Scope(context, host, unit);
  const reader = new SpecificationReader(scope, unit);
  const header = readHeader(unit, reader);
  const specification = reader.read(0);
  for (const contained of unit.contained) {
    scope.define(contained.name, () => {
      const signature = context.procedureOf(contained);
      return {
        kind: 'procedure',
        name: contained.name,
        where: 'defined',
        signature,
        get returns() {
          return signature.returns;
        },
      };
    });
  }
  return { scope, ...header, ...specification };
}
