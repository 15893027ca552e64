/** GCC 12 takes no OpenMP directive on `do concurrent`, so one that is divided becomes plain `do` loops. */

import { layOut } from '../../../src/emit/fortran/host/lines.js';
import { indentAt, styleOf } from '../../../src/frontend/fortran/layout.js';
import type { CountedLoop } from '../../../src/ir/code.js';
import { lineStart, textOf, type Edit } from '../../../src/ir/source.js';
import type { Context } from '../context.js';
import { splitOutsideBrackets } from '../sections.js';

const HEADER = /^(do)[ \t,]+concurrent[ \t]*\(([^!&\n]*)\)(?=[ \t]*(?:!.*)?\n)/i;
const CLOSING = /(?<=\n[ \t]*)end[ \t]*do$/i;

/** The same edits for each index of one statement. Undefined unless it has indices and nothing else. */
export function plainLoops({ span }: CountedLoop, { unit }: Context): Edit[] | undefined {
  const text = textOf(span);
  const [header, keyword = '', control = ''] = HEADER.exec(text) ?? [];
  const closing = CLOSING.exec(text)?.[0];
  const ranges = splitOutsideBrackets(control, ',').map((part) => /^(\w+)\s*=([^=].*)$/.exec(part));
  const hasMore = /::|\)\s*(?:local|shared|default|reduce)/i.test(control);
  if (header === undefined || closing === undefined || hasMore || ranges.includes(null))
    return undefined;
  const style = styleOf(unit);
  const indent = indentAt(span, style.fixed);
  // The index that most often stands first among subscripts varies fastest, so it goes innermost.
  const leads = (index = '') =>
    text.slice(header.length).split(new RegExp(`\\w\\(\\s*${index}\\b`, 'i')).length;
  const loops = ranges
    .toSorted((a, b) => leads(a?.[1]) - leads(b?.[1]))
    .map(
      (range) =>
        `${keyword} ${range?.[1] ?? ''} = ${splitOutsideBrackets(range?.[2] ?? '', ':').join(', ')}`,
    );
  const { file, start, end } = span;
  const margin = file.text.slice(lineStart(file, end), end - closing.length);
  return [
    {
      span: { file, start, end: start + header.length },
      text: layOut(loops.join('\n'), indent, style).trimStart(),
    },
    {
      span: { file, start: end - closing.length, end },
      text: loops.map(() => closing).join(`\n${margin}`),
    },
  ];
}
