/** Translates files and trees. */

import type { Program } from '../ir/unit.js';
import type { SourceOptions, TranslateOptions } from './options.js';
import { programOf, translateInMemory } from './pipeline.js';
import { resolveSettings } from './settings.js';
import type { Translation } from './translation.js';
import { UsageError } from './usage-error.js';
import { outputDirectory, writeInPlace, writeTree } from './write.js';

export type { ProjectOptions, SourceOptions, TranslateOptions } from './options.js';
export type * from './translation.js';
export { UsageError } from './usage-error.js';

/**
 * Code that cannot be translated gives diagnostics. A wrong call, or an output that cannot be written
 * safely, throws a `UsageError`.
 */
export async function translate(options: TranslateOptions): Promise<Translation> {
  const { inPlace = false, force = false, onProgress } = options;
  if (inPlace && options.output !== undefined) {
    throw new UsageError('--in-place and --output exclude each other', 'give one of them');
  }
  const settings = resolveSettings(options);
  const output =
    options.output === undefined ? undefined : outputDirectory(settings, options.output, force);
  const translation = await translateInMemory(settings, { output, inPlace, onProgress });
  if (output !== undefined) await writeTree(settings, translation, output, force);
  else if (inPlace) await writeInPlace(settings, translation, force);
  return translation;
}

/** The sources as the translator reads them, for tools that need their units. */
export function openProgram(options: SourceOptions, output?: string): Promise<Program> {
  return programOf(resolveSettings(options), output);
}
