/** The source form of a file. */

import type { SourceFile } from '../../../ir/source.js';
import type { ReadOptions } from '../../../ir/unit.js';

export interface SourceForm {
  readonly fixed: boolean;
  /** The last column of fixed form that counts. */
  readonly lineLength: number;
}

export function formFor(file: SourceFile, options: ReadOptions): SourceForm {
  const byExtension = /\.(f|for|ftn|f77|fpp)$/i.test(file.path) ? 'fixed' : 'free';
  const fixed = (options.fortranForm ?? byExtension) === 'fixed';
  const length = options.fortranLineLength ?? (fixed ? 72 : 132);
  return { fixed, lineLength: length > 0 ? length : Infinity };
}
