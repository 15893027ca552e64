/** The example programs, which are also the end-to-end tests. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/ir/package-root.js';
import type { Files } from './files.js';
import type { ToolName } from './tools.js';

export const CORPUS = readdirSync(packagePath('corpus'));

/** The files of a folder of corpus/, and the tools that building them takes beyond C and C++. */
export function corpusProgram(folder: string): { files: Files; tools: ToolName[] } {
  const directory = packagePath('corpus', folder);
  const names = readdirSync(directory);
  return {
    files: Object.fromEntries(
      names.map((name) => [name, readFileSync(join(directory, name), 'utf8')]),
    ),
    tools: names.some((name) => /\.f\w*$/i.test(name)) ? ['fortran'] : [],
  };
}
