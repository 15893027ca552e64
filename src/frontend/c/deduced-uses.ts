/**
 * Only the C++ compiler knows a deduced type, but OpenACC treats scalars, pointers and aggregates
 * differently. So in a function with directives, the uses of such a variable decide which it is.
 */

import type { Variable } from '../../ir/types.js';
import { constant, deduced, pointerTo, type CType } from './c-types.js';
import { makeViews } from './containers.js';
import type { Context } from './context.js';
import type { Token } from './preprocessor/token.js';
import type { CProcedure } from './procedures.js';

interface Uses {
  readonly members: string[];
  isSubscripted: boolean;
  /** A clause names a section of it. */
  hasSection: boolean;
}

function usesOf(name: string, { span, definition }: CProcedure): Uses {
  const { from, to } = definition.body;
  const uses: Uses = { members: [], isSubscripted: false, hasSection: false };
  const scan = (tokens: readonly Token[], inClause: boolean): void => {
    tokens.forEach(({ text }, at) => {
      if (text !== name || tokens[at - 1]?.text === '.') return;
      const next = tokens[at + 1]?.text;
      if (next === '.') uses.members.push(tokens[at + 2]?.text ?? '');
      uses.isSubscripted ||= next === '[' || next === '->';
      uses.hasSection ||= inClause && next === '[';
    });
  };
  scan(span.list.tokens.slice(from, to), false);
  for (const { position, tokens } of definition.context.reading.source.directives) {
    if (from < position && position < to) scan(tokens, true);
  }
  return uses;
}

const decided = new WeakSet<Variable>();

export function refineByUses({ body, reading }: Context, variable: Variable): void {
  const type: CType = variable.type;
  if (
    type.kind !== 'deduced' ||
    variable.constant ||
    !body?.procedure.hasDirectives ||
    decided.has(variable)
  )
    return;
  const { members, isSubscripted, hasSection } = usesOf(variable.name, body.procedure);
  if (members.length === 0 && !isSubscripted) return;
  decided.add(variable);
  const mayBeUsers =
    isSubscripted && !hasSection && reading.procedures.some(({ name }) => name === 'operator[]');
  const isContiguous = members.includes('data') || (isSubscripted && !mayBeUsers);
  if (isContiguous && members.length === 0) {
    Object.assign(variable, { type: pointerTo(deduced()) });
  } else if (
    isContiguous &&
    members.every((member) => /^(size|data|resize|swap|begin|end|empty)$/.test(member))
  ) {
    makeViews(variable, 'data', type.isConst ? constant(deduced()) : deduced());
  } else {
    const definition = {
      name: type.spelling ?? variable.name,
      fields: [],
      declaredAt: variable.declaredAt,
    };
    Object.assign(variable, { type: { ...type, kind: 'record', definition } });
  }
}
