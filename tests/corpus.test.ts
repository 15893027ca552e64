/** Every folder of corpus/ is a program, which must match its original on every target. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { packagePath } from '../src/ir/package-root.js';
import { toleranceFrom } from '../src/verify/compare/numbers.js';
import { compareText } from '../src/verify/compare/text.js';
import type { VerifyOptions } from '../src/verify/index.js';
import {
  expectVerified,
  make,
  runProgram,
  scratch,
  testWith,
  translateFiles,
  type Files,
  type ToolName,
} from './support/index.js';

function filesOf(folder: string): Files {
  const directory = packagePath('corpus', folder);
  return Object.fromEntries(
    readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), 'utf8')]),
  );
}

const RUNS: Record<string, Partial<VerifyOptions>> = {
  'CUDA, with the checker': {},
  'CUDA, with the present table': { data: 'table', check: false },
  OpenMP: { target: 'openmp' },
};

const GPU_BUILDS = [
  ['nvcc', 'cuda'],
  ['hipcc', 'hip'],
  ['gcc-offload', 'openmp'],
] as const;

describe.each(readdirSync(packagePath('corpus')))('%s', (folder) => {
  const files = filesOf(folder);
  const tools: ToolName[] = Object.keys(files).some((name) => /\.f\w*$/i.test(name))
    ? ['fortran']
    : [];

  for (const [title, options] of Object.entries(RUNS)) {
    testWith(tools, `matches its original as ${title}`, async () => {
      const { regionsNotRun } = await expectVerified(files, options);
      expect(regionsNotRun).toEqual([]);
    });
  }

  testWith(tools, 'matches its original as HIP, with warps of 64 and of 32', async () => {
    const keep = scratch();
    const { name } = await expectVerified(files, {
      target: 'hip',
      warpSize: 64,
      check: false,
      keep,
    });
    const original = await runProgram(join(keep, 'original'), name);
    const narrow = await runProgram(join(keep, 'translation'), name, {
      ACC2CUDA_EMULATOR_WARP_SIZE: '32',
    });
    const rules = { tolerance: toleranceFrom({}), ignore: [], anyOrder: false };
    expect(narrow.ending).toEqual(original.ending);
    expect(
      compareText('stdout', [original.stdout], narrow.stdout, rules).difference,
    ).toBeUndefined();
  });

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
