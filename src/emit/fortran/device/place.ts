/** Writes NAME_kernels.cu: the headers, constants and types that the pieces need, then the pieces. */

import { posix } from 'node:path';
import type { Unit } from '../../../ir/unit.js';
import type { DevicePiece, GeneratedFile } from '../../device-syntax.js';
import type { Dialect } from '../../dialect.js';
import { FortranScope } from './scope.js';

function guarded({ text, condition }: DevicePiece): string {
  return condition === undefined ? text : `#if ${condition}\n${text}\n#endif`;
}

export function kernelFile({ file }: Unit, pieces: readonly DevicePiece[], dialect: Dialect): GeneratedFile {
  const { dir, base, name } = posix.parse(file.outputPath ?? file.displayPath);
  const needs = pieces.flatMap(({ scope }) => (scope instanceof FortranScope ? [scope.environment.needs] : []));
  const all = (pick: (each: (typeof needs)[number]) => Iterable<string>): string[] => [...new Set(needs.flatMap((each) => [...pick(each)]))];
  const headers = ['fortran.cuh', 'kernel.cuh', ...all((each) => each.headers)].sort();
  const space = `acc2cuda::fortran::${name.replace(/\W/g, '_').replace(/^(?=\d)/, '_')}_kernels`;
  const sections = [
    `// The kernels of ${base}. Arrays keep Fortran's bounds and order: see acc2cuda/fortran_array.cuh.\n` +
      headers.map((header) => `#include "acc2cuda/${header}"`).join('\n'),
    `namespace ${space} {`,
    all((each) => each.constants.values()).join('\n'),
    all((each) => each.announced).map((struct) => `struct ${struct};`).join('\n'),
    ...all((each) => each.types.values()),
    ...pieces.map(guarded),
    `} // namespace ${space}`,
  ];
  return {
    outputPath: posix.join(dir, `${name}_kernels${dialect.extension}`),
    text: `${sections.filter((section) => section !== '').join('\n\n')}\n`,
  };
}
