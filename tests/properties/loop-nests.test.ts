/** Generated loop nests equal their serial originals. ACC2CUDA_SEED tries others. */

import fc from 'fast-check';
import { expect } from 'vitest';
import { describeResult, testWith, verifyFiles } from '../support/index.js';
import { functionOf, nest, programOf } from './nests.js';

const SEED = Number(process.env.ACC2CUDA_SEED ?? 1);

const BATCHES = [
  { target: 'cuda', count: 60 },
  { target: 'hip', count: 30 },
  { target: 'openmp', count: 30 },
] as const;

BATCHES.forEach(({ target, count }, batch) => {
  testWith([], `${count} nests compute as ${target} what they do in order`, async () => {
    const shapes = fc.sample(nest, {
      seed: BATCHES.length * SEED + batch,
      numRuns: count,
      unbiased: true,
    });
    const result = await verifyFiles(
      { 'nests.c': programOf(shapes) },
      { target, selfChecking: true },
    );
    const report = describeResult(result);
    const named = new Set(Array.from(report.matchAll(/\bnest(\d+)/g), (match) => Number(match[1])));
    const culprits = [...named]
      .slice(0, 3)
      .map((index) => functionOf(`nest${index}`, shapes[index]));
    expect(result.exitStatus, [report, ...culprits].join('\n')).toBe(0);
    expect(result.programs[0].evidence.launches).toBeGreaterThanOrEqual(count / 2);
  });
});
