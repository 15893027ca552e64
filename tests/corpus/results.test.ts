/** Every folder of corpus/ is a program, which must match its original on every target. */

import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { toleranceFrom } from '../../src/verify/compare/numbers.js';
import { compareText } from '../../src/verify/compare/text.js';
import type { VerifyOptions } from '../../src/verify/index.js';
import {
  CORPUS,
  corpusProgram,
  expectVerified,
  runProgram,
  scratch,
  testWith,
} from '../support/index.js';

const RUNS: Record<string, Partial<VerifyOptions>> = {
  'CUDA, with the checker': {},
  'CUDA, with the present table': { data: 'table', check: false },
  OpenMP: { target: 'openmp' },
};

describe.each(CORPUS)('%s', (folder) => {
  const { files, tools } = corpusProgram(folder);

  for (const [title, options] of Object.entries(RUNS)) {
    testWith(tools, `matches its original as ${title}`, async () => {
      const { regionsNotRun } = await expectVerified(files, options);
      expect(regionsNotRun).toEqual([]);
    });
  }

  testWith(tools, 'matches its original as HIP, with warps of 64 and of 32', async () => {
    const keep = scratch();
    const { name, evidence } = await expectVerified(files, {
      target: 'hip',
      warpSize: 64,
      check: false,
      keep,
    });
    // Where GCC rejects the directives, the reference is built without them.
    const built = evidence.reference === 'serial' ? 'serial' : 'original';
    const original = await runProgram(join(keep, built), name);
    const narrow = await runProgram(join(keep, 'translation'), name, {
      ACC2CUDA_EMULATOR_WARP_SIZE: '32',
    });
    const rules = { tolerance: toleranceFrom({}), ignore: [], anyOrder: false };
    expect(narrow.ending).toEqual(original.ending);
    expect(
      compareText('stdout', [original.stdout], narrow.stdout, rules).difference,
    ).toBeUndefined();
  });
});
