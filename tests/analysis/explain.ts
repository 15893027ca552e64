import { translate, type SourceOptions } from '../../src/project/index.js';
import { scratch, writeFiles } from '../support/index.js';

/** Translates one C file in memory. */
export async function explainC(source: string, options: Partial<SourceOptions> = {}) {
  const cwd = scratch();
  writeFiles(cwd, { 'a.c': source });
  const translation = await translate({ sources: ['a.c'], cwd, config: false, ...options });
  return { ...translation, codes: translation.diagnostics.map(({ code }) => code) };
}
