/** Writes NAME_kernels.cu: the headers, constants and types that the pieces need, then the pieces. */

import { posix } from 'node:path';
import type { Unit } from '../../../ir/unit.js';
import type { DevicePiece, GeneratedFile } from '../../device-syntax.js';
import type { Dialect } from '../../dialect.js';
import { FortranRoutine } from './routine.js';
import { FortranScope } from './scope.js';

/** Equal for what the readings of the source made of one region, one routine, or its prototype. */
function identityOf({ origin, text }: DevicePiece): string {
  const routine = /^static __device__ [^(]*?(\w+)\(/m.exec(text)?.[1];
  return [origin.file.path, origin.start, routine, text.endsWith(';')].join();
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

/** Routines come first, so that a region of any reading finds those that it calls. */
function definitions(pieces: readonly DevicePiece[]): string[] {
  const groups = new Map<string, DevicePiece[]>();
  const isRegion = ({ scope }: DevicePiece): number => Number(!(scope instanceof FortranRoutine));
  for (const piece of pieces.toSorted((a, b) => isRegion(a) - isRegion(b))) {
    groups.set(identityOf(piece), [...(groups.get(identityOf(piece)) ?? []), piece]);
  }
  return [...groups.values()].map(chain);
}

export function kernelFile(
  { file }: Unit,
  pieces: readonly DevicePiece[],
  dialect: Dialect,
): GeneratedFile {
  const { dir, base, name } = posix.parse(file.outputPath ?? file.displayPath);
  const needs = pieces.flatMap(({ scope }) =>
    scope instanceof FortranScope ? [scope.environment.needs] : [],
  );
  const all = (pick: (each: (typeof needs)[number]) => Iterable<string>): string[] => [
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
    ...definitions(pieces),
    `} // namespace ${space}`,
  ];
  return {
    outputPath: posix.join(dir, `${name}_kernels${dialect.extension}`),
    text: `${sections.filter((section) => section !== '').join('\n\n')}\n`,
  };
}
