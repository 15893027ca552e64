/**
 * A method or an operator that another source file defines. Its declaration is marked in the header
 * that both share; the definition is repeated in this file, for the compiler's device pass only.
 */

import type { CProcedure } from '../../../frontend/c/procedures.js';
import { joined } from '../../../frontend/c/spelling.js';
import type { CUnit } from '../../../frontend/c/unit.js';
import { pointAt, siteOf, textOf, type Edit, type SourceFile } from '../../../ir/source.js';
import { codes } from './codes.js';

export function isSeenBy({ file, dependencies }: CUnit, other: SourceFile): boolean {
  return file.path === other.path || dependencies.some(({ path }) => path === other.path);
}

function requireSharedNames(procedure: CProcedure, unit: CUnit): void {
  const { list, from, to } = procedure.span;
  for (let at = from; at < to; at++) {
    const entity = list.entities.get(at);
    if (!entity || (from <= entity.position && entity.position < to)) continue;
    if (entity.kind === 'namespace' || isSeenBy(unit, list.token(entity.position).outerSpan.file))
      continue;
    const message = `device code in ${unit.file.displayPath} calls \`${procedure.name}\`, and cannot see \`${entity.name}\``;
    throw codes.refusal(
      'unsupported-c',
      list.span(at, at + 1),
      message,
      'declare it in a header that both files include',
    );
  }
}

/** The user's text, unless it has a macro that only its own file defines. */
function definitionText({ span }: CProcedure, unit: CUnit): string {
  const tokens = span.list.tokens.slice(span.from, span.to);
  const hasOwnMacro = tokens.some(({ written, file }) => !written && !isSeenBy(unit, file));
  if (!hasOwnMacro && !textOf(span).includes('#')) return textOf(span);
  return tokens.reduce((text, token) => joined(text, token.text, token.spaceBefore), '');
}

export function repeatedDefinition(procedure: CProcedure, unit: CUnit): Edit {
  requireSharedNames(procedure, unit);
  const namespace = procedure.definition.context.outermost?.scope.prefix.slice(0, -2) ?? '';
  const definition = `__host__ __device__ ${definitionText(procedure, unit)}`;
  const lines = [
    '',
    `// ${siteOf(procedure.span)}`,
    '#ifdef ACC2CUDA_ON_GPU',
    namespace === '' ? definition : `namespace ${namespace} {\n${definition}\n}`,
    '#endif',
    '',
  ];
  return { span: pointAt(unit.file, unit.file.text.length), text: lines.join('\n') };
}
