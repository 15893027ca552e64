/** Adding statements between those of the source. */

import type { Place, Style } from '../../../frontend/fortran/layout.js';
import { pointAt, type Edit } from '../../../ir/source.js';
import { layOut } from './lines.js';

/** Adds lines at `place`. `early` ones precede all others that are added there. */
export function insertAt(
  { at, indent, startsLine }: Place,
  text: string,
  style: Style,
  early = false,
): Edit {
  const lines = layOut(text, indent, style);
  if (!startsLine) return { span: at, text: `\n${lines}` };
  if (early && at.start > 0) return { span: pointAt(at.file, at.start - 1), text: `\n${lines}` };
  return { span: at, text: `${lines}\n` };
}
