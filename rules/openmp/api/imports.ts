/** Replaces the OpenACC header and module with those of OpenMP and of the shim, where they are needed. */

import { includeOffset } from '../../../src/emit/c/placement/in-place.js';
import { guardsOfPath, pathAt } from '../../../src/emit/c/placement/skeleton.js';
import { omp, type Line } from '../../../src/emit/openmp/lines.js';
import { outlineOf } from '../../../src/frontend/c/preprocessor/outline.js';
import {
  placesOfUnitsHolding,
  unitAround,
  type Place,
} from '../../../src/frontend/fortran/layout.js';
import { readingBehind } from '../../../src/frontend/fortran/reading.js';
import {
  contains,
  lineEnd,
  lineStart,
  pointAt,
  textOf,
  type Edit,
  type Span,
} from '../../../src/ir/source.js';
import type { Mention } from '../../../src/ir/unit.js';
import type { Context, Import } from '../context.js';

const HEADERS: Readonly<Record<string, string>> = {
  omp_lib: '<omp.h>',
  a2c: '"acc2cuda/openmp/a2c.h"',
};
const UNIFIED = omp('requires', [{ name: 'unified_shared_memory' }]);

function lineAround({ file, start }: Span): Span {
  return {
    file,
    start: lineStart(file, start),
    end: Math.min(file.text.length, lineEnd(file, start) + 1),
  };
}

export function cImports(imports: readonly Import[], mentions: readonly Mention[]): Edit[] {
  const headers = mentions.filter(({ kind }) => kind === 'header');
  const files = new Set([
    ...imports.map(({ at }) => at.file),
    ...headers.map(({ span }) => span.file),
  ]);
  return [...files].flatMap((file) => {
    const own = imports.filter(({ at }) => at.file === file);
    // The shim's header includes OpenMP's.
    const header = HEADERS[own.some(({ module }) => module === 'a2c') ? 'a2c' : 'omp_lib'] ?? '';
    const replaced = headers.filter(({ span }) => span.file === file);
    const [first] = replaced;
    const isSeen =
      first && own.every(({ at }) => at.start > first.span.start) && isAlwaysRead(first.span);
    const include = {
      span: pointAt(file, includeOffset(outlineOf(file))),
      text: `#include ${header}\n`,
    };
    const isNeeded = own.length > 0 && !isSeen && !file.text.includes(header);
    return [
      ...(isNeeded ? [include] : []),
      ...replaced.map(({ span }) => ({ span, text: header })),
    ];
  });
}

/** Whether an `#include` is under no condition but a test for OpenACC. */
function isAlwaysRead(span: Span): boolean {
  const path = pathAt(outlineOf(span.file), span.start, 'c') ?? [];
  return guardsOfPath(path).every(
    ({ tokens, holds }) => holds && tokens.some(({ text }) => text === '_OPENACC'),
  );
}

function useEdits(
  imports: readonly Import[],
  covered: ReadonlySet<number>,
  context: Context,
): Edit[] {
  const byPlace = new Map<string, { place: Place; module: string; names: Set<string> }>();
  for (const { module, name, at } of imports) {
    for (const { use: place } of placesOfUnitsHolding(context.unit, lineAround(at))) {
      if (module === 'a2c' && covered.has(place.at.start)) continue;
      const key = `${module}:${String(place.at.start)}:${place.at.file.path}`;
      const entry = byPlace.get(key) ?? { place, module, names: new Set() };
      byPlace.set(key, entry);
      entry.names.add(name.toLowerCase());
    }
  }
  return [...byPlace.values()].flatMap(({ place, module, names }) => {
    const line: Line = {
      kind: 'code',
      text: `use ${module}, only: ${[...names].sort().join(', ')}`,
    };
    return context.editor.at(place, [line]);
  });
}

export function fortranImports(
  imports: readonly Import[],
  mentions: readonly Mention[],
  context: Context,
): Edit[] {
  const covered = new Set<number>();
  const lines: Span[] = [];
  const edits = mentions.flatMap(({ kind, span }): Edit[] => {
    if (kind !== 'module' && kind !== 'header') return [];
    const line = lineAround(span);
    const isPlain =
      kind === 'header' ||
      /^\s*use\b[\w\s,:]*?\b(?:openacc\w*|accel_lib)\s*(?:!.*)?\s*$/i.test(textOf(line));
    const usesShim = imports.some(({ module, at }) => module === 'a2c' && at.file === span.file);
    lines.push(line);
    if (isPlain && (kind === 'header' || !usesShim)) return [{ span: line, text: '' }];
    if (isPlain)
      for (const { use } of placesOfUnitsHolding(context.unit, line)) covered.add(use.at.start);
    const head = { ...span, start: line.start };
    const keyword = textOf(head)
      .slice(0, -textOf(span).length)
      .replace(/,\s*intrinsic\s*(?=::)/i, ' ');
    return [{ span: head, text: keyword + (textOf(span).startsWith('O') ? 'A2C' : 'a2c') }];
  });
  const outside = imports.filter(({ at }) => !lines.some((line) => contains(line, at)));
  return [...useEdits(outside, covered, context), ...edits];
}

/** `--memory managed` and `unified`: each file or program unit with directives says that it needs shared memory. */
export function memoryRequirements(places: readonly Span[], context: Context): Edit[] {
  const { unit, editor } = context;
  if (context.mapsData || !context.style.offloads || places.length === 0) return [];
  if (!context.isFortran)
    return editor.before(pointAt(unit.file, includeOffset(outlineOf(unit.file))), [UNIFIED]);
  const outermost = readingBehind(unit).structure.units.filter(({ span }) =>
    places.some((place) => contains(span, place)),
  );
  return outermost.flatMap(({ header, span }) => {
    const place = unitAround(unit, header?.span ?? pointAt(span.file, span.start))?.places
      .specification;
    return place ? editor.at(place, [UNIFIED]) : [];
  });
}
