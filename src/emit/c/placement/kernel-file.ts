/** For C: the file of kernels and launchers that stands beside a source file or a header. */

import { posix } from 'node:path';
import type { SourceFile } from '../../../ir/source.js';
import type { Unit } from '../../../ir/unit.js';
import type { GeneratedFile } from '../../device-syntax.js';
import { borrowedSlices, isBorrowed, isSameDeclaration } from './borrowed.js';
import type { Entry } from './entry.js';
import { signatureOf, withPrototypes, type Piece } from './pieces.js';
import { printEntries } from './print.js';
import type { Selection } from './select.js';
import { runtimeIncludes, sliceOf, treeOf, type PlaceOptions } from './slice.js';
import type { SourceTree } from './source-tree.js';
import { standardHeadersFor } from './standard-headers.js';

function nameOf({ outputPath, path }: SourceFile): string {
  return outputPath ?? posix.basename(path);
}

/** `heat.c` gives `heat_kernels.cu`, and `heat.h` gives `heat_h_kernels.cu`. */
function kernelPath(owner: SourceFile, unit: Unit, { dialect }: PlaceOptions): string {
  const { dir, name, ext } = posix.parse(nameOf(owner));
  const stem = owner.path === unit.file.path ? name : name + ext.replace('.', '_');
  return posix.join(dir, `${stem}_kernels${dialect.extension}`);
}

/** A header's slice starts at the header where it needs nothing from before, so that all its users agree on it. */
function ownSlice(
  tree: SourceTree,
  unit: Unit,
  owner: SourceFile,
  pieces: readonly Piece[],
): Selection {
  const whole = sliceOf(tree, unit.file, pieces);
  if (owner.path === unit.file.path) return whole;
  const reach = tree.reach(owner);
  const alone = sliceOf(tree, owner, pieces);
  const offered = new Set(alone.entries.map(({ text }) => text));
  const isEnough = whole.entries.every(
    ({ span, text }) => reach.has(span.file) || offered.has(text),
  );
  return isEnough && !pieces.some((piece) => isBorrowed(piece, reach)) ? alone : whole;
}

function includesFor(names: ReadonlySet<string>, options: PlaceOptions): string[] {
  const headers = [...(options.headers ?? [])];
  if ([...names].some((name) => /^acc_(?:on_device|device_\w+)$/.test(name))) {
    headers.push('acc2cuda/openacc.h');
  }
  if (names.has('_OPENACC')) headers.push('acc2cuda/openacc_version.h');
  const standard = standardHeadersFor(names).map((header) => `#include <${header}>`);
  return [standard.join('\n'), runtimeIncludes({ ...options, headers }).join('\n')];
}

function kernelFile(
  unit: Unit,
  owner: SourceFile,
  pieces: readonly Piece[],
  options: PlaceOptions,
): GeneratedFile {
  const outputPath = kernelPath(owner, unit, options);
  const tree = treeOf(unit, outputPath, pieces, options);
  const files = new Set([...tree.reach(unit.file), ...unit.dependencies, owner]);
  const foreign = pieces.filter((piece) => isBorrowed(piece, files));
  const own = ownSlice(
    tree,
    unit,
    owner,
    pieces.filter((piece) => !foreign.includes(piece)),
  );
  const borrowed = borrowedSlices(foreign, own, { outputPath, pieces }, options);
  const fresh = own.entries.filter(
    (entry) => !borrowed.entries.some((earlier) => isSameDeclaration(earlier, entry)),
  );
  const entries = withPrototypes<Entry>([...borrowed.entries, ...fresh], (routine) => ({
    ...routine,
    text: routine.prototype ?? '',
  }));
  const paragraphs = [
    `// The kernels of ${posix.basename(nameOf(owner))}, and the functions that launch them.`,
    ...includesFor(new Set([...own.names, ...borrowed.names]), options),
    printEntries(entries),
  ];
  return { outputPath, text: `${paragraphs.filter((text) => text !== '').join('\n\n')}\n` };
}

/** The routines that `regions` may call, directly or not. A macro may hide a call, so those that no piece names go everywhere. */
function routinesFor(regions: readonly Piece[], all: readonly Piece[]): Piece[] {
  const routines = all.flatMap((piece) => {
    const name = signatureOf(piece)?.name;
    return name ? [{ piece, call: new RegExp(`\\b${name.replaceAll('$', '\\$')}\\b`) }] : [];
  });
  const isNamed = ({ piece, call }: (typeof routines)[number]) =>
    all.some((other) => other.procedure.name !== piece.procedure.name && call.test(other.text));
  const reached = new Set([
    ...regions,
    ...routines.filter((each) => !isNamed(each)).map(({ piece }) => piece),
  ]);
  for (const { text } of reached) {
    for (const { piece, call } of routines) if (call.test(text)) reached.add(piece);
  }
  return all.filter((piece) => reached.has(piece));
}

export function kernelFiles(
  unit: Unit,
  pieces: readonly Piece[],
  options: PlaceOptions,
): GeneratedFile[] {
  const regions = pieces.filter((piece) => !signatureOf(piece));
  const owners = new Map(regions.map(({ origin: { file } }) => [file.path, file]));
  return [...owners.values()].map((owner) => {
    const own = regions.filter(({ origin }) => origin.file.path === owner.path);
    return kernelFile(unit, owner, owners.size === 1 ? pieces : routinesFor(own, pieces), options);
  });
}
