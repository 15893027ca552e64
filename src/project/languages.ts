/** What a file's name says about it. */

import { basename, extname } from 'node:path';
import type { Language } from '../ir/source.js';

function byExtension<Value extends string>(table: Record<Value, string>): Map<string, Value> {
  const rows = Object.entries(table) as [Value, string][];
  return new Map(rows.flatMap(([value, list]) => list.split(' ').map((ext) => [ext, value])));
}

const SOURCES = byExtension<Language>({
  c: '.c',
  'c++': '.cc .cp .cpp .cxx .c++',
  fortran: '.f .for .ftn .fpp .f77 .f90 .f95 .f03 .f08 .f18',
});

/** `.h` and `.inc` serve all three languages. */
const HEADERS = byExtension<Language | 'any'>({
  any: '.h .inc .def',
  c: '.ch',
  'c++': '.hh .hp .hpp .hxx .h++ .inl .ipp .tpp .tcc .txx .icc .cuh .cu .hip',
  fortran: '.fh .fi .h90 .i90',
});

/** `._name` holds the metadata that macOS keeps for `name`. */
function extensionOf(path: string): string {
  return basename(path).startsWith('._') ? '' : extname(path);
}

/** As for GCC, `.C` is C++; the case of other extensions does not matter. */
export function sourceLanguage(path: string): Language | undefined {
  const extension = extensionOf(path);
  return extension === '.C' ? 'c++' : SOURCES.get(extension.toLowerCase());
}

export function headerLanguage(path: string): Language | 'any' | undefined {
  return HEADERS.get(extensionOf(path).toLowerCase());
}

/** Whether it is hand-written GPU code that the build for `target` compiles. */
export function isDeviceSource(path: string, target: string): boolean {
  const extension = extensionOf(path).toLowerCase();
  return (target === 'cuda' && extension === '.cu') || (target === 'hip' && extension === '.hip');
}
