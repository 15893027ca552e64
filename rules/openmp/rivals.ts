/**
 * OpenMP directives that a file already has for the loops of a compute region. Such a file was built
 * with one model or the other; now that it is built with OpenMP, they would clash with the new ones.
 */

import type { Construct } from '../../src/ir/code.js';
import { lineEnd, lineStart, type Edit, type Span } from '../../src/ir/source.js';
import { codes } from './codes.js';
import type { Context } from './context.js';

const C_LINE = /^[ \t]*#[ \t]*pragma[ \t]+omp\b(?:.*\\\n)*.*\n/gm;
const FORTRAN_LINE =
  /^(?:[ \t]*!|[c*])\$omp\b.*\n(?:(?:[ \t]*!|[c*])\$omp&.*\n|(?<=&[ \t]*\n)[ \t]*!\$omp.*\n)*/gim;
const GOVERNS_LOOP =
  /omp\s+(?:end\s*)?(?:(?:parallel|target|teams|distribute)\s*)*(?:for|do|simd|loop|workshare)\b/i;

/** Those inside the construct, and one for its loop on the line before or after it. */
export function removeRivals({ span }: Construct, context: Context): Edit[] {
  const { file } = span;
  if (!/omp\b/i.test(file.text)) return [];
  const [from, to] = [lineStart(file, span.start), lineEnd(file, span.end) + 1];
  const rivals = [...file.text.matchAll(context.isFortran ? FORTRAN_LINE : C_LINE)].flatMap(
    ({ 0: text, index: start }): Span[] => {
      const end = start + text.length;
      const isClosing = /omp\s+end/i.test(text);
      const isBeside = GOVERNS_LOOP.test(text) && (isClosing ? start === to : end === from);
      // One in the other branch of an `#if` is never compiled with the new directives.
      const isAlternative = /^\s*#\s*(?:el|endif)/.test(file.text.slice(end, lineEnd(file, end)));
      return (isBeside || (from <= start && end <= to)) && !isAlternative
        ? [{ file, start, end }]
        : [];
    },
  );
  const [first] = rivals;
  if (first) {
    const message =
      'this OpenMP directive is for a loop of an OpenACC region, and gives way to the translation';
    context.warn(
      codes.warning(
        'openmp-differs',
        first,
        message,
        'for a CPU build, translate with `--openmp-style host`',
      ),
    );
  }
  return rivals.map((rival) => ({ span: rival, text: '' }));
}
