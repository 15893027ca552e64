/** Every folder of corpus/ must build with the real GPU compilers. */

import { describe, expect } from 'vitest';
import { CORPUS, corpusProgram, make, testWith, translateFiles } from '../support/index.js';

const GPU_BUILDS = [
  ['nvcc', 'cuda'],
  ['hipcc', 'hip'],
  ['gcc-offload', 'openmp'],
] as const;

describe.each(CORPUS)('%s', (folder) => {
  const { files, tools } = corpusProgram(folder);

  for (const [compiler, target] of GPU_BUILDS) {
    testWith(
      [...tools, compiler],
      `compiles and links with ${compiler}, without warnings`,
      async () => {
        const { tree } = await translateFiles(files, { target });
        // One program is written in the old style on purpose, which is no fault of the translation.
        const legacy = folder === 'fortran-multigrid' ? ['FFLAGS=-O0 -std=legacy'] : [];
        expect((await make(tree, 'DEVICE=gpu', ...legacy)).stderr).toBe('');
      },
    );
  }
});
