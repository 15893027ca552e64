/**
 * Puts device code where it belongs, with the macros and types that it needs. It works on tokens
 * and on every `#if` branch, not on one parsed reading, so its output obeys the user's `-D` flags.
 */

import type { Edit } from '../../../ir/source.js';
import type { Unit } from '../../../ir/unit.js';
import type { GeneratedFile } from '../../device-syntax.js';
import { insertions } from './in-place.js';
import { kernelFiles } from './kernel-file.js';
import type { Piece } from './pieces.js';
import type { PlaceOptions } from './slice.js';

export type { Piece, PlaceOptions };

export function place(
  unit: Unit,
  pieces: readonly Piece[],
  options: PlaceOptions,
): { readonly files: readonly GeneratedFile[]; readonly edits: readonly Edit[] } {
  return unit.language === 'c'
    ? { files: kernelFiles(unit, pieces, options), edits: [] }
    : { files: [], edits: insertions(unit, pieces, options) };
}
