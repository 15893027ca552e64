/** Points what a file says of OpenACC outside its directives at the shipped module and header. */

import { placesOfUnitsHolding, unitAround, type Style } from '../../../frontend/fortran/layout.js';
import { lineEnd, lineStart, pointAt, textOf, type Edit, type Span } from '../../../ir/source.js';
import type { Mention, Unit } from '../../../ir/unit.js';
import { insertAt } from './places.js';
import { isPinned } from './text-edits.js';

const VERSION_HEADER = '#include "acc2cuda/openacc_version.h"';

const OFTEN_DECLARED =
  /^acc_(?:malloc|free|(?:un)?map_data|(?:device|host)ptr|memcpy_(?:(?:to|from)_)?device(?:_async)?|[gs]et_(?:cuda_stream|default_async)|present_dump)$/;

function lineAround({ file, start }: Span): Span {
  return { file, start: lineStart(file, start), end: lineEnd(file, start) };
}

/** The module is not intrinsic now, and has one name. Columns stay as they are. */
function respelledUse({ name, span }: Mention, style: Style): Edit[] {
  const head = { ...span, start: lineAround(span).start };
  const old = textOf(head);
  const plain = old.replace(/,\s*intrinsic\s*(?=::)/i, ' ');
  const text = name === 'accel_lib' ? `${plain.slice(0, -name.length)}openacc` : plain;
  return text === old
    ? []
    : [
        {
          span: head,
          text: isPinned(span, style) ? text.padEnd(old.length) : text,
        },
      ];
}

/** The header's declarations are those of the module, whose `use` must stand earlier. */
function headerAsModule({ span }: Mention, unit: Unit, style: Style): Edit[] {
  const line = lineAround(span);
  const text = textOf(line);
  const comment = {
    span: line,
    text: `!${style.fixed && text.startsWith(' ') ? text.slice(1) : text}`,
  };
  const uses = placesOfUnitsHolding(unit, line).map(({ use }) =>
    insertAt(use, 'use openacc', style, true),
  );
  return span.file.outputPath === undefined ? [] : [comment, ...uses];
}

/** Not every compiler's module has these, so programs bring interfaces of their own, which stay in force. */
function besideOwnInterfaces({ span }: Mention, unit: Unit, style: Style): Edit[] {
  const user = /only/i.test(textOf(lineAround(span))) ? undefined : unitAround(unit, span);
  const own = user?.scope.ownNames().filter((name) => OFTEN_DECLARED.test(name)) ?? [];
  if (!user || own.length === 0) return [];
  const renames = own.map((name) => `shipped_${name} => ${name}`).join(', ');
  return [insertAt(user.places.use, `use openacc, ${renames}`, style, true)];
}

export function mentionEdits(unit: Unit, style: Style): Edit[] {
  const { file, mentions } = unit;
  const edits = mentions.flatMap((mention) => {
    if (mention.kind === 'header') return headerAsModule(mention, unit, style);
    if (mention.kind !== 'module' || mention.span.file.outputPath === undefined) return [];
    return [...besideOwnInterfaces(mention, unit, style), ...respelledUse(mention, style)];
  });
  const testsVersion =
    mentions.some(({ kind }) => kind === 'macro') && !file.text.includes(VERSION_HEADER);
  return testsVersion ? [{ span: pointAt(file, 0), text: `${VERSION_HEADER}\n` }, ...edits] : edits;
}
