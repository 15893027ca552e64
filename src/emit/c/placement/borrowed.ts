/**
 * Routines copied from other source files. Each file's routines come with their own slice, which
 * must not disturb the code after it: its macros are restored, and a type whose name means something
 * else there is renamed.
 */

import { basename } from 'node:path';
import { tokenizeText } from '../../../frontend/c/preprocessor/lexer.js';
import type { Token } from '../../../frontend/c/preprocessor/token.js';
import { pointAt, type SourceFile } from '../../../ir/source.js';
import type { Unit } from '../../../ir/unit.js';
import { respelled, type Entry } from './entry.js';
import { isPieceEntry, type Piece } from './pieces.js';
import type { Selection } from './select.js';
import { sliceOf, treeOf, type PlaceOptions } from './slice.js';

export function isBorrowed({ origin }: Piece, files: ReadonlySet<SourceFile>): boolean {
  return ![...files].some(({ path }) => path === origin.file.path);
}

function wordsOf({ text }: Entry): string {
  return tokenizeText(text)
    .map((token) => token.text)
    .join(' ');
}

/** The same declaration, or the same `#include`. */
export function isSameDeclaration(a: Entry, b: Entry): boolean {
  if (a.kind !== b.kind || (a.kind !== 'type' && a.kind !== 'header')) return false;
  if (a.declares[0] !== b.declares[0] || wordsOf(a) !== wordsOf(b)) return false;
  return a.path.length === 0 || (a.span.file === b.span.file && a.span.start === b.span.start);
}

/** The types among `entries` whose names `others` use for something else, and those made of them. */
function clashingNames(entries: readonly Entry[], others: readonly Entry[]): Set<string> {
  const taken = new Set(
    others
      .filter(({ kind }) => kind === 'type' || kind === 'header')
      .flatMap(({ declares }) => declares),
  );
  const clashing = new Set<string>();
  for (const entry of entries.filter(({ kind }) => kind === 'type')) {
    const isShared = others.some((other) => isSameDeclaration(entry, other));
    if (isShared && !entry.uses.some((name) => clashing.has(name))) continue;
    for (const name of entry.declares) if (taken.has(name)) clashing.add(name);
  }
  return clashing;
}

function renamed(entries: readonly Entry[], names: ReadonlySet<string>, suffix: string): Entry[] {
  const rename = (name: string) => (names.has(name) ? `${name}_${suffix}` : name);
  const respell = ({ text }: Token) => (names.has(text) ? rename(text) : undefined);
  return entries.map((entry) => ({
    ...entry,
    text: respelled(entry.text, respell),
    declares: entry.declares.map(rename),
    ...(isPieceEntry(entry) && {
      prototype: entry.prototype && respelled(entry.prototype, respell),
    }),
  }));
}

function lineEntry(file: SourceFile, text: string): Entry {
  return { kind: 'layout', span: pointAt(file, 0), text, declares: [], uses: [], path: [] };
}

/** `entries` between pragmas that save and restore `names`, which start undefined where `entries` simply define them. */
export function withMacrosRestored(
  entries: readonly Entry[],
  names: readonly string[],
  file: SourceFile,
): Entry[] {
  if (names.length === 0) return [...entries];
  const pragmas = (verb: string) => names.map((name) => `#pragma ${verb}_macro("${name}")`);
  const redefined = names.filter((name) =>
    entries.some(
      ({ kind, declares, path }) =>
        kind === 'macro' && path.length === 0 && declares.includes(name),
    ),
  );
  const opening = [...pragmas('push'), ...redefined.map((name) => `#undef ${name}`)];
  return [
    lineEntry(file, opening.join('\n')),
    ...entries,
    lineEntry(file, pragmas('pop').join('\n')),
  ];
}

/** What goes before `own`, the entries of the file itself, for the routines `pieces` of other files. */
export function borrowedSlices(
  pieces: readonly Piece[],
  own: Selection,
  destination: { readonly outputPath: string; readonly pieces: readonly Piece[] },
  options: PlaceOptions,
): Selection {
  const units = new Map<string, Unit>(
    pieces.map(({ procedure: { unit } }) => [unit.file.path, unit]),
  );
  const slices = [...units.values()].map((unit) => {
    const tree = treeOf(unit, destination.outputPath, destination.pieces, options);
    const routines = pieces.filter(({ procedure }) => procedure.unit.file.path === unit.file.path);
    return { file: unit.file, ...sliceOf(tree, unit.file, routines) };
  });
  const entries: Entry[] = [];
  slices.forEach(({ file, entries: slice }, index) => {
    const later = [...slices.slice(index + 1), own];
    const others = [...entries, ...later.flatMap((each) => each.entries)];
    const suffix = basename(file.path).replace(/\W/g, '_');
    const fresh = renamed(slice, clashingNames(slice, others), suffix).filter(
      (entry) => !entries.some((earlier) => isSameDeclaration(earlier, entry)),
    );
    const macros = new Set(
      fresh.flatMap(({ kind, declares }) => (kind === 'macro' ? declares : [])),
    );
    const restored = [...macros].filter((name) => later.some(({ names }) => names.has(name)));
    entries.push(...withMacrosRestored(fresh, restored, file));
  });
  return { entries, names: new Set(slices.flatMap(({ names }) => [...names])) };
}
