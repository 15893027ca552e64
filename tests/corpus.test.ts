/** Every folder of corpus/ is a program, which must match its original on every target. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { packagePath } from '../src/ir/package-root.js';
import type { VerifyOptions } from '../src/verify/index.js';
import {
  expectVerified,
  make,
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
  'CUDA, with the present table': { data: 'table' },
  'HIP, with warps of 32': { target: 'hip', warpSize: 32, check: false },
  'HIP, with warps of 64': { target: 'hip', warpSize: 64, check: false },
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

  for (const [compiler, target] of GPU_BUILDS) {
    testWith(
      [...tools, compiler],
      `compiles and links with ${compiler}, without warnings`,
      async () => {
        const { tree } = await translateFiles(files, { target });
        expect((await make(tree, 'DEVICE=gpu')).stderr).toBe('');
      },
    );
  }
});
