/** Writes NAME_kernels.cu: the headers, constants and types that the pieces need, then the pieces. */

import { posix } from 'node:path';
import type { Unit } from '../../../ir/unit.js';
import type { DevicePiece, GeneratedFile } from '../../device-syntax.js';
import type { Dialect } from '../../dialect.js';
import type { Needs } from './print/needs.js';
import { FortranRoutine, type Signature } from './routine.js';
import { FortranScope } from './scope.js';

function signatureOf({ scope }: DevicePiece): Signature | undefined {
  return scope instanceof FortranRoutine ? scope.printedAs : undefined;
}

/** The first variant whose condition holds is the right one. */
function chain(variants: readonly DevicePiece[]): string {
  const fallback = variants.find(({ condition }) => condition === undefined)?.text;
  const conditional = variants.filter(({ condition }) => condition !== undefined);
  const arms = conditional
    .slice(0, conditional.findLastIndex(({ text }) => text !== fallback) + 1)
    .map(
      ({ condition, text }, index) =>
        `${index === 0 ? '#if' : '#elif'} ${String(condition)}\n${text}`,
    );
  if (arms.length === 0) return fallback ?? '';
  return [...arms, ...(fallback === undefined ? [] : ['#else', fallback]), '#endif'].join('\n');
}

/** The variants of each piece. Routines come first, so that a region of any reading finds those that it calls. */
function grouped(pieces: readonly DevicePiece[]): DevicePiece[][] {
  const groups = new Map<string, DevicePiece[]>();
  const isRegion = (piece: DevicePiece): number => Number(!signatureOf(piece));
  for (const piece of pieces.toSorted((a, b) => isRegion(a) - isRegion(b))) {
    const key = [piece.origin.file.path, piece.origin.start, signatureOf(piece)?.name].join();
    groups.set(key, [...(groups.get(key) ?? []), piece]);
  }
  return [...groups.values()];
}

/** For the routines that are called before they are defined. */
function prototypes(groups: readonly DevicePiece[][]): string[] {
  const called = new Set<string>();
  return groups.flatMap((variants) => {
    const isEarly = variants.some((piece) => called.has(signatureOf(piece)?.name ?? ''));
    for (const needs of variants.flatMap(needsOf))
      for (const name of needs.routines) called.add(name);
    if (!isEarly) return [];
    return chain(
      variants.map((piece) => ({ ...piece, text: `${signatureOf(piece)?.head ?? ''};` })),
    );
  });
}

function needsOf({ scope }: DevicePiece): Needs[] {
  return scope instanceof FortranScope ? [scope.environment.needs] : [];
}

export function kernelFile(
  { file }: Unit,
  pieces: readonly DevicePiece[],
  dialect: Dialect,
): GeneratedFile {
  const { dir, base, name } = posix.parse(file.outputPath ?? file.displayPath);
  const needs = pieces.flatMap(needsOf);
  const groups = grouped(pieces);
  const all = (pick: (each: Needs) => Iterable<string>): string[] => [
    ...new Set(needs.flatMap((each) => [...pick(each)])),
  ];
  const headers = ['fortran.cuh', 'kernel.cuh', ...all((each) => each.headers)].sort();
  const space = `acc2cuda::fortran::${name.replace(/\W/g, '_').replace(/^(?=\d)/, '_')}_kernels`;
  const sections = [
    `// The kernels of ${base}. Arrays keep Fortran's bounds and order: see acc2cuda/fortran_array.cuh.\n` +
      headers.map((header) => `#include "acc2cuda/${header}"`).join('\n'),
    `namespace ${space} {`,
    all((each) => each.constants.values()).join('\n'),
    all((each) => each.announced)
      .map((struct) => `struct ${struct};`)
      .join('\n'),
    ...all((each) => each.types.values()),
    prototypes(groups).join('\n'),
    ...groups.map(chain),
    `} // namespace ${space}`,
  ];
  return {
    outputPath: posix.join(dir, `${name}_kernels${dialect.extension}`),
    text: `${sections.filter((section) => section !== '').join('\n\n')}\n`,
  };
}
