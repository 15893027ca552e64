/**
 * A CUDA kernel cannot take a class that is local to a function. One that holds only data, and
 * names nothing local, is moved to a namespace before the function and brought back with `using`.
 */

import type { Outermost } from '../../../frontend/c/context.js';
import { outlineOf } from '../../../frontend/c/preprocessor/outline.js';
import type { CRecord } from '../../../frontend/c/scope.js';
import type { TokenList, TokenRange } from '../../../frontend/c/token-list.js';
import { indentOf, lineStart, pointAt, textOf, type Edit } from '../../../ir/source.js';
import { startOfComments } from '../placement/file-entries.js';

export interface LocalClass {
  readonly record: CRecord;
  /** Its declaration, without the `;`. */
  readonly range: TokenRange;
  readonly outermost: Outermost;
}

/** The declaration to move, if it declares nothing else and can be moved. */
export function movableDeclaration(
  list: TokenList,
  record: CRecord,
  outermost: Outermost,
): TokenRange | undefined {
  const entity = record.scope.own(record.name);
  const range = entity?.declaration;
  if (
    !range ||
    !record.range ||
    list.text(range.to) !== ';' ||
    !/^[;{}]$/.test(list.text(range.from - 1))
  )
    return undefined;
  if (
    list.token(range.from).invocation ||
    record.members.ownEntities().some(({ kind }) => kind === 'function')
  )
    return undefined;
  for (let at = range.from; at < range.to; at++) {
    const named = list.entities.get(at);
    const isInside = named && named.position >= range.from && named.position < range.to;
    if (
      named &&
      !isInside &&
      (named.position > outermost.position || outermost.scope.lookup(named.name) !== named)
    )
      return undefined;
  }
  return range;
}

export function moveOut(
  list: TokenList,
  { record, range, outermost }: LocalClass,
  namespace: string,
): Edit[] {
  const span = list.span(range.from, range.to);
  const { file, start } = list.token(outermost.position).outerSpan;
  const declaration = textOf(span).replaceAll(`\n${indentOf(span)}`, '\n');
  const before = pointAt(file, lineStart(file, startOfComments(outlineOf(file), start) || start));
  return [
    { span: before, text: `namespace ${namespace} {\n${declaration};\n}\n\n` },
    { span, text: `using ${namespace}::${record.name}` },
  ];
}
